"""The repertoire: gaits, and what each one did on the intact simulated robot."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.model.body_file import default_body
from rte_ros.model.profiles import RobotProfile


@dataclass(frozen=True, eq=False, kw_only=True)
class Repertoire:
    """A robot's actions, with the outcomes that the learner starts from."""

    robot: RobotProfile
    parameters: Floats
    """Shape (gaits, robot.parameter_count)."""
    outcomes: Floats
    """Shape (gaits, 3): the change of x, y and yaw in the body frame at the start."""
    made_by: Mapping[str, str | int | float] = field(default_factory=dict)
    periods: Floats | None = None
    """Shape (gaits,), in seconds, if these are strides. An outcome is then that of one second."""
    made_for: str | None = None
    """The fingerprint of a body, where a file names one."""

    def __len__(self) -> int:
        return len(self.parameters)

    @property
    def body_fingerprint(self) -> str | None:
        """Of the body that these gaits were made for."""
        return self.made_for or (self.robot.body.fingerprint if self.robot.body else None)

    @property
    def own_body(self) -> str | None:
        """`body_fingerprint`, unless it is the shipped body's, which stored files leave unsaid."""
        body = self.body_fingerprint
        return None if body == default_body().fingerprint else body

    @property
    def strides(self) -> Floats:
        """Each gait's parameters, and its period after them if it has one."""
        periods = () if self.periods is None else (self.periods,)
        return np.column_stack([self.parameters, *periods])

    @property
    def descriptors(self) -> Floats:
        """Shape (gaits, 2): the paper's action descriptors, in [0, 1]."""
        return np.asarray((self.outcomes[:, :2] / self.robot.reach + 1) / 2)

    @property
    def fingerprint(self) -> str:
        """Names these gaits in this order, whichever file holds them and whatever they did."""
        millionths = np.rint(self.strides * 1e6).astype("<i8")
        return sha256(self.robot.name.encode() + millionths.tobytes()).hexdigest()[:16]

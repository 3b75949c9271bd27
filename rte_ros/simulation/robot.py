"""What a mission needs from a simulated robot."""

from typing import Protocol

from numpy.typing import ArrayLike

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose


class SimulatedRobot(Protocol):
    period: float
    """Seconds that one `step` takes."""
    pose: BodyPose
    touched: bool
    """Whether any part has touched an obstacle since the last `walk`."""

    @property
    def state(self) -> GaitState: ...

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode. Faults that are due strike first."""

    def stop(self, kind: Stop) -> None: ...

    def step(self) -> None: ...

    def close(self) -> None: ...

"""What a mission needs from a simulated robot."""

from typing import Protocol

from numpy.typing import ArrayLike

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose, Floats, Pose
from rte_ros.model.damage import Fault


class SimulatedRobot(Protocol):
    """A robot that takes the navigator's commands, and moves only when it is stepped."""

    period: float
    """Seconds that one `step` takes."""
    pose: BodyPose
    touched: bool
    """Whether any part has touched an obstacle since the last `walk`."""

    @property
    def state(self) -> GaitState:
        """As the robot would publish it."""

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Those that hold at present."""

    @property
    def servo_loads(self) -> Floats:
        """Each servo's RMS torque so far, as a share of stall."""

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode. Faults that are due strike first."""

    def stop(self, kind: Stop) -> None:
        """End the episode now."""

    def put(self, pose: Pose) -> None:
        """Stand it upright at this pose in the world frame. Only the paper's rules allow that."""

    def step(self) -> None:
        """Let one `period` pass."""

    def close(self) -> None:
        """Release the engine."""

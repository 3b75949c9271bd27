"""The one seam for physics: what a simulated hexapod needs from an engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import closing
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import RteError
from rte_ros.geometry import BodyPose, Floats, Pose, Quaternion, yaw_quaternion
from rte_ros.model.body import JOINT_COUNT, Body, Vector
from rte_ros.model.limits import TILT_BEYOND_REST
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.simulation.solids import Solid

SETTLE_PERIODS = 40
"""Of standing, before a new robot is at rest."""
ALL_POWERED = np.ones(JOINT_COUNT, dtype=np.bool_)
_STILL = np.zeros(JOINT_COUNT)
_CLASSES = {"pybullet": "PyBulletBackend", "mujoco": "MuJoCoBackend", "surrogate": "Surrogate"}


class BodyState(NamedTuple):
    """Where the torso is and how it moves, in the world frame, and the same of all 18 joints."""

    position: Vector
    orientation: Quaternion
    angles: Floats = _STILL
    speeds: Floats = _STILL
    velocity: Vector = (0.0, 0.0, 0.0)
    spin: Vector = (0.0, 0.0, 0.0)

    @classmethod
    def standing(cls, body: Body, pose: Pose) -> "BodyState":
        """At rest on all its feet."""
        return cls((pose.x, pose.y, body.standing_height), yaw_quaternion(pose.yaw))


class Trajectories(NamedTuple):
    """What a batch of rollouts did. One that was abandoned keeps its last pose."""

    poses: Floats
    """Shape (rollouts, periods + 1, 6): x, y, yaw, roll, pitch and height, from the start on."""
    squared_loads: Floats
    """Shape (rollouts, periods, 18): each motor's mean squared torque, as a share of stall."""


class Backend(ABC):
    """One robot on a floor among solids. `build` it before anything else."""

    scenery_stride: float
    """Metres that the robot may walk before `set_scenery` must be called again."""
    squared_loads = _STILL
    """Shape (18,), over the last `step`; as in `Trajectories`, and 0 for a jammed joint."""

    def __init__(self, robot: SampledRobot) -> None:
        self._physics, self._rough = robot.physics, robot.rough
        self._motors = robot.physics.servo_model == "motor"

    @abstractmethod
    def build(self, condition: Condition, state: BodyState) -> None:
        """Make the robot, in place of any earlier one."""

    @abstractmethod
    def place(self, state: BodyState) -> None:
        """Put the robot into this state."""

    @abstractmethod
    def state(self) -> BodyState:
        """A joint that does not exist reads 0."""

    @abstractmethod
    def pose(self) -> tuple[Vector, Quaternion]:
        """The first two fields of `state`, more quickly."""

    @abstractmethod
    def torques(self) -> Floats:
        """Shape (18,), in N m."""

    @abstractmethod
    def set_scenery(self, x: float, y: float, solids: Sequence[Solid]) -> None:
        """Lay the floor around this place, with just these obstacles on it."""

    @abstractmethod
    def step(self, goals: Floats, powered: NDArray[np.bool_] = ALL_POWERED) -> bool:
        """One control period towards 18 goal angles. True if the robot touched an obstacle."""

    def close(self) -> None:  # noqa: B027
        """Release what the engine holds."""

    @classmethod
    def rollout(cls, robot: SampledRobot, goals: Floats, tilt_limit: float) -> Trajectories:
        """Play each row of `goals` (rollouts, periods, 18) from standing, on open ground.

        An engine may save time by abandoning a rollout that tilts past the limit.
        """
        with closing(cls(robot)) as backend:
            condition = Condition.after(robot.body, robot.faults, robot.physics)
            backend.build(condition, BodyState.standing(robot.body, Pose(0.0, 0.0, 0.0)))
            backend.set_scenery(0.0, 0.0, ())
            for _ in range(SETTLE_PERIODS):
                backend.step(_STILL)
            return backend._play(goals, tilt_limit)

    def _play(self, goals: Floats, tilt_limit: float) -> Trajectories:
        rest = BodyState(*self.state()[:3])
        start = BodyPose.from_quaternion(*rest.position[:2], rest.orientation)
        tilt_limit = max(tilt_limit, start.tilt + TILT_BEYOND_REST)
        poses, loads = np.empty((len(goals), goals.shape[1] + 1, 6)), np.zeros(goals.shape)
        for rows, trail, load in zip(goals, poses, loads, strict=True):
            self.place(rest)
            seen = [(*start, rest.position[2])]
            for period, row in enumerate(rows):
                self.step(row)
                (x, y, z), orientation = self.pose()
                pose = BodyPose.from_quaternion(x, y, orientation)
                seen.append((*pose, z))
                load[period] = self.squared_loads
                if pose.tilt > tilt_limit:
                    break
            trail[: len(seen)], trail[len(seen) :] = seen, seen[-1]
        return Trajectories(poses, loads)


def engine_named(name: str) -> Any:
    """Its `Backend` class. The surrogate's class has only `rollout`."""
    try:
        return getattr(import_module(f"{__package__}.{name}_engine"), _CLASSES[name])
    except ModuleNotFoundError as error:
        raise RteError(f"{error}; install this package with its `sim` extra") from error

"""The paper's wheeled robot: a disc on two wheels, in its own length unit."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.errors import InputError
from rte_ros.gaits.player import BusyError, GaitState, Stop
from rte_ros.geometry import ORIGIN, BodyPose, Floats, Pose, compose
from rte_ros.model.damage import Fault
from rte_ros.model.profiles import WHEELED
from rte_ros.world.clearance import World
from rte_ros.world.grid import OccupancyMap

WHEEL_BASE = 40.0
EPISODE_STEPS = 100
SIDES = ("left", "right")


def outcomes(parameters: ArrayLike, steps: int = EPISODE_STEPS) -> Floats:
    """Where left and right wheel speeds (..., 2) lead on open ground: x, y and yaw (..., 3).

    The path is a circular arc. The yaw is not wrapped.
    """
    speeds = np.asarray(parameters, dtype=np.float64)
    left, right = speeds[..., 0], speeds[..., 1]
    turn = steps * (right - left) / WHEEL_BASE
    chord = steps * (left + right) / 2 * np.sinc(turn / math.tau)
    return np.stack([chord * np.cos(turn / 2), chord * np.sin(turn / 2), turn], axis=-1)


def checked_speeds(parameters: ArrayLike) -> Floats:
    """The two wheel speeds as an array, or an `InputError` that says what is wrong."""
    speeds = np.asarray(parameters, dtype=np.float64)
    if speeds.shape != (2,):
        raise InputError(f"the wheeled robot takes 2 wheel speeds, not {speeds.size}")
    if not np.all(np.abs(speeds) <= 1):
        raise InputError(f"wheel speeds are numbers from -1 to 1, not {speeds.tolist()}")
    return speeds


class Wheeled:
    """A `SimulatedRobot` with no inertia, so it is idle as soon as it stops.

    A step that would collide keeps the old position and takes the new heading.
    """

    period = WHEELED.episode_seconds / EPISODE_STEPS

    servo_loads = np.zeros(1)

    def __init__(
        self,
        *,
        damage: Sequence[Fault] = (),
        grid: OccupancyMap | None = None,
        start: Pose = ORIGIN,
    ) -> None:
        for fault in damage:
            if fault.kind != "wheel":
                raise InputError(f"the wheeled robot takes only wheel faults, not {fault.kind}")
        self.pose = BodyPose(*start)
        self.touched = False
        self._damage = tuple(damage)
        self._world = None if grid is None else World(grid)
        self._episodes = 0
        self._steps_left = 0
        self._stride = Pose(0.0, 0.0, 0.0)

    @property
    def state(self) -> GaitState:
        """Walking or idle: it needs no time to settle."""
        return GaitState.WALKING if self._steps_left else GaitState.IDLE

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Those that hold at present."""
        episodes = max(self._episodes - 1, 0)
        return tuple(fault for fault in self._damage if fault.holds_after(episodes))

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode at these left and right wheel speeds."""
        speeds = checked_speeds(parameters)
        if self._steps_left:
            raise BusyError("the robot is still walking")
        self._stride = Pose(*outcomes(speeds * self._wheel_gains(), steps=1).tolist())
        self._steps_left = EPISODE_STEPS
        self._episodes += 1
        self.touched = False

    def stop(self, kind: Stop) -> None:
        """End the episode now. Every kind of stop is the same."""
        self._steps_left = 0

    def put(self, pose: Pose) -> None:
        """Set the robot down there, as a hand would. That ends an episode."""
        self.pose, self._steps_left = BodyPose(*pose), 0

    def step(self) -> None:
        """One hundredth of an episode."""
        if not self._steps_left:
            return
        self._steps_left -= 1
        x, y, yaw = compose(self.pose.planar, self._stride)
        if (clearance := self._clearance(x, y)) < WHEELED.radius:
            self.touched = True
            # A robot that was put down against an obstacle may still draw away from it.
            if clearance <= self._clearance(self.pose.x, self.pose.y):
                x, y = self.pose.x, self.pose.y
        self.pose = BodyPose(x, y, yaw)

    def close(self) -> None:
        """There is nothing to release."""

    def _clearance(self, x: float, y: float) -> float:
        if self._world is None:
            return math.inf
        return self._world.clearance(x, y, WHEELED.radius + WHEELED.margin)

    def _wheel_gains(self) -> Floats:
        """What is left of each command. A later fault of a wheel replaces an earlier one."""
        gains = np.ones(2)
        for fault in sorted(self._damage, key=lambda fault: fault.after):
            if fault.holds_after(self._episodes):
                gains[SIDES.index(fault.side)] = fault.amount
        return gains

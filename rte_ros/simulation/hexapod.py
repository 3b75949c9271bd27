"""A simulated hexapod: the gait player, its faults and solid obstacles, in any engine."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rte_ros.gaits.player import STANDING, GaitPlayer, GaitState, Stop
from rte_ros.geometry import ORIGIN, BodyPose, Circle, Floats, Pose
from rte_ros.model.body import JOINT_COUNT
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.simulation.backends.backend import (
    ALL_POWERED,
    SETTLE_PERIODS,
    Backend,
    BodyState,
    engine_named,
)
from rte_ros.simulation.solids import Solids
from rte_ros.world.grid import OccupancyMap

_STILL_SPEED = 0.01
_PERIODS_BEFORE_SLEEP = 15
_LONGEST_REACH = 1.5
"""Of any part from the centre, in radii of the footprint."""


class Hexapod:
    """A `SimulatedRobot`. One `step` is one control period. It stands once it is made."""

    period = CONTROL_PERIOD

    def __init__(
        self, robot: SampledRobot, *, grid: OccupancyMap | None = None, start: Pose = ORIGIN
    ) -> None:
        self.sample, self.player = robot, GaitPlayer(body=robot.body)
        self.touched = False
        self.backend: Backend = engine_named(robot.physics.engine)(robot)
        self._episodes = self._periods = self._still_periods = 0
        self._squared_loads = np.zeros(JOINT_COUNT)
        self._last_command = b""
        self._build(BodyState.standing(robot.body, start))
        self.set_obstacles(grid, ())
        for _ in range(SETTLE_PERIODS):
            self.step()

    @property
    def state(self) -> GaitState:
        """The player's."""
        return self.player.state

    @property
    def servo_loads(self) -> Floats:
        """Shape (18,): each servo's RMS torque so far, as a share of stall."""
        return np.sqrt(self._squared_loads / self._periods)

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode. Faults that are due strike first."""
        self.player.walk(parameters)
        if self._episodes and any(fault.after == self._episodes for fault in self.sample.faults):
            self._build(BodyState(*self.backend.state()[:3]))
        self._episodes += 1
        self.touched = False

    def stop(self, kind: Stop) -> None:
        """As `GaitPlayer.stop`."""
        self.player.stop(kind)

    def step(self) -> None:
        """One control period under the player."""
        self._advance(self.player.step(), ALL_POWERED)

    def drive(self, targets: Floats, powered: NDArray[np.bool_]) -> None:
        """One control period with the 18 servos commanded from outside. The unpowered go limp."""
        self._advance(np.where(powered, targets, STANDING), powered.copy())

    def joint_states(self) -> dict[int, tuple[float, float, float]]:
        """The angle, speed and torque of each joint that exists."""
        state = self.backend.state()
        rows = np.column_stack([state.angles, state.speeds, self.backend.torques()]).tolist()
        return {joint: tuple(rows[joint]) for joint in self.condition.joints}

    def set_obstacles(self, grid: OccupancyMap | None, circles: Sequence[Circle]) -> None:
        """A map's occupied cells, and round obstacles on top of it."""
        self.solids = Solids(grid, circles)
        self._lay_scenery()

    def close(self) -> None:
        """Release the engine."""
        self.backend.close()

    def _build(self, state: BodyState) -> None:
        body, faults, physics, _ = self.sample
        struck = [fault for fault in faults if fault.after <= self._episodes]
        self.condition = Condition.after(body, struck, physics)
        turning = [joint not in self.condition.locks for joint in range(JOINT_COUNT)]
        self._per_stall = np.array(turning) / self.condition.body.servo.stall_torque
        self.backend.build(self.condition, state)
        self._read_pose()

    def _advance(self, goals: Floats, powered: NDArray[np.bool_]) -> None:
        # The solver's residue would let a standing robot creep by millimetres a second.
        command = (goals + 0.0).tobytes() + powered.tobytes()
        if self.state is GaitState.WALKING or command != self._last_command:
            self._last_command, self._still_periods = command, 0
        if self._still_periods < _PERIODS_BEFORE_SLEEP:
            self.touched |= self.backend.step(goals, powered)
            before = self.position
            self._read_pose()
            still = math.dist(before, self.position) < _STILL_SPEED * CONTROL_PERIOD
            self._still_periods = self._still_periods + 1 if still else 0
            if math.dist(self.position[:2], self._scenery_centre) > self.backend.scenery_stride:
                self._lay_scenery()
        self._periods += 1
        if self.sample.physics.servo_model == "motor":
            self._squared_loads += self.backend.squared_loads
        else:
            self._squared_loads += (self.backend.torques() * self._per_stall) ** 2

    def _read_pose(self) -> None:
        self.position, self.orientation = self.backend.pose()
        self.pose = BodyPose.from_quaternion(self.position[0], self.position[1], self.orientation)

    def _lay_scenery(self) -> None:
        self._still_periods = 0
        self._scenery_centre = x, y = self.position[:2]
        reach = round(_LONGEST_REACH * self.sample.body.radius, 6) + self.backend.scenery_stride
        self.backend.set_scenery(x, y, self.solids.around(x, y, reach))

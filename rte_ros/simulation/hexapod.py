"""A simulated hexapod: the gait player, its faults and solid obstacles, in any engine."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rte_ros.gaits.player import CROUCHING, STANDING, GaitPlayer, GaitState, Stop
from rte_ros.geometry import ORIGIN, BodyPose, Circle, Floats, Pose
from rte_ros.model.body import JOINT_COUNT
from rte_ros.model.damage import Fault
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.model.profiles import EPISODE_SECONDS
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
        self.sample = robot
        self.player = GaitPlayer(body=robot.body, speed_limit=robot.physics.goal_speed)
        self.touched = False
        self.backend: Backend = engine_named(robot.physics.engine)(robot)
        self._episodes = self._periods = self._still_periods = 0
        self._squared_loads = np.zeros(JOINT_COUNT)
        self._last_command = b""
        self._stride_periods: int | None = None
        self._struck: list[Fault] = []
        self._strike(0, BodyState.standing(robot.body, start))
        self.set_obstacles(grid, ())
        for _ in range(SETTLE_PERIODS):
            self.step()

    @property
    def state(self) -> GaitState:
        """The player's."""
        return self.player.state

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Those that hold at present."""
        return tuple(self._struck)

    @property
    def servo_loads(self) -> Floats:
        """Shape (18,): each servo's RMS torque so far, as a share of stall."""
        return np.sqrt(self._squared_loads / self._periods)

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode. Faults that are due strike first."""
        self.player.walk(parameters)
        self._begin_episode(at_rest=True)

    def stride(self, values: ArrayLike) -> None:
        """As `GaitPlayer.stride`. Each 3 s is an episode, so faults strike on the move."""
        self.player.stride(values)
        self._stride_periods = self._stride_periods or 0

    def set_faults(self, faults: Sequence[Fault]) -> None:
        """Replace the damage from this moment on."""
        self.sample = self.sample._replace(faults=tuple(faults))
        self._strike(max(self._episodes - 1, 0), self.backend.state())

    def stop(self, kind: Stop) -> None:
        """As `GaitPlayer.stop`."""
        self.player.stop(kind)

    def put(self, pose: Pose) -> None:
        """Stand the robot upright there, as a hand would. That ends an episode; it then settles."""
        self.backend.place(BodyState.standing(self.sample.body, pose))
        self.player.glide_to(STANDING, SETTLE_PERIODS * CONTROL_PERIOD, start=STANDING)
        self._read_pose()
        self._lay_scenery()

    def step(self) -> None:
        """One control period under the player."""
        if self._stride_periods is not None and self.state is not GaitState.IDLE:
            self.count_movement()
        self._advance(self.player.step(), ALL_POWERED)

    def count_movement(self) -> None:
        """Count one control period of unbroken walking. Each 3 s of them begins an episode."""
        periods = self._stride_periods or 0
        if periods % round(EPISODE_SECONDS / CONTROL_PERIOD) == 0:
            self._begin_episode(at_rest=False)
        self._stride_periods = periods + 1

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

    def _begin_episode(self, *, at_rest: bool) -> None:
        if self._struck != self._faults_after(self._episodes):
            state = self.backend.state()
            self._strike(self._episodes, BodyState(*state[:3]) if at_rest else state)
        self._episodes += 1
        self.touched = False

    def _faults_after(self, episodes: int) -> list[Fault]:
        return [fault for fault in self.sample.faults if fault.holds_after(episodes)]

    def _strike(self, episodes: int, state: BodyState) -> None:
        before, self._struck, angles = (
            self._struck,
            self._faults_after(episodes),
            state.angles.copy(),
        )
        body, physics = self.sample.body, self.sample.physics
        for fault in set(before) - set(self._struck):
            # A leg that is put back is held up, so that it does not appear inside the floor.
            if fault.kind in ("remove", "shorten"):
                lifts = slice(3 * fault.leg + 1, 3 * fault.leg + 3)
                angles[lifts] = np.minimum(CROUCHING, body.joint_limits[1])[lifts]
        state, self._still_periods = state._replace(angles=angles), 0
        self.condition = Condition.after(body, self._struck, physics)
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

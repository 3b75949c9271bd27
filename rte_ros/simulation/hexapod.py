"""The hexapod in PyBullet, with servo limits, faults and solid obstacles."""

import math
from collections.abc import Sequence

import numpy as np
import pybullet
from numpy.typing import ArrayLike, NDArray

from rte_ros.gaits.player import STANDING, GaitPlayer, GaitState, Stop
from rte_ros.geometry import BodyPose, Circle, Floats, Pose, Quaternion, yaw_quaternion
from rte_ros.model.body import CONTROL_PERIOD, SERVO_SPEED, STANDING_HEIGHT
from rte_ros.model.damage import Fault
from rte_ros.model.physics import GEAR_FRICTION, JAMMED_TORQUE, NOMINAL, Condition, Physics
from rte_ros.model.urdf import load_hexapod
from rte_ros.simulation.backends.camera import Camera
from rte_ros.simulation.solids import Solids
from rte_ros.simulation.terrain import Floor
from rte_ros.world.grid import OccupancyMap

ORIGIN = Pose(0.0, 0.0, 0.0)
_SETTLE_PERIODS = 40
_STILL_SPEED = 0.01
_PERIODS_BEFORE_SLEEP = 15
_LONGEST_REACH = 0.45
_SCENERY_STRIDE = 0.2
"""The floor and the obstacles are laid again each time the robot has walked this far."""


class Hexapod:
    """One `step` is one control period. The robot is standing when the constructor returns."""

    period = CONTROL_PERIOD
    position: tuple[float, float, float]
    orientation: Quaternion
    pose: BodyPose
    _still_periods: int
    _scenery_centre: tuple[float, float]

    def __init__(
        self,
        *,
        damage: Sequence[Fault] = (),
        terrain: str = "flat",
        grid: OccupancyMap | None = None,
        start: Pose = ORIGIN,
        seed: int = 0,
        physics: Physics = NOMINAL,
    ) -> None:
        self.player = GaitPlayer()
        self.touched = False
        self._damage, self._physics, self._episodes = tuple(damage), physics, 0
        self._terrain, self._seed = terrain, seed
        self._camera: Camera | None = None
        self._last_command: tuple[list[float], list[float]] = ([], [])
        self._client = _new_world(physics)
        self._floor = Floor(self._client, terrain, seed)
        self._solids = Solids(self._client, _LONGEST_REACH + _SCENERY_STRIDE)
        self._build()
        self._place((start.x, start.y, STANDING_HEIGHT), yaw_quaternion(start.yaw), {})
        self.set_obstacles(grid, ())
        for _ in range(_SETTLE_PERIODS):
            self.step()
        self._at_rest = (self.position, self.orientation, self._angles())

    @property
    def state(self) -> GaitState:
        return self.player.state

    def walk(self, parameters: ArrayLike) -> None:
        self.player.walk(parameters)
        if self._episodes and any(fault.after == self._episodes for fault in self._damage):
            angles = self._angles()
            pybullet.removeBody(self._body, physicsClientId=self._client)
            self._build()
            self._place(self.position, self.orientation, angles)
        self._episodes += 1
        self.touched = False

    def stop(self, kind: Stop) -> None:
        self.player.stop(kind)

    def step(self) -> None:
        self._advance(self.player.step(), self._forces, self._gains)

    def drive(self, targets: Floats, powered: NDArray[np.bool_]) -> None:
        """One control period with the 18 servos commanded from outside. The unpowered go limp."""
        held = [powered[joint] or joint in self._condition.locks for joint in self._joints]
        self._advance(
            np.where(powered, targets, STANDING),
            np.where(held, self._forces, GEAR_FRICTION).tolist(),
            np.where(held, self._gains, 0.0).tolist(),
        )

    def joint_states(self) -> dict[int, tuple[float, float, float]]:
        """The angle, speed and torque of each joint that exists."""
        states = pybullet.getJointStates(self._body, self._links, physicsClientId=self._client)
        return {
            joint: (angle, speed, torque)
            for joint, (angle, speed, _, torque) in zip(self._joints, states or (), strict=True)
        }

    def set_obstacles(self, grid: OccupancyMap | None, circles: Sequence[Circle]) -> None:
        self._obstacles = (grid, tuple(circles))
        self._solids.replace(*self._obstacles)
        self._lay_scenery()

    def restart(self) -> None:
        """Stand at the start again. For measuring gaits: a mission never calls it."""
        self.player = GaitPlayer()
        self._place(*self._at_rest)
        self._lay_scenery()

    def camera_image(self, width: int, height: int) -> NDArray[np.uint8]:
        """RGB, shape (height, width, 3). It has a world of its own, so filming changes nothing."""
        self._camera = self._camera or Camera(self._terrain, self._seed)
        self._camera.stage(self._condition, *self._obstacles)
        return self._camera.image(self.position, self.orientation, self._angles(), width, height)

    def close(self) -> None:
        if self._camera is not None:
            self._camera.close()
        pybullet.disconnect(physicsClientId=self._client)

    def _build(self) -> None:
        physics, client = self._physics, self._client
        struck = [fault for fault in self._damage if fault.after <= self._episodes]
        condition = self._condition = Condition.after(struck, physics)
        self._body = load_hexapod(client, condition, physics.mass, self._terrain)
        self._floor.set_friction(condition.friction)
        self._joints = condition.joints
        self._joint_index = np.array(self._joints, dtype=np.intp)
        self._links = list(range(len(self._joints)))
        gain = 1 - math.exp(-CONTROL_PERIOD / physics.substeps / physics.servo_lag)
        torques = [
            JAMMED_TORQUE if joint in condition.locks else condition.torques[joint]
            for joint in self._joints
        ]
        self._forces = [max(float(torque), GEAR_FRICTION) for torque in torques]
        self._gains = [gain if torque > GEAR_FRICTION else 0.0 for torque in torques]
        self._locks = [
            (link, condition.locks[joint])
            for link, joint in enumerate(self._joints)
            if joint in condition.locks
        ]
        for link in (-1, *self._links):
            pybullet.changeDynamics(self._body, link, lateralFriction=1.0, physicsClientId=client)
        for link in self._links:
            # The speed limit can only be set joint by joint, and then it stays.
            pybullet.setJointMotorControl2(
                self._body,
                link,
                pybullet.POSITION_CONTROL,
                maxVelocity=SERVO_SPEED,
                physicsClientId=client,
            )

    def _angles(self) -> dict[int, float]:
        return {joint: state[0] for joint, state in self.joint_states().items()}

    def _place(
        self, position: Sequence[float], orientation: Quaternion, angles: dict[int, float]
    ) -> None:
        client = self._client
        pybullet.resetBasePositionAndOrientation(self._body, position, orientation, client)
        for link, joint in enumerate(self._joints):
            pybullet.resetJointState(self._body, link, angles.get(joint, 0.0), 0.0, client)
        self._read_pose()

    def _advance(self, targets: Floats, forces: list[float], gains: list[float]) -> None:
        goals = targets[self._joint_index].tolist()
        for link, angle in self._locks:
            goals[link] = angle
        if self._asleep(goals, forces):
            return
        if goals:
            pybullet.setJointMotorControlArray(
                self._body,
                self._links,
                pybullet.POSITION_CONTROL,
                goals,
                forces=forces,
                positionGains=gains,
                physicsClientId=self._client,
            )
        for _ in range(self._physics.substeps):
            pybullet.stepSimulation(self._client)
            self.touched = self.touched or self._solids.touch(self._body)
        before = self.position
        self._read_pose()
        still = math.dist(before, self.position) < _STILL_SPEED * CONTROL_PERIOD
        self._still_periods = self._still_periods + 1 if still else 0
        if math.dist(self.position[:2], self._scenery_centre) > _SCENERY_STRIDE:
            self._lay_scenery()

    def _asleep(self, goals: list[float], forces: list[float]) -> bool:
        # The solver's residue would let a standing robot creep by millimetres a second.
        if self.state is GaitState.WALKING or (goals, forces) != self._last_command:
            self._last_command, self._still_periods = (goals, forces), 0
        return self._still_periods >= _PERIODS_BEFORE_SLEEP

    def _read_pose(self) -> None:
        self.position, self.orientation = pybullet.getBasePositionAndOrientation(
            self._body, self._client
        )
        self.pose = BodyPose.from_quaternion(self.position[0], self.position[1], self.orientation)

    def _lay_scenery(self) -> None:
        self._still_periods = 0
        self._scenery_centre = self.position[:2]
        self._floor.lay_around(*self._scenery_centre)
        self._solids.raise_around(*self._scenery_centre)


def _new_world(physics: Physics) -> int:
    client = int(pybullet.connect(pybullet.DIRECT))
    pybullet.setGravity(0, 0, -9.81, client)
    pybullet.setPhysicsEngineParameter(
        fixedTimeStep=CONTROL_PERIOD / physics.substeps,
        numSolverIterations=30,
        solverResidualThreshold=5e-4,
        physicsClientId=client,
    )
    return client

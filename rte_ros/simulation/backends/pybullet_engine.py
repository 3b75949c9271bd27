"""PyBullet."""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pybullet
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Floats, Point, Pose, Quaternion, yaw_quaternion
from rte_ros.model.body import JOINT_COUNT, Vector
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.model.urdf import body_urdf
from rte_ros.simulation import terrain
from rte_ros.simulation.backends.backend import ALL_POWERED, Backend, BodyState
from rte_ros.simulation.solids import CENTRE_HEIGHT, HEIGHT, Solid

_MOTOR_SUBSTEPS = 3
_SKIN = 0.03
"""A height field has no thickness of its own, and a quick foot would step through it."""
_ADDED_INERTIA = 0.25
"""Of the rotor's, on the link that it turns. It steadies the solver; more distorts the body."""
_IDEAL_FRICTION, _JAMMED = 0.02, 8.0
"""The torques, as shares of stall, that turn an unpowered ideal servo and a jammed one."""


class PyBulletBackend(Backend):
    """PyBullet's joints have no rotor and no implicit damping, which `_drive_motors` stands for."""

    scenery_stride = 0.2

    def __init__(self, robot: SampledRobot, skin: float = _SKIN) -> None:
        super().__init__(robot)
        self._substeps = self._physics.substeps or (_MOTOR_SUBSTEPS if self._motors else 1)
        self._dt = CONTROL_PERIOD / self._substeps
        self._nominal_stall = robot.body.servo.stall_torque
        self.client = client = int(pybullet.connect(pybullet.DIRECT))
        pybullet.setGravity(0, 0, -9.81, client)
        pybullet.setPhysicsEngineParameter(
            fixedTimeStep=self._dt,
            numSolverIterations=30,
            solverResidualThreshold=5e-4,
            physicsClientId=client,
        )
        self.floor, self._floor_height = _floor(client, robot.rough, skin)
        self._floor_centre: Point | None = None
        self.robot = -1
        self.obstacles: dict[Solid, int] = {}
        self._shapes: dict[tuple[float, ...], int] = {}

    def build(self, condition: Condition, state: BodyState) -> None:
        """As `Backend.build`."""
        client, servo = self.client, condition.body.servo
        if self.robot >= 0:
            pybullet.removeBody(self.robot, physicsClientId=client)
        self.robot, self._servo = _load(client, condition, self._rough is not None), servo
        pybullet.changeDynamics(
            self.floor, -1, lateralFriction=condition.friction, physicsClientId=client
        )
        self._joints = np.array(condition.joints, dtype=np.intp)
        self._links = list(range(len(self._joints)))
        self._lock_angles = np.array([condition.locks.get(j, 0.0) for j in condition.joints])
        self._locked = np.array([j in condition.locks for j in condition.joints], dtype=np.bool_)
        self._stalls = servo.stall_torque * condition.strengths[self._joints]
        for link in (-1, *self._links):
            pybullet.changeDynamics(self.robot, link, lateralFriction=1.0, physicsClientId=client)
        for link in self._links:
            # The speed limit can only be set joint by joint, and then it stays.
            pybullet.setJointMotorControl2(
                self.robot,
                link,
                pybullet.POSITION_CONTROL,
                maxVelocity=servo.no_load_speed * (2 if self._motors else 1),
                physicsClientId=client,
            )
        self._set_power(ALL_POWERED)
        self.place(state)

    def place(self, state: BodyState) -> None:
        """As `Backend.place`."""
        client, robot = self.client, self.robot
        pybullet.resetBasePositionAndOrientation(robot, state.position, state.orientation, client)
        pybullet.resetBaseVelocity(robot, state.velocity, state.spin, client)
        for link, joint in enumerate(self._joints):
            pybullet.resetJointState(robot, link, state.angles[joint], state.speeds[joint], client)
        self._unloaded_speeds, self._felt = state.speeds[self._joints], np.zeros(len(self._links))

    def state(self) -> BodyState:
        """As `Backend.state`."""
        angles, speeds, _ = map(self._all_joints, self._joint_states())
        velocity = pybullet.getBaseVelocity(self.robot, self.client)
        return BodyState(*self.pose(), angles, speeds, *velocity)

    def pose(self) -> tuple[Vector, Quaternion]:
        """The torso's position in metres, and its orientation as x, y, z, w."""
        return pybullet.getBasePositionAndOrientation(self.robot, self.client)

    def torques(self) -> Floats:
        """Shape (18,), in N m, from the last physics step."""
        return self._all_joints(self._joint_states()[2])

    def set_scenery(self, x: float, y: float, solids: Sequence[Solid]) -> None:
        """As `Backend.set_scenery`."""
        if (centre := terrain.patch_centre(x, y)) != self._floor_centre:
            self._floor_centre = centre
            pybullet.resetBasePositionAndOrientation(
                self.floor, (*centre, self._floor_height), (0, 0, 0, 1), self.client
            )
        wanted = set(solids)
        for solid in [solid for solid in self.obstacles if solid not in wanted]:
            pybullet.removeBody(self.obstacles.pop(solid), physicsClientId=self.client)
        for solid in solids:
            if solid not in self.obstacles:
                self.obstacles[solid] = self._raise(solid)

    def step(self, goals: Floats, powered: NDArray[np.bool_] = ALL_POWERED) -> bool:
        """As `Backend.step`."""
        if powered is not self._powered:
            self._set_power(powered)
        goals = np.where(self._locked, self._lock_angles, goals[self._joints])
        if self._motors and self._links:
            return self._drive_motors(goals)
        self._command(pybullet.POSITION_CONTROL, goals.tolist(), **self._ideal_servos)
        return any([self._substep() for _ in range(self._substeps)])  # noqa: C419

    def close(self) -> None:
        """Disconnects from this robot's world."""
        pybullet.disconnect(physicsClientId=self.client)

    def _set_power(self, powered: NDArray[np.bool_]) -> None:
        self._powered, stalls = powered, self._stalls * powered[self._joints]
        self._load_shares = (stalls > 0) * ~self._locked / self._servo.stall_torque
        self._torques = np.where(self._locked, _JAMMED * self._nominal_stall, stalls)
        friction = _IDEAL_FRICTION * self._nominal_stall
        gain = 1 - math.exp(-self._dt / self._physics.servo_lag)
        self._ideal_servos = {
            "forces": np.maximum(self._torques, friction).tolist(),
            "positionGains": np.where(self._torques > friction, gain, 0.0).tolist(),
        }

    def _drive_motors(self, goals: Floats) -> bool:
        """Each joint is pushed towards the speed that its motor would have with no load, by at most
        the torque that the motor gives at its present speed. That is stable with any link."""
        servo, touched, squares = self._servo, False, np.zeros(len(goals))
        damping = self._torques / servo.no_load_speed
        rotor = servo.rotor_inertia * (1 - _ADDED_INERTIA)
        follow = self._dt * damping / (self._dt * damping + rotor)
        slip = servo.gear_friction / np.maximum(damping, 1e-9)
        angles, speeds, _ = self._joint_states()
        for _ in range(self._substeps):
            duty = servo.duty(goals - angles)
            spin_up = follow * (duty * servo.no_load_speed - self._unloaded_speeds)
            self._unloaded_speeds = free = self._unloaded_speeds + spin_up
            wanted = free - np.minimum(np.maximum(free, -slip), slip)
            forces = np.maximum(damping * np.abs(wanted - speeds), servo.gear_friction)
            self._command(
                pybullet.VELOCITY_CONTROL, targetVelocities=wanted.tolist(), forces=forces.tolist()
            )
            touched |= self._substep()
            angles, speeds, torques = self._joint_states()
            # The rotor's inertia takes the edge off a shock before the windings feel it.
            self._felt = self._felt + follow * (torques + damping * (free - wanted) - self._felt)
            squares += (self._felt + spin_up * (rotor / self._dt)) ** 2
        self.squared_loads = self._all_joints(squares * self._load_shares**2 / self._substeps)
        return touched

    def _command(self, mode: int, *goals: list[float], **settings: list[float]) -> None:
        if self._links:
            pybullet.setJointMotorControlArray(
                self.robot, self._links, mode, *goals, **settings, physicsClientId=self.client
            )

    def _substep(self) -> bool:
        pybullet.stepSimulation(self.client)
        return bool(self.obstacles) and any(
            other != self.floor and (distance <= 0 or force > 0)
            for _, _, other, _, _, _, _, _, distance, force, *_ in pybullet.getContactPoints(
                self.robot, physicsClientId=self.client
            )
        )

    def _joint_states(self) -> tuple[Floats, Floats, Floats]:
        states = pybullet.getJointStates(self.robot, self._links, physicsClientId=self.client)
        angles, speeds, _, torques = zip(*states, strict=True) if states else ((),) * 4
        return np.array(angles), np.array(speeds), np.array(torques)

    def _all_joints(self, values: Floats) -> Floats:
        every = np.zeros(JOINT_COUNT)
        every[self._joints] = values
        return every

    def _raise(self, solid: Solid) -> int:
        size: tuple[float, ...]
        if isinstance(solid, Circle):
            centre, size = Pose(solid.x, solid.y, 0.0), (solid.radius,)
            form = {"shapeType": pybullet.GEOM_CYLINDER, "radius": solid.radius, "height": HEIGHT}
        else:
            centre, size = solid.centre, (solid.half_length, solid.half_width, HEIGHT / 2)
            form = {"shapeType": pybullet.GEOM_BOX, "halfExtents": size}
        if size not in self._shapes:
            self._shapes[size] = pybullet.createCollisionShape(**form, physicsClientId=self.client)
        return int(
            pybullet.createMultiBody(
                0,
                self._shapes[size],
                basePosition=(centre.x, centre.y, CENTRE_HEIGHT),
                baseOrientation=yaw_quaternion(centre.yaw),
                useMaximalCoordinates=True,
                physicsClientId=self.client,
            )
        )


def _floor(client: int, rough: int | None, skin: float) -> tuple[int, float]:
    """Its body, and the height of its centre."""
    if rough is None:
        form = {"shapeType": pybullet.GEOM_BOX, "halfExtents": (terrain.REPEAT,) * 2 + (0.5,)}
    else:
        heights = terrain.bump_heights(rough)
        form = {
            "shapeType": pybullet.GEOM_HEIGHTFIELD,
            "meshScale": (terrain.BUMP_SPACING, terrain.BUMP_SPACING, terrain.BUMP_HEIGHT),
            "heightfieldData": heights.ravel().tolist(),
            "numHeightfieldRows": len(heights),
            "numHeightfieldColumns": len(heights),
        }
    shape = pybullet.createCollisionShape(**form, physicsClientId=client)
    floor = pybullet.createMultiBody(0, shape, useMaximalCoordinates=True, physicsClientId=client)
    if rough is None:
        return floor, -0.5
    pybullet.changeDynamics(floor, -1, collisionMargin=skin, physicsClientId=client)
    return floor, -terrain.BUMP_HEIGHT / 2 - skin


def _load(client: int, condition: Condition, rough: bool) -> int:
    body, text = condition.body, body_urdf(condition.body, condition.joints)
    if rough:
        # The same shape, but PyBullet's own test for spheres ignores a height field's skin.
        text = text.replace("<sphere ", '<capsule length="0" ')
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hexapod.urdf")
        path.write_text(text)
        flags = pybullet.URDF_USE_INERTIA_FROM_FILE
        robot = int(pybullet.loadURDF(str(path), flags=flags, physicsClientId=client))
    for link, joint in enumerate(condition.joints):
        # No rigid link has such an inertia, so a URDF may not state it.
        inertia = list(pybullet.getDynamicsInfo(robot, link, client)[2])
        axis = int(np.abs(body.joints[joint].axis).argmax())
        inertia[axis] += _ADDED_INERTIA * body.servo.rotor_inertia
        pybullet.changeDynamics(robot, link, localInertiaDiagonal=inertia, physicsClientId=client)
    return robot

"""MuJoCo."""

from collections.abc import Sequence

import mujoco
import mujoco.rollout
import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Floats, Quaternion, euler_angles, yaw_quaternion
from rte_ros.model.body import JOINT_COUNT, Vector
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD, Servo
from rte_ros.model.urdf import TORSO, body_urdf
from rte_ros.simulation import terrain
from rte_ros.simulation.backends.backend import ALL_POWERED, Backend, BodyState, Trajectories
from rte_ros.simulation.solids import CENTRE_HEIGHT, HEIGHT, Solid

_SUBSTEPS = 4
_JAMMED = 8.0
"""The torque that turns a jammed joint, as a share of stall."""
_LEAST_FRICTION = 1e-3
_OBSTACLE_FRICTION = 0.5
_FULL_STATE = mujoco.mjtState.mjSTATE_FULLPHYSICS
_XYZW, _WXYZ = [1, 2, 3, 0], [3, 0, 1, 2]


class MuJoCoBackend(Backend):
    """A motor is a position actuator with a limit on its force, and damping on its joint.

    An ideal servo is a stiff velocity actuator, whose goal is set in every physics step.
    A compiled model is fixed, so it is compiled again whenever the scenery changes.
    """

    scenery_stride = 1.0

    def __init__(self, robot: SampledRobot) -> None:
        super().__init__(robot)
        self._substeps = self._physics.substeps or _SUBSTEPS
        self._scenery: tuple[tuple[float, float], Sequence[Solid]] = ((0.0, 0.0), ())

    def build(self, condition: Condition, state: BodyState) -> None:
        """As `Backend.build`."""
        self._condition, self._servo = condition, condition.body.servo
        self._urdf = body_urdf(condition.body, condition.joints)
        self._joints = np.array(condition.joints, dtype=np.intp)
        self._lock_angles = np.array([condition.locks.get(j, 0.0) for j in condition.joints])
        self._locked = np.array([j in condition.locks for j in condition.joints], dtype=np.bool_)
        self._compile(state)

    def _compile(self, state: BodyState) -> None:
        spec = _robot_spec(self._urdf, self._servo)
        spec.option.timestep = CONTROL_PERIOD / self._substeps
        if not self._physics.soft_grip:
            spec.option.cone, spec.option.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, 4.0
        _add_scenery(spec, self._rough, self._condition.friction, *self._scenery)
        self.model = spec.compile()
        self._data = mujoco.MjData(self.model)
        self._set_power(ALL_POWERED)
        self.place(state)

    def place(self, state: BodyState) -> None:
        """As `Backend.place`."""
        data, turn, spin = self._data, np.take(state.orientation, _WXYZ), np.zeros(3)
        mujoco.mju_rotVecQuat(spin, np.array(state.spin), turn * (1, -1, -1, -1))
        data.qpos[:] = (*state.position, *turn, *state.angles[self._joints])
        data.qvel[:] = (*state.velocity, *spin, *state.speeds[self._joints])

    def state(self) -> BodyState:
        """As `Backend.state`."""
        data, spin = self._data, np.zeros(3)
        mujoco.mju_rotVecQuat(spin, data.qvel[3:6], data.qpos[3:7])
        angles, speeds = self._all_joints(data.qpos[7:]), self._all_joints(data.qvel[6:])
        (vx, vy, vz), (wx, wy, wz) = data.qvel[:3].tolist(), spin.tolist()
        return BodyState(*self.pose(), angles, speeds, (vx, vy, vz), (wx, wy, wz))

    def pose(self) -> tuple[Vector, Quaternion]:
        """The torso's position in metres, and its orientation as x, y, z, w."""
        x, y, z, w, i, j, k = self._data.qpos[:7].tolist()
        return (x, y, z), (i, j, k, w)

    def torques(self) -> Floats:
        """Shape (18,), in N m, from the last physics step."""
        return self._all_joints(self._torques(self._data.actuator_force, self._data.qvel[6:]))

    def set_scenery(self, x: float, y: float, solids: Sequence[Solid]) -> None:
        """As `Backend.set_scenery`."""
        centre = (0.0, 0.0) if self._rough is None else terrain.patch_centre(x, y)
        if (centre, tuple(solids)) != self._scenery:
            self._scenery = (centre, tuple(solids))
            self._compile(self.state())

    def step(self, goals: Floats, powered: NDArray[np.bool_] = ALL_POWERED) -> bool:
        """As `Backend.step`."""
        if powered is not self._powered:
            self._set_power(powered)
        model, data, solids = self.model, self._data, len(self._scenery[1])
        data.ctrl[:] = goals = self._goals(goals)
        forces, speeds = np.empty((2, self._substeps, len(goals)))
        touched, top = False, self._servo.no_load_speed
        for substep in range(self._substeps):
            if not self._motors:
                data.ctrl[:] = np.clip((goals - data.qpos[7:]) / self._physics.servo_lag, -top, top)
            mujoco.mj_step(model, data)
            forces[substep], speeds[substep] = data.actuator_force, data.qvel[6:]
            # Geom 0 is the floor, and the obstacles come next.
            touched |= any(0 < min(pair) <= solids for pair in data.contact.geom.tolist())
        self.squared_loads = self._squared_loads(forces, speeds)
        return touched

    def _play(self, goals: Floats, tilt_limit: float) -> Trajectories:
        if not self._motors:
            return super()._play(goals, tilt_limit)
        model, substeps, (rollouts, periods, _) = self.model, self._substeps, goals.shape
        self.place(BodyState(*self.state()[:3]))
        start = np.empty(mujoco.mj_stateSize(model, _FULL_STATE))
        mujoco.mj_getState(model, self._data, start, _FULL_STATE)
        controls = np.repeat(self._goals(goals), substeps, axis=1)
        states, _ = mujoco.rollout.rollout(model, self._data, start, controls)
        states = np.concatenate([np.tile(start, (rollouts, 1, 1)), states], axis=1)
        duty = self._servo.duty(controls - states[:, :-1, 8 : 1 + model.nq])
        by_period = (rollouts, periods, substeps, -1)
        forces, speeds = (duty * self._stalls), states[:, 1:, 7 + model.nq :]
        places = states[:, ::substeps, 1:8]
        turns = euler_angles(places[..., 3:][..., _XYZW])
        return Trajectories(
            np.concatenate([places[..., :2], turns, places[..., 2:3]], axis=-1),
            self._squared_loads(forces.reshape(by_period), speeds.reshape(by_period)),
        )

    def _set_power(self, powered: NDArray[np.bool_]) -> None:
        model, servo = self.model, self._servo
        shares = (self._condition.strengths * powered)[self._joints]
        self._powered = powered
        self._stalls = stalls = servo.stall_torque * np.where(self._locked, _JAMMED, shares)
        self._damping = stalls / servo.no_load_speed * self._motors
        stiffness = stalls * (servo.gain if self._motors else 8 / servo.no_load_speed)
        model.dof_damping[6:], model.actuator_gainprm[:, 0] = self._damping, stiffness
        model.actuator_biasprm[:, 1 if self._motors else 2] = -stiffness
        model.actuator_forcerange[:] = np.outer(stalls + 1e-9, (-1, 1))

    def _goals(self, goals: Floats) -> Floats:
        return np.where(self._locked, self._lock_angles, goals[..., self._joints])

    def _torques(self, forces: Floats, speeds: Floats) -> Floats:
        return (forces - self._damping * speeds) * ~self._locked

    def _squared_loads(self, forces: Floats, speeds: Floats) -> Floats:
        """From arrays (..., substeps, joints)."""
        torques = self._torques(forces, speeds)
        squares = np.einsum("...sj,...sj->...j", torques, torques)
        return self._all_joints(squares / (self._substeps * self._servo.stall_torque**2))

    def _all_joints(self, values: Floats) -> Floats:
        every = np.zeros((*values.shape[:-1], JOINT_COUNT))
        every[..., self._joints] = values
        return every


def _robot_spec(urdf: str, servo: Servo) -> mujoco.MjSpec:
    spec = mujoco.MjSpec.from_string(urdf)
    spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    for geom in spec.geoms:
        # No part meets another, and the floor alone sets the friction.
        geom.contype, geom.friction[0] = 0, _LEAST_FRICTION
    for joint in spec.joints:
        joint.armature, joint.frictionloss = servo.rotor_inertia, servo.gear_friction
        joint.actfrclimited = False
        spec.add_actuator(
            target=joint.name,
            trntype=mujoco.mjtTrn.mjTRN_JOINT,
            biastype=mujoco.mjtBias.mjBIAS_AFFINE,
            forcelimited=True,
            forcerange=(-1, 1),
        )
    spec.body(TORSO).add_freejoint()
    return spec


def _add_scenery(
    spec: mujoco.MjSpec,
    rough: int | None,
    friction: float,
    centre: tuple[float, float],
    solids: Sequence[Solid],
) -> None:
    add, kinds = spec.worldbody.add_geom, mujoco.mjtGeom
    if rough is None:
        floor = add(type=kinds.mjGEOM_PLANE, size=(0, 0, 1))
    else:
        heights = terrain.bump_heights(rough)
        size = (terrain.REPEAT, terrain.REPEAT, terrain.BUMP_HEIGHT, 0.5)
        rows, columns = heights.shape
        spec.add_hfield(name="bumps", nrow=rows, ncol=columns, size=size, userdata=heights.ravel())
        floor = add(type=kinds.mjGEOM_HFIELD, hfieldname="bumps", pos=(*centre, -size[2]))
    floor.friction[0] = max(friction, _LEAST_FRICTION)
    for solid in solids:
        if isinstance(solid, Circle):
            geom = add(type=kinds.mjGEOM_CYLINDER, size=(solid.radius, HEIGHT / 2, 0))
            x, y, yaw = solid.x, solid.y, 0.0
        else:
            geom = add(type=kinds.mjGEOM_BOX, size=(*solid[1:], HEIGHT / 2))
            x, y, yaw = solid.centre
        geom.pos, geom.quat = (x, y, CENTRE_HEIGHT), np.take(yaw_quaternion(yaw), _WXYZ)
        geom.friction[0] = _OBSTACLE_FRICTION

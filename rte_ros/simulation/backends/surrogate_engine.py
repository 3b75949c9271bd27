"""A surrogate simulator for sifting gaits: one rigid body, whose feet follow ideal servos exactly.

It stays beside the real engines for two reasons. It is many times quicker than `mujoco.rollout`
(`rte bench engines`), and it needs only Numba, so the planner can use it on the robot's computer.
Of the faults it knows only short and lost legs. Nothing that ships is measured here.
"""

import math

import numpy as np

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats
from rte_ros.model.limits import TILT_BEYOND_REST
from rte_ros.model.physics import Condition, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD as _DT
from rte_ros.simulation.backends.backend import Trajectories
from rte_ros.simulation.terrain import BUMP_HEIGHT, BUMP_SPACING

_SETTLE_STEPS = 25
_GYRATION = np.array([0.0130, 0.0075, 0.0195]) / 0.09
"""A hexapod's moments of inertia, over its mass and the square of its footprint's radius."""
_LEG_CENTRE = (0.95, 0.54, 11 / 85)
"""Where a leg's mass lies: shares of the coxa and the femur outwards, and of the femur down."""
_ITERATIONS = 6
_CONTACT_GAP = 0.002
_PUSH_OUT = 0.2
"""The share of a foot's sinking that one step undoes."""
_BUMPS = 16
X, Y, YAW, SIDE, COXA, FEMUR, FOOT_X, FOOT_Z, MASS = range(9)
"""The columns of the table of legs. A lost leg has no mass."""

Model = tuple[Floats, Floats, Floats, float, float, float, float]
"""The legs, the bumps, the inertia a kilogram, the torso's mass, the feet's radius, the friction,
and the most impulse that a leg can give in a step."""


class Surrogate:
    """The part of a `Backend` that it can stand for."""

    @staticmethod
    def rollout(robot: SampledRobot, goals: Floats, tilt_limit: float) -> Trajectories:
        """As `Backend.rollout`. The poses are of the centre of mass, and there are no loads."""
        condition = Condition.after(robot.body, robot.faults, robot.physics)
        body, bumps = condition.body, np.zeros((_BUMPS, _BUMPS))
        legs = np.zeros((len(body.legs), 9))
        for index, leg in enumerate(body.legs):
            coxa, femur, _ = leg.links
            depth = leg.position[2] + coxa.end[2] + femur.end[2] + leg.foot[2]
            mass = sum(link.mass for link in leg.links) * (3 * index in condition.joints)
            out = (np.sign(femur.end[1]), abs(coxa.end[1] + leg.foot[1]), abs(femur.end[1]))
            legs[index] = (*leg.position[:2], leg.yaw, *out, leg.foot[0], depth, mass)
        if robot.rough is not None:
            bumps -= BUMP_HEIGHT * np.random.default_rng(robot.rough).random(bumps.shape)
        push = (
            body.servo.stall_torque / legs[0, FEMUR] * _DT / (body.torso_mass + sum(legs[:, MASS]))
        )
        inertia, radius = _GYRATION * body.radius**2, body.legs[0].foot_radius
        model = (legs, bumps, inertia, body.torso_mass, radius, condition.friction, push)
        gain = 1 - math.exp(-_DT / robot.physics.servo_lag)
        tables, poses = np.zeros((4, 6, 3)), np.empty((len(goals), goals.shape[1] + 1, 6))
        tables[0, 0, 2], tables[0, 3:] = robot.body.standing_height, np.eye(3)
        scratch = (tables, np.zeros(goals.shape[2]), np.zeros((6, 3, 9)))
        _play(np.ascontiguousarray(goals), model, gain, float(tilt_limit), scratch, poses)
        return Trajectories(poses, np.broadcast_to(0.0, goals.shape))


@kernel
def _play(
    goals: Floats,
    model: Model,
    gain: float,
    tilt_limit: float,
    scratch: tuple[Floats, Floats, Floats],
    poses: Floats,
) -> None:
    tables, joints, rows = scratch
    # A state's rows: the centre of mass, its velocity, the spin, then the body's rotation matrix.
    rest, state, feet, last_feet = tables[0], tables[1], tables[2], tables[3]
    _place_feet(joints, model, feet)
    for _ in range(_SETTLE_STEPS):
        _step(rest, feet, feet, rows, model)
    tilt_limit = max(tilt_limit, math.acos(min(rest[5, 2], 1.0)) + TILT_BEYOND_REST)
    least_upright = math.cos(min(tilt_limit, math.pi))
    for gait in range(len(goals)):
        for cell in range(18):
            state[cell // 3, cell % 3] = rest[cell // 3, cell % 3]
        joints[:] = 0.0
        _place_feet(joints, model, feet)
        for step in range(poses.shape[1]):
            pose = poses[gait, step]
            if step and state[5, 2] < least_upright:
                for column in range(6):
                    pose[column] = poses[gait, step - 1, column]
                continue
            if step:
                for joint in range(len(joints)):
                    joints[joint] += gain * (goals[gait, step - 1, joint] - joints[joint])
                feet, last_feet = last_feet, feet
                _place_feet(joints, model, feet)
                _step(state, feet, last_feet, rows, model)
            pose[0], pose[1], pose[5] = state[0, 0], state[0, 1], state[0, 2]
            pose[2] = math.atan2(state[4, 0], state[3, 0])
            pose[3] = math.atan2(state[5, 1], state[5, 2])
            pose[4] = -math.asin(min(1.0, max(-1.0, state[5, 0])))


@inlined
def _sin_cos(angle: float) -> tuple[float, float]:
    """For angles under 1 rad."""
    square = angle * angle
    return angle * (1 - square / 6 * (1 - square / 20)), 1 - square / 2 * (1 - square / 12)


@kernel
def _place_feet(joints: Floats, model: Model, feet: Floats) -> None:
    """Each foot's centre from the centre of mass, in the body frame."""
    mass, moment_x, moment_y, moment_z = model[3], 0.0, 0.0, 0.0
    for index in range(6):
        leg = model[0][index]
        sin, cos = _sin_cos(leg[YAW] + joints[3 * index])
        rise, run = _sin_cos(joints[3 * index + 1])
        out = leg[SIDE] * (leg[COXA] + leg[FEMUR] * run)
        feet[index, 0] = leg[X] + leg[FOOT_X] * cos - out * sin
        feet[index, 1] = leg[Y] + leg[FOOT_X] * sin + out * cos
        feet[index, 2] = leg[FEMUR] * rise + leg[FOOT_Z]
        out = leg[SIDE] * (_LEG_CENTRE[0] * leg[COXA] + _LEG_CENTRE[1] * leg[FEMUR] * run)
        mass += leg[MASS]
        moment_x += leg[MASS] * (leg[X] + 0.8 * leg[FOOT_X] * cos - out * sin)
        moment_y += leg[MASS] * (leg[Y] + 0.8 * leg[FOOT_X] * sin + out * cos)
        moment_z += leg[MASS] * (_LEG_CENTRE[1] * rise - _LEG_CENTRE[2]) * leg[FEMUR]
    for index in range(6):
        feet[index, 0] -= moment_x / mass
        feet[index, 1] -= moment_y / mass
        feet[index, 2] -= moment_z / mass


@inlined
def _turned(state: Floats, x: float, y: float, z: float) -> tuple[float, float, float]:
    return (
        state[3, 0] * x + state[3, 1] * y + state[3, 2] * z,
        state[4, 0] * x + state[4, 1] * y + state[4, 2] * z,
        state[5, 0] * x + state[5, 1] * y + state[5, 2] * z,
    )


@inlined
def _ground(bumps: Floats, x: float, y: float) -> float:
    across, up = x / BUMP_SPACING + 8 * _BUMPS, y / BUMP_SPACING + 8 * _BUMPS
    i, j = int(across), int(up)
    across, up = across - i, up - j
    i, j, k, m = i % _BUMPS, j % _BUMPS, (i + 1) % _BUMPS, (j + 1) % _BUMPS
    low, high = (
        bumps[i, j] + across * (bumps[k, j] - bumps[i, j]),
        bumps[i, m] + across * (bumps[k, m] - bumps[i, m]),
    )
    return low + up * (high - low)


@inlined
def _set_row(
    row: Floats, state: Floats, inertia: Floats, x: float, y: float, z: float, wanted: float
) -> None:
    """One constraint: its torque arm, the spin of a unit impulse, 1 / response, aim, impulse."""
    row[0], row[1], row[2] = x, y, z
    row[3], row[4], row[5] = _turned(
        state,
        (state[3, 0] * x + state[4, 0] * y + state[5, 0] * z) / inertia[0],
        (state[3, 1] * x + state[4, 1] * y + state[5, 1] * z) / inertia[1],
        (state[3, 2] * x + state[4, 2] * y + state[5, 2] * z) / inertia[2],
    )
    row[6], row[7], row[8] = 1 / (1 + x * row[3] + y * row[4] + z * row[5]), wanted, 0.0


@inlined
def _wanted_impulse(row: Floats, state: Floats, axis: int) -> float:
    speed = state[1, axis] + row[0] * state[2, 0] + row[1] * state[2, 1] + row[2] * state[2, 2]
    return row[8] + (row[7] - speed) * row[6]


@inlined
def _push(row: Floats, state: Floats, axis: int, impulse: float) -> None:
    change, row[8] = impulse - row[8], impulse
    state[1, axis] += change
    state[2, 0] += change * row[3]
    state[2, 1] += change * row[4]
    state[2, 2] += change * row[5]


@kernel
def _step(state: Floats, feet: Floats, last_feet: Floats, rows: Floats, model: Model) -> None:
    """One control period, by Gauss-Seidel over the feet that are down. Impulses are per kg."""
    legs, bumps, inertia, _, radius, friction, strongest = model
    state[1, 2] -= 9.81 * _DT
    down = 0
    for leg in range(6):
        if not legs[leg, MASS]:
            continue
        x, y, z = _turned(state, last_feet[leg, 0], last_feet[leg, 1], last_feet[leg, 2])
        z -= radius
        gap = state[0, 2] + z - _ground(bumps, state[0, 0] + x, state[0, 1] + y)
        if gap > _CONTACT_GAP:
            continue
        dx, dy, dz = _turned(
            state,
            feet[leg, 0] - last_feet[leg, 0],
            feet[leg, 1] - last_feet[leg, 1],
            feet[leg, 2] - last_feet[leg, 2],
        )
        _set_row(rows[down, 0], state, inertia, 0.0, z, -y, -dx / _DT)
        _set_row(rows[down, 1], state, inertia, -z, 0.0, x, -dy / _DT)
        _set_row(rows[down, 2], state, inertia, y, -x, 0.0, -(dz + max(gap, gap * _PUSH_OUT)) / _DT)
        down += 1
    for _ in range(_ITERATIONS):
        for foot in range(down):
            load = min(strongest, max(0.0, _wanted_impulse(rows[foot, 2], state, 2)))
            _push(rows[foot, 2], state, 2, load)
            east = _wanted_impulse(rows[foot, 0], state, 0)
            north = _wanted_impulse(rows[foot, 1], state, 1)
            grip = min(1.0, friction * load / math.sqrt(east * east + north * north + 1e-18))
            _push(rows[foot, 0], state, 0, east * grip)
            _push(rows[foot, 1], state, 1, north * grip)
    _integrate(state)


@inlined
def _integrate(state: Floats) -> None:
    a, b, c = state[2, 0] * _DT / 2, state[2, 1] * _DT / 2, state[2, 2] * _DT / 2
    # The Cayley form keeps the matrix a rotation.
    scale = 2 / (1 + a * a + b * b + c * c)
    for axis in range(3):
        state[0, axis] += state[1, axis] * _DT
        x, y, z = state[3, axis], state[4, axis], state[5, axis]
        u, v, w = b * z - c * y, c * x - a * z, a * y - b * x
        state[3, axis] += scale * (u + b * w - c * v)
        state[4, axis] += scale * (v + c * u - a * w)
        state[5, axis] += scale * (w + a * v - b * u)

"""A sketch of the hexapod, over a hundred times quicker than PyBullet, for sifting gaits.

The robot is one rigid body whose feet follow the servos exactly and push on the floor through
impulses. Nothing that ships is measured here.
"""

import math

import numpy as np

from rte_ros.compiling import inlined, kernel
from rte_ros.gaits.gait import EPISODE_SECONDS, HIP_SWING, LIFT_SWING, WAVES
from rte_ros.gaits.player import REST_SECONDS, STAND_SECONDS, START_SECONDS
from rte_ros.geometry import Floats
from rte_ros.model import body
from rte_ros.model.physics import BUMP_HEIGHT, BUMP_SPACING, Condition, Physics

_DT = body.CONTROL_PERIOD
_WALK_STEPS = round(EPISODE_SECONDS / _DT)
_STEPS = _WALK_STEPS + round((STAND_SECONDS + REST_SECONDS) / _DT)
_SETTLE_STEPS = 25
_LEGS = np.array([(leg.hip_x, leg.hip_y, leg.hip_yaw, leg.side) for leg in body.LEGS])
_COXA, _FEMUR, _RADIUS = body.COXA.length, body.FEMUR.length, body.FOOT_RADIUS
_FOOT_OFFSET = body.TIBIA.width / 2
_LEG_MASS = body.COXA.mass + body.FEMUR.mass + body.TIBIA.mass
_INERTIA_PER_KG = (0.0130, 0.0075, 0.0195)
_SERVO_STEP = body.SERVO_SPEED * _DT
_ITERATIONS = 6
_CONTACT_GAP = 0.002
_PUSH_OUT = 0.2
"""The share of a foot's sinking that one step undoes."""
_BUMPS = 16


def sketch_gaits(
    gaits: Floats, condition: Condition, physics: Physics, rough: int | None, tilt_limit: float
) -> Floats:
    """Outcomes as `trials.try_gaits` gives them. `rough` seeds the bumps; None is a flat floor.

    Of the faults, it knows only shortened and removed legs.
    """
    depths = body.TIBIA.length * condition.tibia_scales - _FOOT_OFFSET
    depths[list(condition.removed_legs)] = np.nan
    bumps = np.zeros((_BUMPS, _BUMPS))
    if rough is not None:
        bumps -= BUMP_HEIGHT * np.random.default_rng(rough).random(bumps.shape)
    outcomes = np.full((len(gaits), 3), np.nan)
    gain = 1 - math.exp(-_DT / physics.servo_lag)
    strongest = body.SERVO_TORQUE * physics.strength / _FEMUR * _DT / physics.mass
    settings = (gain, condition.friction, strongest, math.cos(tilt_limit))
    scratch = (np.zeros((4, 6, 3)), np.zeros((2, 12)), np.zeros((6, 3, 9)))
    _walk_all(np.ascontiguousarray(gaits), depths, bumps, settings, scratch, outcomes)
    return outcomes


@kernel
def _walk_all(
    gaits: Floats,
    depths: Floats,
    bumps: Floats,
    settings: tuple[float, float, float, float],
    scratch: tuple[Floats, Floats, Floats],
    outcomes: Floats,
) -> None:
    gain, friction, strongest, least_upright = settings
    tables, servos, rows = scratch
    # A state's rows: the centre of mass, its velocity, the spin, then the body's rotation matrix.
    rest, state, feet, last_feet = tables[0], tables[1], tables[2], tables[3]
    joints, asked = servos[0], servos[1]
    rest[0, 2], rest[3, 0], rest[4, 1], rest[5, 2] = body.STANDING_HEIGHT, 1.0, 1.0, 1.0
    mass = _place_feet(joints, depths, feet)
    for _ in range(_SETTLE_STEPS):
        _step(rest, feet, feet, rows, bumps, friction, strongest / mass)
    start_yaw = math.atan2(rest[4, 0], rest[3, 0])
    least_upright = min(least_upright, math.cos(math.acos(min(rest[5, 2], 1.0)) + 0.08))
    for gait in range(len(gaits)):
        for cell in range(18):
            state[cell // 3, cell % 3] = rest[cell // 3, cell % 3]
        servos[:], yaw = 0.0, 0.0
        _place_feet(joints, depths, feet)
        for step in range(_STEPS):
            _move_joints(gaits[gait], step, gain, asked, joints)
            feet, last_feet = last_feet, feet
            _place_feet(joints, depths, feet)
            _step(state, feet, last_feet, rows, bumps, friction, strongest / mass)
            yaw += state[2, 2] * _DT
            if state[5, 2] < least_upright or state[0, 2] < 0.05:
                break
        else:
            east, north = state[0, 0] - rest[0, 0], state[0, 1] - rest[0, 1]
            outcomes[gait, 0] = math.cos(start_yaw) * east + math.sin(start_yaw) * north
            outcomes[gait, 1] = math.cos(start_yaw) * north - math.sin(start_yaw) * east
            turn = math.atan2(state[4, 0], state[3, 0]) - start_yaw
            outcomes[gait, 2] = turn + math.tau * round((yaw - turn) / math.tau)


@inlined
def _move_joints(gait: Floats, step: int, gain: float, asked: Floats, joints: Floats) -> None:
    """The player's ramps and speed limit, then the servo's lag. Hip and lift of each leg."""
    walking = step < _WALK_STEPS
    share = (step + 1) * _DT / START_SECONDS
    if not walking:
        share = 1 - (step + 1 - _WALK_STEPS) * _DT / STAND_SECONDS
    share = min(1.0, max(0.0, share))
    sample = 2 * min(step, _WALK_STEPS - 1)
    for joint in range(12):
        amplitude, phase, duty = gait[3 * joint], gait[3 * joint + 1], gait[3 * joint + 2]
        wave = WAVES[int(100 * duty), (sample + int(100 * phase)) % 100]
        swing = LIFT_SWING if joint % 2 else -HIP_SWING
        wanted = share * share * (3 - 2 * share) * swing * amplitude * wave
        asked[joint] += min(_SERVO_STEP, max(-_SERVO_STEP, wanted - asked[joint]))
        joints[joint] += gain * (asked[joint] - joints[joint])


@inlined
def _sin_cos(angle: float) -> tuple[float, float]:
    """For angles under 1 rad."""
    square = angle * angle
    return angle * (1 - square / 6 * (1 - square / 20)), 1 - square / 2 * (1 - square / 12)


@kernel
def _place_feet(joints: Floats, depths: Floats, feet: Floats) -> float:
    """Each foot's centre from the centre of mass, in the body frame. Gives the mass."""
    mass, moment_x, moment_y, moment_z = body.BODY_MASS, 0.0, 0.0, 0.0
    for leg in range(6):
        hip_x, hip_y, hip_yaw, side = _LEGS[leg, 0], _LEGS[leg, 1], _LEGS[leg, 2], _LEGS[leg, 3]
        sin, cos = _sin_cos(hip_yaw + joints[2 * leg])
        rise, run = _sin_cos(joints[2 * leg + 1])
        out = side * (_COXA + _FEMUR * run)
        feet[leg, 0] = hip_x + _FOOT_OFFSET * cos - out * sin
        feet[leg, 1] = hip_y + _FOOT_OFFSET * sin + out * cos
        feet[leg, 2] = _FEMUR * rise - depths[leg]
        if not math.isnan(depths[leg]):
            out = side * (0.95 * _COXA + 0.54 * _FEMUR * run)
            mass += _LEG_MASS
            moment_x += _LEG_MASS * (hip_x + 0.01 * cos - out * sin)
            moment_y += _LEG_MASS * (hip_y + 0.01 * sin + out * cos)
            moment_z += _LEG_MASS * (0.54 * _FEMUR * rise - 0.011)
    for leg in range(6):
        feet[leg, 0] -= moment_x / mass
        feet[leg, 1] -= moment_y / mass
        feet[leg, 2] -= moment_z / mass
    return mass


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
def _set_row(row: Floats, state: Floats, x: float, y: float, z: float, wanted: float) -> None:
    """One constraint: its torque arm, the spin of a unit impulse, 1 / response, aim, impulse."""
    row[0], row[1], row[2] = x, y, z
    row[3], row[4], row[5] = _turned(
        state,
        (state[3, 0] * x + state[4, 0] * y + state[5, 0] * z) / _INERTIA_PER_KG[0],
        (state[3, 1] * x + state[4, 1] * y + state[5, 1] * z) / _INERTIA_PER_KG[1],
        (state[3, 2] * x + state[4, 2] * y + state[5, 2] * z) / _INERTIA_PER_KG[2],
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
def _step(
    state: Floats,
    feet: Floats,
    last_feet: Floats,
    rows: Floats,
    bumps: Floats,
    friction: float,
    strongest: float,
) -> None:
    """One control period, by Gauss-Seidel over the feet that are down. Impulses are per kg."""
    state[1, 2] -= 9.81 * _DT
    down = 0
    for leg in range(6):
        if math.isnan(feet[leg, 2]):
            continue
        x, y, z = _turned(state, last_feet[leg, 0], last_feet[leg, 1], last_feet[leg, 2])
        z -= _RADIUS
        gap = state[0, 2] + z - _ground(bumps, state[0, 0] + x, state[0, 1] + y)
        if gap > _CONTACT_GAP:
            continue
        dx, dy, dz = _turned(
            state,
            feet[leg, 0] - last_feet[leg, 0],
            feet[leg, 1] - last_feet[leg, 1],
            feet[leg, 2] - last_feet[leg, 2],
        )
        _set_row(rows[down, 0], state, 0.0, z, -y, -dx / _DT)
        _set_row(rows[down, 1], state, -z, 0.0, x, -dy / _DT)
        _set_row(rows[down, 2], state, y, -x, 0.0, -(dz + max(gap, gap * _PUSH_OUT)) / _DT)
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

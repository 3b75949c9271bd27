"""The simulators' settings, and what a set of faults does to a body."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.model.body import JOINT_COUNT, Body
from rte_ros.model.damage import Fault

ENGINES = ("pybullet", "mujoco")
TERRAINS = ("flat", "rough")
KINEMATIC = "kinematic"
"""The authors' servo model: a joint follows its goal whatever the load, at up to 7 rad/s."""
_KINEMATIC_SPEED = 7.0
_KINEMATIC_TORQUES = {"pybullet": 30.0, "mujoco": 10.0}
"""N m, in place of no limit. 30 is in the authors' URDF, but MuJoCo's servos chatter with it."""
_SHORTEST_TIBIA = 0.05
"""As a share of a whole one: a link cannot have no length and no mass."""


@dataclass(frozen=True, kw_only=True)
class Physics:
    """How a robot is simulated. Mass, friction, strength and speed are factors on the nominal."""

    engine: str = ENGINES[0]
    servo_model: str = "ideal"
    mass: float = 1.0
    friction: float = 1.0
    strength: float = 1.0
    speed: float = 1.0
    servo_lag: float = 0.02
    """Seconds in which an ideal servo closes on its goal. A motor's gain falls in proportion."""
    soft_grip: bool = False
    """MuJoCo's own default, under which a loaded foot creeps. Otherwise it grips as in PyBullet."""
    substeps: int | None = None
    """Physics steps in one control period; by default, what the engine needs to be accurate."""

    @property
    def goal_speed(self) -> float | None:
        """The gait player's `speed_limit`. Only the authors' servos get the gait's raw goals."""
        return math.inf if self.servo_model == KINEMATIC else None

    @classmethod
    def drawn(cls, rng: np.random.Generator, error: float) -> "Physics":
        """Mass, friction, strength and lag, each off by up to `error` either way."""
        mass, friction, strength, lag = rng.uniform(1 - error, 1 + error, 4).tolist()
        return cls(mass=mass, friction=friction, strength=strength, servo_lag=cls.servo_lag * lag)


NOMINAL = Physics()


class SampledRobot(NamedTuple):
    """One simulated robot on open ground."""

    body: Body
    faults: tuple[Fault, ...] = ()
    physics: Physics = NOMINAL
    rough: int | None = None
    """The seed of its rough floor, if it has one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Condition:
    """A body as its faults and the physics' factors leave it."""

    body: Body
    joints: list[int]
    """Those that exist, each numbered 3 * leg + joint."""
    strengths: Floats
    """Shape (18,): each servo's torque, as a share of a sound one's."""
    locks: dict[int, float]
    """The angle of each joint that is jammed."""
    friction: float

    @classmethod
    def after(cls, body: Body, faults: Iterable[Fault], physics: Physics) -> "Condition":
        """Faults add up, in the order in which they strike."""
        tibias, strengths = [1.0] * len(body.legs), np.ones(JOINT_COUNT)
        removed, locks, friction, payload = set(), {}, 1.0, 0.0
        for fault in sorted(faults, key=lambda fault: fault.after):
            joint = 3 * fault.leg + fault.joint
            match fault.kind:
                case "shorten":
                    tibias[fault.leg] *= fault.amount
                case "remove":
                    removed.add(fault.leg)
                case "lock":
                    low, high = body.joints[joint].limits
                    locks[joint] = min(max(fault.amount, low - 1e-3), high + 1e-3)
                case "limp" | "weak":
                    strengths[joint] *= fault.amount
                case "friction":
                    friction = fault.amount
                case "payload":
                    payload += fault.amount
        return cls(
            body=_scaled(body, tibias, payload, physics),
            joints=[joint for joint in range(JOINT_COUNT) if joint // 3 not in removed],
            strengths=strengths,
            locks=locks,
            friction=friction * physics.friction,
        )


def _scaled(body: Body, tibias: list[float], payload: float, physics: Physics) -> Body:
    legs, servo = [], body.servo
    for leg, share in zip(body.legs, tibias, strict=True):
        coxa, femur, tibia = leg.links
        share = max(share, _SHORTEST_TIBIA)
        x, y, z = (each * share for each in tibia.end)
        tibia = replace(tibia, end=(x, y, z), mass=tibia.mass * share)
        coxa, femur, tibia = (replace(k, mass=k.mass * physics.mass) for k in (coxa, femur, tibia))
        legs.append(replace(leg, links=(coxa, femur, tibia)))
    if physics.servo_model == KINEMATIC:
        torque = _KINEMATIC_TORQUES[physics.engine]
        servo = replace(servo, stall_torque=torque, no_load_speed=_KINEMATIC_SPEED)
    servo = replace(
        servo,
        stall_torque=servo.stall_torque * physics.strength,
        no_load_speed=servo.no_load_speed * physics.speed,
        gain=servo.gain * NOMINAL.servo_lag / physics.servo_lag,
    )
    mass = body.torso_mass * physics.mass + payload
    return replace(body, torso_mass=mass, legs=tuple(legs), servo=servo)

"""The simulators' settings, and what a set of faults does to the body."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.model.body import SERVO_TORQUE
from rte_ros.model.damage import Fault

GEAR_FRICTION = 0.05
"""N m that it takes to turn an unpowered servo."""
JAMMED_TORQUE = 20.0
BUMP_HEIGHT, BUMP_SPACING = 0.03, 0.15
"""Of rough ground."""


@dataclass(frozen=True, kw_only=True)
class Physics:
    """Mass, friction and strength are factors on the nominal robot."""

    mass: float = 1.0
    friction: float = 1.0
    strength: float = 1.0
    servo_lag: float = 0.02
    """The time constant, in seconds, with which a servo closes on its target."""
    substeps: int = 1
    """Physics steps in one control period."""

    @classmethod
    def drawn(cls, rng: np.random.Generator, error: float) -> "Physics":
        """Mass, friction, strength and lag, each off by up to `error` either way."""
        mass, friction, strength, lag = rng.uniform(1 - error, 1 + error, 4).tolist()
        return cls(mass=mass, friction=friction, strength=strength, servo_lag=0.02 * lag)


NOMINAL = Physics()


@dataclass(kw_only=True)
class Condition:
    """The state of the body. Joints are numbered 3 * leg + joint."""

    tibia_scales: Floats = field(default_factory=lambda: np.ones(6))
    removed_legs: set[int] = field(default_factory=set)
    torques: Floats = field(default_factory=lambda: np.full(18, SERVO_TORQUE))
    locks: dict[int, float] = field(default_factory=dict)
    friction: float = 1.0
    payload: float = 0.0

    @classmethod
    def after(cls, faults: Iterable[Fault], physics: Physics) -> "Condition":
        body = cls()
        body.torques *= physics.strength
        for fault in sorted(faults, key=lambda fault: fault.after):
            joint = 3 * fault.leg + fault.joint
            match fault.kind:
                case "shorten":
                    body.tibia_scales[fault.leg] *= fault.amount
                case "remove":
                    body.removed_legs.add(fault.leg)
                case "lock":
                    body.locks[joint] = fault.amount
                case "limp" | "weak":
                    body.torques[joint] *= fault.amount
                case "friction":
                    body.friction = fault.amount
                case "payload":
                    body.payload += fault.amount
        body.friction *= physics.friction
        return body

    @property
    def joints(self) -> list[int]:
        """Those that exist."""
        return [joint for joint in range(18) if joint // 3 not in self.removed_legs]

"""The two sets of rules for a simulated mission, and the servos that go with the paper's."""

import math

from rte_ros.model.physics import KINEMATIC, Physics

RESET_FREE, PAPER = RULES = ("reset-free", "paper")
PAPER_NOTICE = "under the paper's rules"
"""What every output made under them says."""

_AUTHORS_LAG = -0.015 / math.log(1 - 1 / math.pi)
"""Seconds. In each step of 15 ms, their joints close 1/pi of the way to the goal."""


def physics_under(rules: str, engine: str | None, servo_model: str | None) -> Physics:
    """The nominal physics. The paper's rules have the authors' servos, unless others are named."""
    engine = engine or Physics.engine
    if rules == PAPER and servo_model is None:
        return Physics(engine=engine, servo_model=KINEMATIC, servo_lag=_AUTHORS_LAG)
    return Physics(engine=engine, servo_model=servo_model or Physics.servo_model)

"""What a model is told about an episode, and what it tells the search."""

import math
from dataclasses import dataclass, field
from enum import Enum
from typing import Protocol

from rte_ros.geometry import Floats, Pose

NOT_IN_REPERTOIRE = -1
REGION_90 = -2 * math.log(0.1)
"""The squared distance, in deviations, that holds 90% of a Gaussian in the plane."""


class Ending(str, Enum):
    """Why an episode ended."""

    COMPLETE = "complete"
    ARRIVED = "arrived"
    OBSTACLE = "obstacle"
    TIPPED = "tipped"
    """The guard crouched: the gait's own doing, and what it will do again."""
    STEERED = "steered"
    """The plan called for only a part of the episode."""
    INTERRUPTED = "interrupted"
    """By the operator, a fault or doubtful poses. Nothing is learned from it."""


@dataclass(frozen=True, kw_only=True)
class Observation:
    """One episode, as the poses showed it."""

    gait: int
    """Its row in the repertoire, or `NOT_IN_REPERTOIRE`."""
    parameters: tuple[float, ...]
    outcome: Pose
    """From standing to standing, in the body frame at the start. The yaw is not wrapped."""
    share: float = 1.0
    """How much of the episode was walked, from 0 to 1."""
    ending: Ending = Ending.COMPLETE
    lean: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    """While walking: the mean roll and pitch, then their standard deviations."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """What each action on offer is expected to do in a whole episode."""

    parameters: Floats
    """Shape (actions, parameter count). The repertoire's, unless a model plans without one."""
    mean: Floats
    """Shape (actions, 3): x, y and yaw."""
    spread: Floats
    """Shape (actions, 3): standard deviations."""
    risk: Floats
    """Shape (actions,): the probability that the guard has to crouch."""
    hint: dict[str, str] = field(default_factory=dict)
    """What the model can tell the operator about the robot."""


class OutcomeModel(Protocol):
    """Learns what each action does: the place of the Gaussian processes in Algorithm 3."""

    def observe(self, observation: Observation) -> None:
        """Learn from one episode."""

    def predict(self) -> Prediction:
        """Each action's outcome, in metres and radians, in the body frame at its start."""

    def forget(self) -> None:
        """Go back to the prior."""

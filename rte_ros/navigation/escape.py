"""The guard's own way out from beside a wall, for a robot that its method's gaits keep tipping."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from rte_ros.geometry import Pose, along_arc
from rte_ros.learning.outcomes import Observation, OutcomeModel, Prediction
from rte_ros.model.profiles import RobotProfile
from rte_ros.safety.filters.failure import FailureFilter
from rte_ros.safety.filters.wall import WallFilter
from rte_ros.world.clearance import World

ESCAPE_SHARE = 0.4
"""Of an episode: just enough to learn from, so that the method still walks the route itself."""


class Escape:
    """Steps away from a wall with gaits that were evolved for damage, and learns which work.

    Gaits made for a sound robot may leave a damaged one with almost no control of where it goes.
    No choice among those keeps it off a wall. `make_model` is called at the first need.
    """

    def __init__(self, profile: RobotProfile, make_model: Callable[[], OutcomeModel]) -> None:
        self._profile, self._make_model = profile, make_model
        self._failures, self._walls = FailureFilter(), WallFilter(profile)
        self._expected: Pose | None = None

    def choose(self, world: World, start: Pose) -> tuple[Prediction, int] | None:
        """A prediction, and its action that most surely leads away; None if none does."""
        prediction = self._model.predict()
        allowed = self._failures.allowed(len(prediction.mean)) * (1 - prediction.risk) ** 2
        gains = allowed * self._walls.gains(prediction, world, start)
        action = int(np.argmax(gains))
        self._expected = Pose(*along_arc(prediction.mean[action], ESCAPE_SHARE).tolist())
        return (prediction, action) if gains[action] > 0 else None

    def learn(self, observation: Observation) -> None:
        """Take an episode that it chose. The gait is a row of its own prediction."""
        self._model.observe(observation)
        self._walls.record(observation)
        self._failures.record(observation, self._expected, self._profile.radius)

    @cached_property
    def _model(self) -> OutcomeModel:
        return self._make_model()

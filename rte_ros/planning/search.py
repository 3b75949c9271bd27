"""What every search takes and gives, and the budget and threads that they all share."""

import logging
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from rte_ros.errors import InputError
from rte_ros.geometry import ORIGIN, Floats, Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.model.profiles import RobotProfile
from rte_ros.planning.cost_to_go.waypoint import CostToGo, small_cost_to_go
from rte_ros.world.distances import Mask

ROUND_ITERATIONS = 100
"""With a time budget, the clock is read after each tree has grown by this much."""
MOST_ITERATIONS = 100_000
"""For one tree. It bounds the memory that a search can take."""

X, Y, YAW, SPREAD_X, SPREAD_Y, SPREAD_YAW, RISK = range(7)
"""The columns of `move_table`."""

_log = logging.getLogger(__name__)


class Choice(NamedTuple):
    """What a search decides."""

    action: int
    """A row of the prediction."""
    share: float = 1.0
    """How much of the episode to walk."""


class Search(ABC):
    """A Monte Carlo tree search: the paper's Algorithm 2 (section 4.4).

    Each tree gets `iterations`, or with `seconds` grows until that time is up. Up to `threads`
    trees grow at once. Without `seconds`, the choice depends on the seed and not on `threads`.
    """

    iterations: int
    """For each tree. A subclass gives its default."""

    def __init__(
        self,
        profile: RobotProfile,
        *,
        threads: int = 1,
        iterations: int | None = None,
        seconds: float | None = None,
    ) -> None:
        wanted = self.iterations if iterations is None else iterations
        if min(threads, wanted) < 1:
            raise InputError("a search needs at least one thread and one iteration")
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"the search's time budget must be above 0 seconds, not {seconds}")
        if wanted > MOST_ITERATIONS:
            _log.warning("a tree gets at most %d iterations, not %d", MOST_ITERATIONS, wanted)
        self.profile, self.threads, self.seconds = profile, threads, seconds
        self.iterations = MOST_ITERATIONS if seconds else min(wanted, MOST_ITERATIONS)
        # Its threads start on first use, and end when this search is dropped.
        self._pool = ThreadPoolExecutor(max(1, threads - 1), "search")

    @abstractmethod
    def choose(
        self, prediction: Prediction, cost_to_go: CostToGo, pose: Pose, allowed: Mask, seed: int
    ) -> Choice:
        """The next action from `pose` (world frame). `allowed`, shape (actions,), is not empty."""

    def warm_up(self) -> None:
        """Compile or load all that `choose` and a new `CostToGo` need, so that neither pauses."""
        still = np.zeros((1, 3))
        prediction = Prediction(parameters=still, mean=still, spread=still, risk=np.zeros(1))
        brief = type(self)(self.profile, iterations=1)
        brief.choose(prediction, small_cost_to_go(self.profile), ORIGIN, np.ones(1, bool), 0)

    def _spend_budget(self, growers: Sequence[Callable[[int], None]], began: float) -> None:
        """Each grower adds iterations to one tree. `began` is by `time.monotonic`."""
        size = ROUND_ITERATIONS if self.seconds else self.iterations
        threads = min(self.threads, len(growers))

        def work(thread: int) -> None:
            for _ in range(self.iterations // size):
                for grow in growers[thread::threads]:
                    grow(size)
                if self.seconds and time.monotonic() >= began + self.seconds:
                    return

        others = self._pool.map(work, range(1, threads))
        work(0)
        list(others)


def move_table(mean: Floats, spread: Floats, risk: Floats) -> Floats:
    """A prediction as the kernels read it. Shape (actions, 8): a row fills a cache line."""
    return np.column_stack([mean, spread, risk, np.zeros(len(risk))])

"""What every search takes and gives."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.planning.cost_to_go.waypoint import CostToGo


class Choice(NamedTuple):
    action: int
    """A row of the prediction."""
    share: float = 1.0
    """How much of the episode to walk."""


class Search(Protocol):
    def choose(
        self,
        prediction: Prediction,
        guide: CostToGo,
        pose: Pose,
        allowed: NDArray[np.bool_],
        seed: int,
    ) -> Choice:
        """The next action: one that `allowed` marks, which is true of at least one."""

    def warm_up(self) -> None:
        """Compile or load all that `choose` and a new `CostToGo` need, so that neither pauses."""

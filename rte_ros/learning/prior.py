"""The baseline that does not learn."""

import numpy as np

from rte_ros.learning.outcomes import Observation, Prediction
from rte_ros.repertoire.table import Repertoire


class RepertoireModel:
    """Believes the repertoire exactly, whatever happens."""

    def __init__(self, repertoire: Repertoire) -> None:
        self._prediction = Prediction(
            parameters=repertoire.parameters,
            mean=repertoire.outcomes,
            spread=np.zeros((len(repertoire), 3)),
            risk=np.zeros(len(repertoire)),
        )

    def observe(self, observation: Observation) -> None:
        """Ignore the episode."""

    def predict(self) -> Prediction:
        """The repertoire's outcomes, with no spread and no risk."""
        return self._prediction

    def forget(self) -> None:
        """There is nothing to forget."""

"""The actions on offer: a few gaits, each at some two dozen steerings."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rte_ros.gaits.stride import steering_weights
from rte_ros.geometry import Floats
from rte_ros.learning.stride.belief import StridePrediction
from rte_ros.planning.stride_mcts.shortlist import RISK_SECONDS, TIP_SECONDS
from rte_ros.planning.stride_mcts.tree import AHEAD, LEFT, PENALTY, SPEED, TURN

_TURNS_BY_DRIVE = {0.7: (0, 0.12), 0.45: (0, 0.1, 0.3), 0.28: (0, 0.08, 0.25), 0.14: (0, 0.12)}
OFFERED = np.array(
    sorted(
        {
            (1 - turn, side * turn)
            for turn in (0, 0.05, 0.12, 0.2, 0.32, 0.5, 0.72, 1)
            for side in (1, -1)
        }
        | {(0.0, side * turn) for turn in (0, 0.2, 0.5) for side in (1, -1)}
        | {(d, side * t) for d, turns in _TURNS_BY_DRIVE.items() for t in turns for side in (1, -1)}
    )
)
"""Shape (steerings, 2): drive and turn."""
_WEIGHTS = np.array([steering_weights(*steering) for steering in OFFERED])


class Action(NamedTuple):
    """A gait at a steering, and what it is expected to do."""

    gait: int
    drive: float
    turn: float
    velocity: tuple[float, float, float]
    """Ahead and to the left in m/s, and the turn in rad/s."""
    load: float = 0.0
    """The worst servo's, as a share of stall."""
    lift: float = 1.0
    """The share of the gait's own height of step."""


class ActionTable:
    """`gaits` are rows of the repertoire. No action is expected to pass `speed_limit` (m/s)."""

    def __init__(
        self, prediction: StridePrediction, gaits: Sequence[int], speed_limit: float, radius: float
    ) -> None:
        self.gaits, chances = list(gaits), prediction.chances
        self.measured = np.tensordot(chances, prediction.velocities[:, self.gaits], 1)
        """Shape (gaits, measured steerings, 3): the mean velocities."""
        risks = np.tensordot(chances, prediction.risks[:, self.gaits], 1) @ _WEIGHTS.T
        self.squared_loads = np.tensordot(chances, prediction.loads[:, self.gaits] ** 2, 1)
        """Shape (gaits, measured steerings)."""
        velocities = _WEIGHTS @ self.measured
        # The mean over robots that may be damaged would let a sound one pass the limit.
        drawn = _WEIGHTS @ prediction.velocities[:, self.gaits]
        speeds = np.hypot(drawn[..., AHEAD], drawn[..., LEFT]).max(axis=0)
        # The feet of a spinning robot are held to the limit too, though less strictly.
        speeds = np.maximum(speeds, np.abs(velocities[..., TURN]) * radius * 0.7)
        allowed = speeds <= np.maximum(speed_limit, speeds.min(axis=1, keepdims=True))
        rows, self._steerings = np.nonzero(allowed)
        self._loads = np.sqrt((self.squared_loads @ _WEIGHTS.T)[allowed]).tolist()
        penalties = risks[allowed] * (TIP_SECONDS / RISK_SECONDS) / 2
        self.actions: Floats = np.column_stack([velocities[allowed], penalties, rows])
        """As `tree.Problem.actions`."""
        self.paces: Floats = np.array(
            [_pace(self.actions[rows == row]) for row in range(len(gaits))]
        )
        """As `tree.Problem.gaits`."""

    def favour(self, gaits: Sequence[int]) -> None:
        """Plan as if these gaits were the quickest, so that the search gives them their trial."""
        rows = [self.gaits.index(gait) for gait in gaits]
        self.paces[rows, SPEED] = self.paces[:, SPEED].max()

    def action(self, row: int) -> Action:
        """That row of `actions`."""
        ahead, left, turn, _, gait = self.actions[row].tolist()
        drive, steering = OFFERED[self._steerings[row]].tolist()
        return Action(self.gaits[int(gait)], drive, steering, (ahead, left, turn), self._loads[row])

    def eased(self, action: Action, swing: float) -> Action:
        """The same gait and curve, with this share of its lift and at most this of its swing."""
        scale = min(1.0, swing / max(action.drive + abs(action.turn), 1e-9))
        drive, turn = action.drive * scale, action.turn * scale
        velocities = self.measured[self.gaits.index(action.gait)]
        ahead, left, rate = (steering_weights(drive, turn) @ velocities).tolist()
        return action._replace(drive=drive, turn=turn, velocity=(ahead, left, rate), lift=swing)


def _pace(actions: Floats) -> tuple[float, float, float]:
    turns = actions[:, TURN]
    rate = max((turns.max() - turns.min()) / 2, 0.05)
    speeds = np.hypot(actions[:, AHEAD], actions[:, LEFT]) * (1 - np.abs(turns) / rate).clip(0.05)
    best = speeds.argmax()
    speed = max(speeds[best], 0.01) / (1 + actions[best, PENALTY])
    return speed, math.atan2(actions[best, LEFT], actions[best, AHEAD]), rate

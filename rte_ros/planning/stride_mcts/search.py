"""One decision of the search over strides, and its patience in narrow places."""

import math

import numpy as np

from rte_ros.model.limits import (
    LURCH_AT_TOP_SPEED_RADII,
    LURCH_SECONDS,
    PLANNED_MARGIN_RADII,
    PLANNED_STOP_SECONDS,
)
from rte_ros.model.profiles import RobotProfile
from rte_ros.planning.cost_to_go.field import CostField, cost_at
from rte_ros.planning.stride_mcts.actions import Action, ActionTable
from rte_ros.planning.stride_mcts.tree import PARTICLES, Problem, State, best_action

ITERATIONS = 30
_MOST_ITERATIONS = 5000
_ERRORS = np.array([0.05, 0.02, 0.1])
"""Deviations of the model's error, as in `Problem.errors`."""
_USUAL_WOBBLE_RADII, _WOBBLE_MARGIN = 0.04, 5.0
_PATIENCE_SECONDS = 1.5
"""Without progress for so long, the cost of coming close to a wall is halved."""


class StrideSearch:
    """MCTS for the fewest seconds to the goal. With one iteration it is greedy."""

    def __init__(
        self,
        profile: RobotProfile,
        *,
        top_speed: float = math.inf,
        iterations: int | None = None,
        seed: int = 0,
    ) -> None:
        """`top_speed` is the sound robot's, in m/s."""
        self._lurch_seconds = max(
            LURCH_SECONDS, LURCH_AT_TOP_SPEED_RADII * profile.radius / top_speed
        )
        self._radius, self._iterations = (
            profile.radius,
            min(iterations or ITERATIONS, _MOST_ITERATIONS),
        )
        self._rng = np.random.default_rng(seed)
        self._goal, self._nearest, self._nearest_at = (math.nan, math.nan), math.inf, 0.0

    def choose(
        self,
        table: ActionTable,
        field: CostField,
        state: State,
        last: Action | None,
        delay: float,
        now: float,
        wobble: float = 0.0,
    ) -> Action:
        """The action to send at `now`, after `last`, for a robot whose poses are `delay` s late.

        One whose poses `wobble` by more metres than is usual keeps further from walls.
        """
        way, goal = cost_at(field, *state[:2]), (field.goal_x, field.goal_y)
        if goal != self._goal or way < self._nearest - self._radius / 6 or last is None:
            self._goal, self._nearest, self._nearest_at = goal, way, now
        # Opposite pairs, so that so few samples favour neither side.
        errors = self._rng.choice([-1.0, 1.0], (PARTICLES // 2, 3)) * _ERRORS
        unsteady = _WOBBLE_MARGIN * max(0.0, wobble - _USUAL_WOBBLE_RADII * self._radius)
        problem = Problem(
            field=field,
            actions=table.actions,
            gaits=table.paces,
            errors=np.concatenate([errors, -errors]),
            margin=PLANNED_MARGIN_RADII * self._radius + unsteady,
            lurch_seconds=self._lurch_seconds + delay / 2,
            stopping_seconds=PLANNED_STOP_SECONDS + delay,
            caution=max(0.1, min(1.0, 0.5 ** ((now - self._nearest_at) / _PATIENCE_SECONDS - 1))),
        )
        gait = table.gaits.index(last.gait) if last and last.gait in table.gaits else -1
        return table.action(best_action(problem, state, gait, self._iterations))

"""The `tripod` baseline: one gait, steered along the same route by pure pursuit."""

import math

import numpy as np

from rte_ros.errors import InputError
from rte_ros.gaits.stride import PERIOD, checked_stride, transformed, tripod
from rte_ros.gaits.symmetry import hips_negated
from rte_ros.geometry import Pose, wrap_angle
from rte_ros.model.limits import LURCH_SECONDS, PLANNED_STOP_SECONDS, TRIPOD_TILT_LIMIT
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.planning.cost_to_go.field import CostField, clearance_at, direction_at, goal_gap
from rte_ros.planning.cost_to_go.waypoint import small_cost_to_go
from rte_ros.planning.stride_mcts.actions import Action
from rte_ros.planning.stride_mcts.tree import State
from rte_ros.repertoire.table import Repertoire

_TUNED = ("period", "lift", "speed")
_LOOKAHEAD_SECONDS = 0.5
_TURN_SECONDS = 0.4
"""In which an error of heading is to be turned away."""
_REVERSING = math.pi / 2 + 0.2
_LEVER = 0.75
"""Of the footprint's radius: how far the feet are from the centre."""


class TripodPilot(ContinuousPilot):
    """It walks the tripod that was tuned for the body when its strides were made, or `tuning`."""

    tilt_limit = TRIPOD_TILT_LIMIT

    def __init__(
        self,
        strides: Repertoire,
        tuning: tuple[float | None, float | None] = (None, None),
        *,
        speed_limit: float | None = None,
    ) -> None:
        """`tuning` is the period in seconds, and the lift from 0 to 1."""
        try:
            period, lift, self._speed = (float(strides.made_by[f"tripod_{key}"]) for key in _TUNED)
        except (KeyError, ValueError):
            raise InputError("these strides name no tuned tripod; `rte robot build` does") from None
        ahead = checked_stride(tripod(tuning[0] or period, tuning[1] or lift))[None]
        gaits = np.concatenate([ahead, transformed(ahead, hips_negated)])
        outcomes = np.outer([1, -1], [self._speed, 0.0, 0.0])
        both_ways = Repertoire(
            robot=strides.robot,
            parameters=gaits[:, :PERIOD],
            periods=gaits[:, PERIOD],
            outcomes=outcomes,
        )
        super().__init__(both_ways, speed_limit)
        self._steer(small_cost_to_go(self.profile).field, (0.0,) * 6, None)

    def _steer(self, field: CostField, state: State, last: Action | None) -> Action:
        here, speed = Pose(*state[:3]), min(self._speed, self.speed_limit)
        x, y, step = here.x, here.y, self._speed * _LOOKAHEAD_SECONDS / 4
        for _ in range(4):
            east, north = direction_at(field, x, y)
            x, y = x + east * step, y + north * step
            if goal_gap(field, x, y) < 0:
                break
        bearing, gait = math.atan2(y - here.y, x - here.x) - here.yaw, last.gait if last else 0
        if abs(wrap_angle(bearing + math.pi * gait)) > _REVERSING:
            gait = 1 - gait
        way, top_rate = 1 - 2 * gait, self._speed / (_LEVER * field.radius)
        rate = wrap_angle(bearing + math.pi * gait) / _TURN_SECONDS
        turn = min(abs(rate) / top_rate, speed / self._speed)
        reach = way * speed * PLANNED_STOP_SECONDS
        ahead = (here.x + reach * math.cos(here.yaw), here.y + reach * math.sin(here.yaw))
        gap = max(clearance_at(field, *ahead) - field.radius, 2 * self.profile.margin)
        drive = min(1 - turn, min(speed, 2 * gap / LURCH_SECONDS) / self._speed)
        velocity = (way * drive * self._speed, 0.0, math.copysign(turn * top_rate, rate))
        return Action(gait, drive, way * math.copysign(turn, rate), velocity)

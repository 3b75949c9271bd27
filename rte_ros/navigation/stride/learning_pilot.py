"""The `stride` method: RTE that learns from every stride, and plans several times a second."""

import math
from collections.abc import Sequence

import numpy as np

from rte_ros.geometry import ORIGIN, BodyPose
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.learning.stride.model import StrideModel
from rte_ros.model.limits import TRIAL_CLEARANCE_RADII
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.navigation.stride.observer import Sample
from rte_ros.navigation.stride.pilot import ContinuousPilot, Velocity
from rte_ros.navigation.stride.velocity import VelocityFollower
from rte_ros.planning.cost_to_go.field import CostField, clearance_at
from rte_ros.planning.cost_to_go.waypoint import small_cost_to_go
from rte_ros.planning.stride_mcts.actions import Action, ActionTable
from rte_ros.planning.stride_mcts.search import StrideSearch
from rte_ros.planning.stride_mcts.shortlist import Shortlist, shortlist
from rte_ros.planning.stride_mcts.tree import State
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.filters.false_start import FalseStarts
from rte_ros.safety.filters.tip_streak import TipStreak
from rte_ros.safety.load import LoadBudget
from rte_ros.world.clearance import World

_ENTRY_SECONDS, _ENTRY_SHARE = 0.36, 0.35
"""A gait is entered with small steps. At full height, a change now and then trips the robot."""
_SWITCH_TIP_SECONDS, _SWITCH_BLAME = 0.6, 0.3
"""A tip so soon after a change of gait is mostly the change's doing."""
_REPLAYED = 300
"""Of a memory's strides. Older ones would have faded."""


class StridePilot(ContinuousPilot):
    """With `learns` off, it keeps to what the atlas expects of any robot; that is for ablations."""

    follows = True

    def __init__(
        self,
        repertoire: Repertoire,
        model: StrideModel,
        search: StrideSearch,
        *,
        speed_limit: float | None = None,
        load_limit: float = LOAD_LIMIT,
        memory: Memory | None = None,
        learns: bool = True,
    ) -> None:
        super().__init__(repertoire, speed_limit)
        self.model, self._search, self._learns = model, search, learns
        self._budget, self._follower = LoadBudget(load_limit), VelocityFollower(self.profile)
        self._streak = TipStreak(len(repertoire))
        self._false_starts = FalseStarts(len(repertoire), self.profile.radius)
        self._shortlist: Shortlist | None = None
        self._table: ActionTable | None = None
        self._predicted_for: object = None
        self._entered_at = self._switched_at = -math.inf
        self._steer(small_cost_to_go(self.profile).field, (0.0,) * 6, None)
        for observation in memory.observations[-_REPLAYED:] if memory else ():
            model.observe(observation)
            self._streak.record(observation)
        self.memory, self.episodes = memory, len(memory.observations) if memory else 0

    def stood(
        self, samples: Sequence[Sample], tipped: BodyPose | None, blocked: bool = False
    ) -> None:
        """A tip counts against the gait, and its direction shows where a leg is wanting.

        A robot that is blocked again and again completes no stride, so its last steps must do.
        """
        if blocked:
            for stride in self._observer.update(samples) + self._observer.last_steps():
                self._learn(stride)
            if action := self._observer.action:
                self._false_starts.stopped(action.gait)
        elif tipped is not None:
            self._observer.update(samples)
            if action := self._observer.action:
                now = samples[-1].time if samples else self._now
                switching = now - self._switched_at < _SWITCH_TIP_SECONDS
                tip = Observation(
                    gait=action.gait,
                    parameters=tuple(self._observer.weights.round(4).tolist()),
                    outcome=ORIGIN,
                    share=_SWITCH_BLAME if switching else 1.0,
                    ending=Ending.TIPPED,
                    lean=(tipped.roll, tipped.pitch, 0.0, 0.0),
                )
                self._learn(tip)
        self._follower.restart()
        super().stood(samples, tipped, blocked)

    def forget(self) -> None:
        """Drop all that was learned, as after a repair."""
        super().forget()
        self.model.forget()
        self._streak = TipStreak(len(self.repertoire))
        self._shortlist = self._predicted_for = None

    def _learn(self, stride: Observation) -> None:
        self._follower.observe(stride)
        if self._learns:
            self.episodes += 1
            self.model.observe(stride)
            self._streak.record(stride)
            if self.memory is not None:
                self.memory.append(stride)

    def _steer(self, field: CostField, state: State, last: Action | None) -> Action | None:
        table = self._actions(clearance_at(field, *state[:2]), last, tries=True)
        if self._must_rest(last):
            return None
        delay, wobble = self._observer.delay.seconds, self._observer.wobble
        action = self._search.choose(table, field, state, last, delay, self._now, wobble)
        return self._eased(table, action, last)

    def _follow(
        self, world: World, wanted: Velocity, state: State, last: Action | None
    ) -> Action | None:
        # A trial of another gait would spoil a velocity that is being kept.
        clearance = world.clearance(*state[:2], (TRIAL_CLEARANCE_RADII + 1) * self.profile.radius)
        table = self._actions(clearance, last, tries=self._follower.falls_short)
        if self._must_rest(last):
            return None
        delay, limit = self._observer.delay.seconds, self.speed_limit
        action = self._follower.choose(table, world, wanted, state, last, delay, limit)
        self._reason = "" if action else "an obstacle is in the way"
        return action and self._eased(table, action, last)

    def _eased(self, table: ActionTable, action: Action, last: Action | None) -> Action:
        if last is None or action.gait != last.gait:
            self._entered_at = self._now
            self._switched_at = -math.inf if last is None else self._now
        share = _ENTRY_SHARE + (1 - _ENTRY_SHARE) * (self._now - self._entered_at) / _ENTRY_SECONDS
        return table.eased(action, share) if 0 < share < 0.95 else action

    def _must_rest(self, last: Action | None) -> bool:
        astern = last is not None and self.repertoire.outcomes[last.gait, 0] < 0
        resting = self._budget.spend(last.load if last else None, self._now, astern=astern)
        self._reason = "resting, to keep the servos' load within its limit" if resting else ""
        return resting

    def _actions(self, clearance: float, last: Action | None, *, tries: bool) -> ActionTable:
        self._budget.heat = self.heat
        self._false_starts.update(clearance, self._now, standing=last is None)
        clear = clearance > TRIAL_CLEARANCE_RADII * self.profile.radius
        limits = (self._budget.limit, self.speed_limit)
        evidence = (self.episodes, self._false_starts.count, sorted(self.lost_legs), limits)
        if evidence != self._predicted_for or self._shortlist is None:
            self.model.report_lost_legs(self.lost_legs)
            self._predicted_for, self._table = evidence, None
            self._prediction = self.model.predict()
            discounts = self._streak.discounts() * self._false_starts.discounts()
            self._shortlist = shortlist(
                self._prediction, self._shortlist, *limits, clear, discounts
            )
            straight = self._prediction.chances @ self._prediction.velocities[:, :, 0, 0]
            left = np.abs(straight[list(self._shortlist.best)]).max() / self.model.top_speed
            self.hint = (
                {"speed_left": f"{min(left, 1):.0%}", **self.model.hint} if self.episodes else {}
            )
        best, trials = self._shortlist
        gaits = [gait for gait in (trials if clear and tries else best) if gait >= 0]
        if self._table is None or self._table.gaits != gaits:
            self._table = ActionTable(
                self._prediction, gaits, self.speed_limit, self.profile.radius
            )
            self._table.favour([gait for gait in gaits if gait not in best])
        return self._table

"""The slow half of a navigator that never stands: what `stride` and `tripod` have in common."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rte_ros.gaits.stride import PERIOD, lowered, steered
from rte_ros.geometry import BodyPose, Floats, Point, Pose
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import Observation
from rte_ros.model.limits import STRIDE_TILT_LIMIT
from rte_ros.navigation.pilot import Refusal
from rte_ros.navigation.stride.observer import Observer, Sample
from rte_ros.planning.cost_to_go.field import CostField
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.stride_mcts.actions import Action
from rte_ros.planning.stride_mcts.tree import State
from rte_ros.repertoire.table import Repertoire
from rte_ros.world.clearance import World

_AIM = 0.9
"""Of the tolerance: a path that only grazes it might miss."""


class Velocity(NamedTuple):
    """In m/s and rad/s. These gaits hardly walk sideways."""

    ahead: float
    turn: float


@dataclass(frozen=True, eq=False, kw_only=True)
class StridePlan:
    """What to do until the next decision."""

    goal: Point | None
    start: Pose
    action: Action | None
    """None to stand, for the `reason` given."""
    parameters: tuple[float, ...]
    """The 37 values to send."""
    in_place: tuple[float, ...]
    """The same gait with its hips still, for braking."""
    reason: str
    delay: float
    """Seconds, as measured, from a command until the poses show it."""
    cost_to_go: CostToGo | None
    seconds: float
    """Wall time spent on it, learning included."""

    @property
    def path(self) -> list[Point]:
        """The way ahead."""
        return self.cost_to_go.path((self.start.x, self.start.y)) if self.cost_to_go else []

    @property
    def motion(self) -> Pose:
        """What a second of the action is expected to do, in the frame of `start`."""
        return Pose(*(self.action.velocity if self.action else (0.0, 0.0, 0.0)))

    @property
    def outcomes(self) -> Floats:
        """Shape (actions, 3): what to draw of the choice."""
        return np.array([self.motion])


class ContinuousPilot(ABC):
    """Make one with `make_pilot`, and use it from one thread at a time, unless a name says not."""

    follows = False
    """Whether it can follow a velocity."""
    tilt_limit = STRIDE_TILT_LIMIT
    """The guard's default for this method."""

    def __init__(self, repertoire: Repertoire, speed_limit: float | None) -> None:
        self.repertoire, self._strides = repertoire, repertoire.strides
        self.profile = repertoire.robot
        self.speed_limit = speed_limit or math.inf
        self.memory: Memory | None = None
        self.episodes = 0
        """How many strides it has learned from, the remembered ones included."""
        self.hint: dict[str, str] = {}
        """For the operator: what the model makes of the robot. Any thread may read it."""
        self.heat = 0.0
        """Of the hottest servo, from 0 (cool) to 1 (at its limit). Any thread may set it."""
        self.lost_legs: Collection[int] = ()
        """Those with a joint that is reported missing or limp. Any thread may set it."""
        self._observer = Observer(self._strides[:, PERIOD].tolist())
        self._cost_to_go: CostToGo | None = None
        self._reason, self._now = "", 0.0

    def plan(
        self, world: World, aim: Point | Velocity, tolerance: float, samples: Sequence[Sample]
    ) -> StridePlan | Refusal:
        """Learn from the poses since the last call, and choose the next stride towards `aim`."""
        began, self._reason, self._now = time.perf_counter(), "", samples[-1].time
        for observation in self._observer.update(samples):
            self._learn(observation)
        state, last = self._observer.state(), samples[-1].action
        if isinstance(aim, Velocity):
            goal, cost_to_go, action = None, None, self._follow(world, aim, state, last)
        else:
            goal, cost_to_go = aim, self._cost_to_go_for(world, aim, tolerance)
            if reason := cost_to_go.refusal(samples[-1].pose[:2]):
                return Refusal(reason, world)
            aimed = cost_to_go.field._replace(tolerance=_AIM * tolerance)
            action = self._steer(aimed, state, last)
        stride = lowered(self._strides[[action.gait]], action.lift) if action else self._strides[:1]
        return StridePlan(
            goal=goal,
            start=Pose(*state[:3]),
            action=action,
            parameters=tuple(steered(stride, *action[1:3])[0].tolist()) if action else (),
            in_place=tuple(steered(stride, 0.0, 0.0)[0].tolist()),
            reason=self._reason,
            delay=self._observer.delay.seconds,
            cost_to_go=cost_to_go,
            seconds=time.perf_counter() - began,
        )

    def stood(
        self, samples: Sequence[Sample], tipped: BodyPose | None, blocked: bool = False
    ) -> None:
        """The walk has ended, with these last poses.

        If `tipped` is given, a crouch ended it. If `blocked`, the guard stood it by an obstacle.
        """
        self._observer.restart()

    def forget(self) -> None:
        """Drop all that was learned, as after a repair."""
        self.episodes, self.hint = 0, {}
        if self.memory is not None:
            self.memory.forget()

    def close(self) -> None:
        """Close the memory file."""
        if self.memory is not None:
            self.memory.close()

    def _learn(self, stride: Observation) -> None:  # noqa: B027
        """A pilot need not."""

    @abstractmethod
    def _steer(self, field: CostField, state: State, last: Action | None) -> Action | None:
        """Towards the field's goal."""

    def _follow(
        self, world: World, wanted: Velocity, state: State, last: Action | None
    ) -> Action | None:
        """As near to this velocity as is safe, for a pilot that `follows` one."""
        return None

    def _cost_to_go_for(self, world: World, goal: Point, tolerance: float) -> CostToGo:
        cost_to_go = self._cost_to_go
        if not cost_to_go or (cost_to_go.world, cost_to_go.goal, cost_to_go.tolerance) != (
            world,
            goal,
            tolerance,
        ):
            # On a large map, two at once would double the memory.
            self._cost_to_go = cost_to_go = None
            self._cost_to_go = cost_to_go = CostToGo(world, goal, self.profile, tolerance)
        return cost_to_go

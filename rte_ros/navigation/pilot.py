"""The slow half of the navigator: it learns from an episode and plans the next."""

import time
from dataclasses import dataclass

from rte_ros.geometry import Point, Pose, along_arc
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import (
    NOT_IN_REPERTOIRE,
    Ending,
    Observation,
    OutcomeModel,
    Prediction,
)
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.search import Search
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.filters.failure import FailureFilter
from rte_ros.safety.filters.level import LevelFilter, LevelGaits
from rte_ros.safety.filters.wall import WallFilter
from rte_ros.world.clearance import World


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """The next episode."""

    goal: Point
    tolerance: float
    start: Pose
    action: int
    """Its row in the prediction."""
    gait: int
    parameters: tuple[float, ...]
    share: float
    """How much of the episode to walk."""
    motion: Pose
    """What it is expected to do, in the frame of `start`."""
    prediction: Prediction
    guide: CostToGo
    seconds: float
    """Wall time spent on it, with learning from the episode before."""

    @property
    def path(self) -> list[Point]:
        """The way ahead."""
        return self.guide.path((self.start.x, self.start.y))


@dataclass(frozen=True)
class Refusal:
    reason: str
    world: World


def misplaced(world: World, waypoint: Point) -> str | None:
    """What is plainly wrong with a waypoint. Quick enough to ask of a whole route at once."""
    if not world.contains(*waypoint):
        return "it is outside the map"
    if world.clearance(*waypoint, world.map.resolution) <= 0:
        return "it is in an obstacle or in unknown space"
    return None


class Pilot:
    """A model and a search. Make one with `make_pilot`, and use it from one thread at a time."""

    def __init__(
        self,
        repertoire: Repertoire,
        model: OutcomeModel,
        search: Search,
        *,
        seed: int = 0,
        memory: Memory | None = None,
        level_gaits: LevelGaits | None = None,
    ) -> None:
        self.repertoire, self.profile = repertoire, repertoire.robot
        self.model, self.search, self.memory = model, search, memory
        self.episodes = 0
        """How many it has learned from, the remembered ones included."""
        self.hint: dict[str, str] = {}
        """For the operator: what the model makes of the robot. Any thread may read it."""
        self._seed, self._decisions, self._level_gaits = seed, 0, level_gaits
        self._start_afresh()
        self._plan: Plan | None = None
        self._guide: CostToGo | None = None
        self._learning_seconds = 0.0
        for observation in memory.observations if memory else ():
            self._observe(observation)

    def learn(self, observation: Observation) -> None:
        began = time.perf_counter()
        if observation.ending is not Ending.INTERRUPTED:
            if self.memory is not None:
                self.memory.append(observation)
            self._observe(observation)
        self._learning_seconds += time.perf_counter() - began

    def plan(self, world: World, goal: Point, tolerance: float, start: Pose) -> Plan | Refusal:
        began = time.perf_counter()
        guide = self._guide
        if not guide or (guide.world, guide.goal, guide.tolerance) != (world, goal, tolerance):
            # On a large map, two guides at once would double the memory.
            self._guide = self._plan = guide = None
            self._guide = guide = CostToGo(world, goal, self.profile, tolerance)
        if reason := guide.refusal((start.x, start.y)):
            return Refusal(reason, world)
        prediction = self.model.predict()
        self.hint = prediction.hint
        self._decisions += 1
        allowed = self._taboo.allowed(len(prediction.mean))
        from_repertoire = prediction.parameters is self.repertoire.parameters
        if from_repertoire:
            allowed = self._screen.narrowed(allowed)
        allowed = self._escape.narrowed(allowed, prediction, world, start)
        seed = self._seed * 1_000_003 + self._decisions
        action, share = self.search.choose(prediction, guide, start, allowed, seed)
        self._plan = Plan(
            goal=goal,
            tolerance=tolerance,
            start=start,
            action=action,
            gait=action if from_repertoire else NOT_IN_REPERTOIRE,
            parameters=tuple(prediction.parameters[action].tolist()),
            share=share,
            motion=Pose(*along_arc(prediction.mean[action], share).tolist()),
            prediction=prediction,
            guide=guide,
            seconds=time.perf_counter() - began + self._learning_seconds,
        )
        self._learning_seconds = 0.0
        return self._plan

    def forget(self) -> None:
        if self.memory is not None:
            self.memory.forget()
        self.model.forget()
        self._start_afresh()
        self.episodes, self.hint = 0, {}

    def close(self) -> None:
        if self.memory is not None:
            self.memory.close()

    def _start_afresh(self) -> None:
        self._taboo, self._escape = FailureFilter(), WallFilter(self.profile)
        self._screen = LevelFilter(len(self.repertoire), self._level_gaits)

    def _observe(self, observation: Observation) -> None:
        self.episodes += 1
        self.model.observe(observation)
        self._escape.record(observation)
        self._screen.record(observation)
        expected = self._plan.motion if self._plan else None
        self._taboo.record(observation, expected, self.profile.radius)

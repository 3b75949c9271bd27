"""The slow half of the navigator: it learns from an episode and plans the next."""

import time
from dataclasses import dataclass

from rte_ros.geometry import Floats, Point, Pose, along_arc
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import (
    NOT_IN_REPERTOIRE,
    Ending,
    Observation,
    OutcomeModel,
    Prediction,
)
from rte_ros.model.limits import TILT_LIMIT
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.search import Search
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.filters.failure import FailureFilter
from rte_ros.safety.filters.level import LevelFilter, LevelGaits
from rte_ros.safety.filters.wall import WallFilter
from rte_ros.world.clearance import World
from rte_ros.world.distances import Mask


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
    """The waypoint's cost-to-go."""
    seconds: float
    """Wall time spent on it, with learning from the episode before."""
    escaping: bool = False
    """It leads a robot that lurches away from a wall, so the guard gives it room to."""

    @property
    def outcomes(self) -> Floats:
        """Shape (actions, 3): what each action on offer was expected to do."""
        return self.prediction.mean

    @property
    def path(self) -> list[Point]:
        """The way ahead."""
        return self.guide.path((self.start.x, self.start.y))


@dataclass(frozen=True)
class Refusal:
    """Why there is no plan, and the world in which that was found."""

    reason: str
    world: World


def misplaced(world: World, waypoint: Point) -> str | None:
    """What is plainly wrong with a waypoint. Quick enough to ask of a whole route at once."""
    where = world.obstruction(waypoint)
    return where and f"it is {where}"


class Pilot:
    """A model and a search. Make one with `make_pilot`, and use it from one thread at a time."""

    tilt_limit = TILT_LIMIT
    """The guard's default for this method."""
    guarded = True
    """Whether an episode can end early. Only a simulated mission has a pilot for which none can."""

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
        self._cost_to_go: CostToGo | None = None
        self._learning_seconds = 0.0
        for observation in memory.observations if memory else ():
            self._observe(observation)

    def learn(self, observation: Observation) -> None:
        """Store an episode and update the model, unless the episode was interrupted."""
        began = time.perf_counter()
        if observation.ending is not Ending.INTERRUPTED:
            if self.memory is not None:
                self.memory.append(observation)
            self._observe(observation)
        self._learning_seconds += time.perf_counter() - began

    def plan(self, world: World, goal: Point, tolerance: float, start: Pose) -> Plan | Refusal:
        """Filter the actions and search for the next. Metres and radians, in the world frame."""
        began = time.perf_counter()
        cost_to_go, wanted = self._cost_to_go, (world, goal, tolerance)
        if not cost_to_go or (cost_to_go.world, cost_to_go.goal, cost_to_go.tolerance) != wanted:
            # On a large map, two fields at once would double the memory.
            self._cost_to_go = self._plan = cost_to_go = None
            self._cost_to_go = cost_to_go = CostToGo(
                world, goal, self.profile, tolerance, whole_episodes=not self.guarded
            )
        if reason := cost_to_go.refusal((start.x, start.y)):
            return Refusal(reason, world)
        prediction = self.model.predict()
        self.hint = prediction.hint
        self._decisions += 1
        allowed = self._allowed(prediction, world, start)
        from_repertoire = prediction.parameters is self.repertoire.parameters
        seed = self._seed * 1_000_003 + self._decisions
        action, share = self.search.choose(prediction, cost_to_go, start, allowed, seed)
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
            guide=cost_to_go,
            seconds=time.perf_counter() - began + self._learning_seconds,
            escaping=self._wall_filter.escaping,
        )
        self._learning_seconds = 0.0
        return self._plan

    def forget(self) -> None:
        """Drop all that was learned, in the memory file too."""
        if self.memory is not None:
            self.memory.forget()
        self.model.forget()
        self._start_afresh()
        self.episodes, self.hint = 0, {}

    def close(self) -> None:
        """Release the memory file."""
        if self.memory is not None:
            self.memory.close()

    def _allowed(self, prediction: Prediction, world: World, start: Pose) -> Mask:
        allowed = self._failure_filter.allowed(len(prediction.mean))
        if prediction.parameters is self.repertoire.parameters:
            allowed = self._level_filter.narrowed(allowed)
        return self._wall_filter.narrowed(allowed, prediction, world, start)

    def _start_afresh(self) -> None:
        self._failure_filter, self._wall_filter = FailureFilter(), WallFilter(self.profile)
        self._level_filter = LevelFilter(len(self.repertoire), self._level_gaits)

    def _observe(self, observation: Observation) -> None:
        self.episodes += 1
        self.model.observe(observation)
        self._wall_filter.record(observation)
        self._level_filter.record(observation)
        expected = self._plan.motion if self._plan else None
        self._failure_filter.record(observation, expected, self.profile.radius)

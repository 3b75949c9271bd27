"""The slow half of the navigator: it learns from an episode and plans the next."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from rte_ros.geometry import Floats, Point, Pose, along_arc
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import (
    NOT_IN_REPERTOIRE,
    Ending,
    Observation,
    OutcomeModel,
    Prediction,
)
from rte_ros.model.limits import ESCAPE_MARGINS, TILT_LIMIT
from rte_ros.navigation.escape import ESCAPE_SHARE, Escape
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.search import Search
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.filters.failure import FailureFilter
from rte_ros.safety.filters.level import LevelFilter, LevelGaits
from rte_ros.safety.filters.wall import WallFilter
from rte_ros.safety.margin import AdaptiveMargin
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
    unsteady: bool = False
    """The robot keeps tipping or lurching, so the guard gives it room to set off."""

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
        escape_model: Callable[[], OutcomeModel] | None = None,
    ) -> None:
        """`escape_model` makes a model of other gaits, for an `Escape` from beside a wall."""
        self.repertoire, self.profile = repertoire, repertoire.robot
        self.model, self.search, self.memory = model, search, memory
        self.episodes = 0
        """How many it has learned from, the remembered ones included."""
        self.hint: dict[str, str] = {}
        """For the operator: what the model makes of the robot. Any thread may read it."""
        self._seed, self._decisions, self._level_gaits = seed, 0, level_gaits
        self._escape_model = escape_model
        self._escape_gait: int | None = None
        self._start_afresh()
        self._plan: Plan | None = None
        self._cost_to_go: CostToGo | None = None
        self._routed_for: object = None
        self._learning_seconds = 0.0
        for observation in memory.observations if memory else ():
            self._observe(observation)

    def learn(self, observation: Observation) -> None:
        """Store an episode and update the model, unless the episode was interrupted."""
        began = time.perf_counter()
        escape_gait, self._escape_gait = self._escape_gait, None
        if observation.ending is Ending.INTERRUPTED:
            return
        if self._escape and escape_gait is not None and observation.gait == NOT_IN_REPERTOIRE:
            self._escape.learn(replace(observation, gait=escape_gait))
        else:
            if self.memory is not None:
                self.memory.append(observation)
            self._observe(observation)
        self._learning_seconds += time.perf_counter() - began

    def plan(self, world: World, goal: Point, tolerance: float, start: Pose) -> Plan | Refusal:
        """Filter the actions and search for the next. Metres and radians, in the world frame."""
        began = time.perf_counter()
        self._margin.stands_at(world, (start.x, start.y))
        cost_to_go = self._route(world, goal, tolerance, (start.x, start.y))
        if reason := cost_to_go.refusal((start.x, start.y)):
            return Refusal(reason, world)
        if escape := self._escape_from(cost_to_go, start):
            (prediction, action), share = escape, ESCAPE_SHARE
        else:
            prediction = self.model.predict()
            self.hint = prediction.hint
            self._decisions += 1
            allowed = self._allowed(prediction, cost_to_go, start)
            seed = self._seed * 1_000_003 + self._decisions
            action, share = self.search.choose(prediction, cost_to_go, start, allowed, seed)
        from_repertoire = prediction.parameters is self.repertoire.parameters
        self._escape_gait = action if escape else None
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
            unsteady=self._margin.wide,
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

    def _route(self, world: World, goal: Point, tolerance: float, start: Point) -> CostToGo:
        """With the widest margin that leaves a way, or else with the robot's own."""
        profiles = self._margin.profiles(world, goal, tolerance, start)
        wanted = (world, goal, tolerance, len(profiles))
        if (
            wanted == self._routed_for
            and self._cost_to_go
            and (self._cost_to_go.profile is self.profile or not self._cost_to_go.refusal(start))
        ):
            return self._cost_to_go
        for profile in profiles:
            # On a large map, two fields at once would double the memory.
            self._cost_to_go = self._plan = None
            self._cost_to_go = CostToGo(
                world, goal, profile, tolerance, whole_episodes=not self.guarded
            )
            if not self._cost_to_go.refusal(start):
                break
        assert self._cost_to_go is not None
        self._routed_for = wanted
        return self._cost_to_go

    def _escape_from(self, route: CostToGo, start: Pose) -> tuple[Prediction, int] | None:
        """A robot that keeps tipping has only the escape's gaits inside its margin."""
        if self._escape is None or not self._margin.wide:
            return None
        keep = route.profile.radius + route.profile.margin - ESCAPE_MARGINS * self.profile.margin
        inside = route.world.clearance(start.x, start.y, keep) < keep
        return self._escape.choose(route.world, start) if inside else None

    def _allowed(self, prediction: Prediction, route: CostToGo, start: Pose) -> Mask:
        allowed = self._failure_filter.allowed(len(prediction.mean))
        if prediction.parameters is self.repertoire.parameters:
            allowed = self._level_filter.narrowed(allowed)
        widening = route.profile.margin - self.profile.margin
        return self._wall_filter.narrowed(allowed, prediction, route.world, start, widening)

    def _start_afresh(self) -> None:
        self._failure_filter, self._wall_filter = FailureFilter(), WallFilter(self.profile)
        self._margin = AdaptiveMargin(self.profile)
        self._escape = Escape(self.profile, self._escape_model) if self._escape_model else None
        self._escape_gait = None
        self._level_filter = LevelFilter(len(self.repertoire), self._level_gaits)

    def _observe(self, observation: Observation) -> None:
        self.episodes += 1
        self.model.observe(observation)
        self._wall_filter.record(observation)
        self._level_filter.record(observation)
        self._margin.record(observation)
        expected = self._plan.motion if self._plan else None
        self._failure_filter.record(observation, expected, self.profile.radius)

"""What the navigator knows at one moment, and shares with the loop that walks the robot."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import Any, Protocol

from rte_ros.gaits.player import Stop
from rte_ros.geometry import BodyPose
from rte_ros.model.limits import FALLEN_TILT
from rte_ros.model.profiles import RobotProfile
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.mission import STUCK_EPISODES, Mission
from rte_ros.navigation.pilot import Refusal
from rte_ros.navigation.readiness import Readiness
from rte_ros.world.clearance import World


class RobotLink(Protocol):
    """Where the navigator's commands go."""

    def walk(self, parameters: Sequence[float]) -> None:
        """Begin one episode of this action."""

    def stop(self, kind: Stop) -> None:
        """End it now."""


class StrideLink(Protocol):
    """The same, for the methods that do not stand between commands."""

    def stride(self, values: Sequence[float]) -> None:
        """Blend into this gait and period, and keep walking."""

    def stop(self, kind: Stop) -> None:
        """Stand or crouch now."""


@dataclass(kw_only=True)
class Situation:
    """The first fields are the navigator's settings. The rest change as it hears and acts."""

    robot: Any
    """A `RobotLink`, or a `StrideLink` for a method that does not stand."""
    profile: RobotProfile
    readiness: Readiness
    goal_tolerance: float
    tilt_limit: float
    give_up_after: int
    give_up_when_stuck: bool
    executor: Executor | None
    on_episode: Callable[[EpisodeReport], None] | None

    mission: Mission = field(default_factory=Mission)
    world: World | None = None
    doubt: str = ""
    """Why the robot must not walk; empty if it may."""
    blocked: Refusal | None = None
    """Why there is no way on, until the world changes."""
    episodes: int = 0
    planning: Future[Any] | None = None
    _learning: list[Future[Any]] = field(default_factory=list)

    def stop(self, kind: Stop | None) -> None:
        """Send this stop, if it is one."""
        if kind is not None:
            self.readiness.at_rest &= kind is not Stop.CROUCH
            self.robot.stop(kind)

    def submit(self, work: Callable[..., Any], *arguments: object) -> Future[Any]:
        """Slow work, for the executor if there is one."""
        if self.executor is not None:
            return self.executor.submit(work, *arguments)
        done: Future[Any] = Future()
        done.set_result(work(*arguments))
        return done

    def learn(self, work: Callable[..., Any], *arguments: object) -> None:
        """As `submit`, for work that nobody waits for. `check_learning` raises its errors."""
        self._learning.append(self.submit(work, *arguments))

    def check_learning(self) -> None:
        """Raise whatever went wrong in the executor."""
        while self._learning and self._learning[0].done():
            self._learning.pop(0).result()

    def drop_plan(self) -> None:
        """A search that is under way was for another situation."""
        if self.planning is not None:
            self.planning.cancel()
            self.planning = None

    def count(self, report: EpisodeReport) -> None:
        """An episode is over."""
        self.episodes = report.number
        if report.waypoint == self.mission.goal:
            self.mission.count_episode(report.end[:2])
        if self.on_episode is not None:
            self.on_episode(report)

    def check_upright(self, pose: BodyPose) -> None:
        """Fail the mission if the robot lies where it cannot stand again."""
        if self.mission.goal is not None and pose.tilt > FALLEN_TILT and self.readiness.at_rest:
            degrees = math.degrees(pose.tilt)
            self.mission.fail(f"the robot has fallen: it rests at {degrees:.0f} degrees")

    def in_mission(self, pose: BodyPose) -> bool:
        """Tick off the waypoints reached, apply the stopping criteria, and say whether to go on."""
        mission = self.mission
        while mission.goal and math.dist(pose[:2], mission.goal) <= self.goal_tolerance:
            mission.arrive()
            self.planning = self.blocked = None
        if mission.goal is not None:
            in_place = mission.episodes_in_place(self.profile.radius / 2)
            if self.give_up_when_stuck and in_place >= STUCK_EPISODES:
                mission.fail(f"the robot is stuck: {in_place} episodes have not moved it")
            elif mission.leg_episodes >= self.give_up_after:
                mission.fail(f"given up after {mission.leg_episodes} episodes")
        return mission.goal is not None and not self.blocked

    def refuse(self, refusal: Refusal) -> None:
        """A waypoint that never had a way fails. One that has lost its way waits for another."""
        if not self.mission.under_way:
            self.mission.fail(refusal.reason)
        elif refusal.world is self.world:
            self.blocked = refusal

"""The RTE loop as a state machine, with no ROS, simulator or clock inside."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from typing import Any, Protocol

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose, Circle, Point
from rte_ros.learning.outcomes import Ending
from rte_ros.navigation.episode import Episode, EpisodeReport
from rte_ros.navigation.mission import (
    GIVE_UP_EPISODES,
    STUCK_EPISODES,
    Mission,
    MissionState,
    Status,
)
from rte_ros.navigation.pilot import Pilot, Plan, Refusal, misplaced
from rte_ros.navigation.readiness import Readiness
from rte_ros.safety.guard import FALLEN_TILT
from rte_ros.world.clearance import World
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.ground import Ground


class RobotLink(Protocol):
    """Where the navigator's commands go."""

    def walk(self, parameters: Sequence[float]) -> None: ...

    def stop(self, kind: Stop) -> None: ...


class Navigator:
    """Walks a robot to its waypoints. Call it from one thread, with times in seconds.

    With a one-thread `executor`, learning and planning run there, and any later call picks up
    the result; so no call waits for a search. Without one, they run inside the call.
    With a `max_pose_delay` in seconds, it stands once poses prove to come later than that.
    """

    def __init__(
        self,
        pilot: Pilot,
        robot: RobotLink,
        *,
        goal_tolerance: float | None = None,
        give_up_after: int = GIVE_UP_EPISODES,
        give_up_when_stuck: bool = True,
        unknown_is_free: bool = False,
        max_pose_delay: float | None = None,
        executor: Executor | None = None,
        on_episode: Callable[[EpisodeReport], None] | None = None,
    ) -> None:
        self.goal_tolerance = goal_tolerance or pilot.profile.goal_tolerance
        self.plan: Plan | None = None
        """The one being walked, or the last."""
        self._pilot, self._robot, self._profile = pilot, robot, pilot.profile
        self._give_up_after, self._give_up_when_stuck = give_up_after, give_up_when_stuck
        self._executor, self._on_episode = executor, on_episode
        self._ground = Ground(self._profile.radius, unknown_is_free=unknown_is_free)
        self._mission, self._readiness = Mission(), Readiness(max_pose_delay)
        self._world: World | None = None
        self._episode: Episode | None = None
        self._episodes = 0
        self._pace = self._profile.episode_seconds
        self._planning: Future[Plan | Refusal] | None = None
        self._learning: list[Future[None]] = []
        self._blocked: Refusal | None = None
        self._reason = ""

    @property
    def waypoints(self) -> tuple[Point, ...]:
        return tuple(self._mission.waypoints)

    @property
    def status(self) -> Status:
        mission = self._mission
        state, reason = self._state_and_reason()
        return Status(
            state=state,
            reason=reason,
            waypoints=len(mission.waypoints),
            reached=mission.reached,
            episodes=mission.episodes,
        )

    @property
    def in_hand(self) -> bool:
        """The mission is being pursued, or the robot stands on its only waypoint."""
        mission, pose, late = self._mission, self._readiness.pose, self._readiness.late
        if mission.goal is not None:
            return not (late and late.doubt)
        if pose is None or not len(mission.waypoints) == mission.reached == 1:
            return False
        return math.dist(pose[:2], mission.waypoints[0]) <= self.goal_tolerance

    def set_map(self, grid: OccupancyMap, now: float) -> None:
        self._ground.set_map(grid)
        self._renew_world(now)

    def set_obstacles(self, circles: Sequence[Circle], now: float) -> None:
        """Tracked round obstacles, on top of the map."""
        if tuple(circles) != self._ground.circles:
            self._ground.circles = tuple(circles)
            self._renew_world(now)

    def set_route(self, waypoints: Sequence[Point], now: float) -> None:
        """Replace the mission. No waypoints cancels it."""
        self._mission, self._blocked = Mission(waypoints), None
        if self._readiness.late and waypoints:
            self._readiness.late.forget()
        self._interrupt(now)
        self.tick(now)

    def add_waypoint(self, waypoint: Point, now: float) -> None:
        if self._mission.goal is None:
            self.set_route([waypoint], now)
        else:
            self._mission.waypoints.append(waypoint)
            self.tick(now)

    def set_estop(self, halted: bool, now: float) -> None:
        self._readiness.estop = halted
        self.tick(now)

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """A pose that can be trusted. It ends any loss of tracking."""
        self._readiness.on_pose(pose, now)
        if self._episode is not None:
            self._send(self._episode.on_pose(pose, now))
        self.tick(now)

    def on_tracking_lost(self, reason: str, now: float) -> None:
        self._readiness.lost = reason
        self.tick(now)

    def on_moved(self, now: float) -> None:
        """The pose jumped for good: someone moved the robot. Call it before the new pose."""
        self._interrupt(now)

    def on_robot_state(self, state: GaitState, now: float) -> None:
        repeated = state is self._readiness.robot_state
        self._readiness.on_robot_state(state, now)
        if self._episode is not None:
            self._episode.on_state(state, now)
            if state is GaitState.WALKING and not repeated:
                # A stop can overtake the command that it was meant to end.
                self._send(self._episode.stop)
        elif state is GaitState.WALKING and not repeated and self._mission.goal is not None:
            self._send(Stop.STAND)
        self.tick(now)

    def forget(self) -> Future[None]:
        """Drop all that was learned, as after a repair."""
        return self._submit(self._pilot.forget)

    def tick(self, now: float) -> None:
        """Call at 10 Hz or more, so that silence is noticed."""
        self._reason = self._readiness.doubt(now)
        if self._reason or (self._readiness.late and self._readiness.late.unseen(now)):
            self._interrupt(now)
        if self._episode is not None:
            self._watch_episode(self._episode, now)
        while self._learning and self._learning[0].done():
            self._learning.pop(0).result()
        pose = self._readiness.pose
        if pose and self._readiness.at_rest and self._ground.stand_at(pose[:2]):
            self._world, self._blocked, self._planning = self._ground.world(), None, None
        self._check_waypoints(now)
        if self._episode is None:
            self._go_on(now)

    def _renew_world(self, now: float) -> None:
        world = self._ground.world()
        self._world, self._blocked = world, None
        if self._episode is not None and world is not None:
            self._episode.path_guard.world = world
            if self._episode.path_guard.too_close():
                self._send(self._episode.end(Ending.OBSTACLE, now))
        self.tick(now)

    def _check_waypoints(self, now: float) -> None:
        mission = self._mission
        while self._world is not None and mission.goal and mission.checked < len(mission.waypoints):
            if cause := misplaced(self._world, mission.waypoints[mission.checked]):
                mission.fail(cause, mission.checked)
                self._interrupt(now)
            mission.checked += 1

    def _watch_episode(self, episode: Episode, now: float) -> None:
        if episode.overdue(now):
            self._interrupt(now)
        elif not (episode.standing and (self._reason or self._readiness.at_rest)):
            return
        self._episode, self._pace = None, episode.pace
        self._readiness.unanswered = not episode.answered
        if not episode.answered:
            return
        self._episodes += 1
        report = episode.report(self._episodes)
        if report.waypoint == self._mission.goal:
            self._mission.count_episode(report.end[:2])
        self._learning.append(self._submit(self._pilot.learn, report.observation))
        if self._on_episode is not None:
            self._on_episode(report)

    def _go_on(self, now: float) -> None:
        mission, pose, world = self._mission, self._readiness.pose, self._world
        if mission.goal is None or self._reason or pose is None:
            return
        if pose.tilt > FALLEN_TILT and self._readiness.at_rest:
            mission.fail(f"the robot has fallen: it rests at {math.degrees(pose.tilt):.0f} degrees")
        if world is None or not self._readiness.at_rest:
            self._planning = None
            return
        while mission.goal and math.dist(pose[:2], mission.goal) <= self.goal_tolerance:
            mission.arrive()
            self._planning = self._blocked = None
        self._give_up_if_hopeless()
        if mission.goal is None or self._blocked:
            return
        if self._planning is None:
            self._planning = self._submit(
                self._pilot.plan, world, mission.goal, self.goal_tolerance, pose.planar
            )
        if self._planning.done():
            result, self._planning = self._planning.result(), None
            self._follow(result, world, pose, now)

    def _give_up_if_hopeless(self) -> None:
        mission = self._mission
        if mission.goal is None:
            return
        in_place = mission.episodes_in_place(self._profile.radius / 2)
        if self._give_up_when_stuck and in_place >= STUCK_EPISODES:
            mission.fail(f"the robot is stuck: {in_place} episodes have not moved it")
        elif mission.leg_episodes >= self._give_up_after:
            mission.fail(f"given up after {mission.leg_episodes} episodes")

    def _follow(self, result: Plan | Refusal, world: World, pose: BodyPose, now: float) -> None:
        if isinstance(result, Refusal):
            if not self._mission.under_way:
                self._mission.fail(result.reason)
            elif result.world is world:
                self._blocked = result
        elif math.dist(result.start[:2], pose[:2]) < self._profile.margin:
            self.plan, self._mission.under_way = result, True
            self._episode = Episode(result, self._profile, world, pose, now, self._pace)
            self._robot.walk(result.parameters)

    def _interrupt(self, now: float) -> None:
        if self._planning is not None:
            self._planning.cancel()
            self._planning = None
        if self._episode is not None:
            self._send(self._episode.end(Ending.INTERRUPTED, now))

    def _send(self, stop: Stop | None) -> None:
        if stop is not None:
            self._readiness.at_rest &= stop is not Stop.CROUCH
            self._robot.stop(stop)

    def _submit(self, work: Callable[..., Any], *arguments: object) -> Future[Any]:
        if self._executor is not None:
            return self._executor.submit(work, *arguments)
        done: Future[Any] = Future()
        done.set_result(work(*arguments))
        return done

    def _state_and_reason(self) -> tuple[MissionState, str]:
        mission = self._mission
        if self._readiness.halted:
            return MissionState.HALTED, self._reason
        if mission.failure:
            return MissionState.FAILED, mission.failure
        if mission.goal is None:
            state = MissionState.REACHED if mission.waypoints else MissionState.IDLE
            return state, self._reason
        if self._reason or self._world is None:
            return MissionState.WAITING, self._reason or "no map yet"
        if self._blocked:
            return MissionState.WAITING, f"the way is blocked: {self._blocked.reason}"
        if self._readiness.unanswered:
            return MissionState.WAITING, "the robot did not take the last gait command"
        if not mission.under_way and not mission.episodes:
            return MissionState.WAITING, "planning"
        stuck = mission.seems_stuck(self._profile.radius / 2)
        return MissionState.WALKING, "the robot seems stuck; trying other gaits" if stuck else ""

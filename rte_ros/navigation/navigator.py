"""The navigator: a state machine with no ROS, simulator or clock inside."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future

from rte_ros.errors import InputError
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose, Circle, Point
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.mission import GIVE_UP_EPISODES, Mission, MissionState, Status
from rte_ros.navigation.pilot import Pilot, Plan, misplaced
from rte_ros.navigation.readiness import Readiness
from rte_ros.navigation.rte import RteLoop
from rte_ros.navigation.situation import RobotLink, Situation, StrideLink
from rte_ros.navigation.stride.loop import StrideLoop
from rte_ros.navigation.stride.pilot import ContinuousPilot, StridePlan, Velocity
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.ground import Ground


class Navigator:
    """Walks a robot to its waypoints. Call it from one thread, with times in seconds.

    With a one-thread `executor`, learning and planning run there, and any later call picks up
    the result; so no call waits for a search. Without one, they run inside the call.
    With a `max_pose_delay` in seconds, it stands once poses prove to come later than that.
    The guard crouches the robot before it passes `tilt_limit`, in radians.
    """

    def __init__(
        self,
        pilot: Pilot | ContinuousPilot,
        robot: RobotLink | StrideLink,
        *,
        goal_tolerance: float | None = None,
        give_up_after: int = GIVE_UP_EPISODES,
        give_up_when_stuck: bool = True,
        unknown_is_free: bool = False,
        max_pose_delay: float | None = None,
        tilt_limit: float | None = None,
        executor: Executor | None = None,
        on_episode: Callable[[EpisodeReport], None] | None = None,
    ) -> None:
        self._pilot, self._readiness = pilot, Readiness(max_pose_delay)
        self._ground = Ground(pilot.profile.radius, unknown_is_free=unknown_is_free)
        self._situation = Situation(
            robot=robot,
            profile=pilot.profile,
            readiness=self._readiness,
            goal_tolerance=goal_tolerance or pilot.profile.goal_tolerance,
            tilt_limit=tilt_limit or pilot.tilt_limit,
            give_up_after=give_up_after,
            give_up_when_stuck=give_up_when_stuck,
            executor=executor,
            on_episode=on_episode,
        )
        self._loop = (
            RteLoop(pilot, self._situation)
            if isinstance(pilot, Pilot)
            else StrideLoop(pilot, self._situation)
        )

    @property
    def goal_tolerance(self) -> float:
        """A waypoint is reached within this distance."""
        return self._situation.goal_tolerance

    @goal_tolerance.setter
    def goal_tolerance(self, distance: float) -> None:
        self._situation.goal_tolerance = distance

    @property
    def plan(self) -> Plan | StridePlan | None:
        """The one being walked, or the last."""
        return self._loop.plan

    @property
    def waypoints(self) -> tuple[Point, ...]:
        """All of this mission's, the reached ones included."""
        return tuple(self._situation.mission.waypoints)

    @property
    def status(self) -> Status:
        """The mission's state, with its reason and its progress."""
        mission = self._situation.mission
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
        mission, pose, late = self._situation.mission, self._readiness.pose, self._readiness.late
        if mission.goal is not None:
            return not (late and late.doubt)
        if pose is None or not len(mission.waypoints) == mission.reached == 1:
            return False
        return math.dist(pose[:2], mission.waypoints[0]) <= self.goal_tolerance

    def set_map(self, grid: OccupancyMap, now: float) -> None:
        """It may change during a mission."""
        self._ground.set_map(grid)
        self._renew_world(now)

    def set_obstacles(self, circles: Sequence[Circle], now: float) -> None:
        """Tracked round obstacles, on top of the map."""
        if tuple(circles) != self._ground.circles:
            self._ground.circles = tuple(circles)
            self._renew_world(now)

    def set_route(self, waypoints: Sequence[Point], now: float) -> None:
        """Replace the mission. No waypoints cancels it."""
        self._situation.mission, self._situation.blocked = Mission(waypoints), None
        if self._readiness.late and waypoints:
            self._readiness.late.forget()
        self._loop.on_route(now)
        self.tick(now)

    def add_waypoint(self, waypoint: Point, now: float) -> None:
        """At the end of the mission, or as a new one if that is over."""
        if self._situation.mission.goal is None:
            self.set_route([waypoint], now)
        else:
            self._situation.mission.waypoints.append(waypoint)
            self.tick(now)

    def set_velocity(self, ahead: float, left: float, turn: float, now: float) -> None:
        """Follow these m/s and rad/s in place of the mission, for as long as they keep coming."""
        if not isinstance(self._loop, StrideLoop) or not getattr(self._pilot, "follows", False):
            raise InputError("only the stride method follows a velocity")
        if not all(map(math.isfinite, (ahead, left, turn))):
            raise InputError("the velocity is not finite")
        if any((ahead, turn)) and self._situation.mission.waypoints:
            self._situation.mission, self._situation.blocked = Mission(), None
            self._situation.drop_plan()
        self._loop.set_velocity(Velocity(ahead, turn), now)
        self.tick(now)

    def set_estop(self, halted: bool, now: float) -> None:
        """The mission waits while the robot is halted."""
        self._readiness.estop = halted
        self.tick(now)

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """A pose that can be trusted. It ends any loss of tracking."""
        self._readiness.on_pose(pose, now)
        self._loop.on_pose(pose, now)
        self.tick(now)

    def on_tracking_lost(self, reason: str, now: float) -> None:
        """The robot stands until the next pose."""
        self._readiness.lost = reason
        self.tick(now)

    def on_moved(self, now: float) -> None:
        """The pose jumped for good: someone moved the robot. Call it before the new pose."""
        self._loop.interrupt(now)

    def on_robot_state(self, state: GaitState, now: float) -> None:
        """Call on each change, and at 10 Hz."""
        began_walking = state is GaitState.WALKING and state is not self._readiness.robot_state
        self._readiness.on_robot_state(state, now)
        self._loop.on_state(state, began_walking, now)
        self.tick(now)

    def forget(self) -> Future[None]:
        """Drop all that was learned, as after a repair."""
        return self._situation.submit(self._pilot.forget)

    def tick(self, now: float) -> None:
        """Call at 10 Hz or more, so that silence is noticed."""
        situation, readiness = self._situation, self._readiness
        situation.doubt = readiness.doubt(now)
        if situation.doubt or (readiness.late and readiness.late.unseen(now)):
            self._loop.interrupt(now)
        situation.check_learning()
        if readiness.pose and readiness.at_rest and self._ground.stand_at(readiness.pose[:2]):
            situation.world, situation.blocked, situation.planning = (
                self._ground.world(),
                None,
                None,
            )
        self._check_waypoints(now)
        self._loop.tick(now)

    def _renew_world(self, now: float) -> None:
        world = self._ground.world()
        self._situation.world, self._situation.blocked = world, None
        if world is not None:
            self._loop.on_world(world, now)
        self.tick(now)

    def _check_waypoints(self, now: float) -> None:
        mission, world = self._situation.mission, self._situation.world
        while world is not None and mission.goal and mission.checked < len(mission.waypoints):
            if cause := misplaced(world, mission.waypoints[mission.checked]):
                mission.fail(cause, mission.checked)
                self._loop.interrupt(now)
            mission.checked += 1

    def _state_and_reason(self) -> tuple[MissionState, str]:
        situation = self._situation
        mission, doubt = situation.mission, situation.doubt
        if self._readiness.halted:
            return MissionState.HALTED, doubt
        if mission.failure:
            return MissionState.FAILED, mission.failure
        pause = self.plan.reason if isinstance(self.plan, StridePlan) else ""
        if isinstance(self._loop, StrideLoop) and self._loop.velocity:
            pause = doubt or (pause if situation.world else "no map yet")
            return MissionState.WAITING if pause else MissionState.WALKING, pause or "on cmd_vel"
        if mission.goal is None:
            return MissionState.REACHED if mission.waypoints else MissionState.IDLE, doubt
        if doubt or situation.world is None:
            return MissionState.WAITING, doubt or "no map yet"
        if situation.blocked:
            return MissionState.WAITING, f"the way is blocked: {situation.blocked.reason}"
        if self._readiness.unanswered:
            return MissionState.WAITING, "the robot did not take the last gait command"
        if not mission.under_way and not mission.episodes:
            return MissionState.WAITING, "planning"
        stuck = mission.seems_stuck(situation.profile.radius / 2)
        return MissionState.WALKING, "the robot seems stuck; trying other gaits" if stuck else pause

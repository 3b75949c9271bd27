"""The RTE loop for a robot that does not stand: guard every pose, and replan as it walks."""

import math
from concurrent.futures import wait
from typing import Any

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose, Point, Pose, compose, relative
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.navigation.episode import ANSWER_SECONDS, EpisodeReport
from rte_ros.navigation.pilot import Refusal
from rte_ros.navigation.situation import Situation
from rte_ros.navigation.stride.observer import LONGEST_DELAY, Sample
from rte_ros.navigation.stride.pilot import ContinuousPilot, StridePlan, Velocity
from rte_ros.navigation.stride.walk import Walk
from rte_ros.world.clearance import World

REPLAN_SECONDS = 0.12
VELOCITY_SECONDS = 0.5
"""A velocity that is not repeated within this time has been withdrawn."""
_WAIT_SECONDS = 0.015
"""Of wall time. A usual decision is over by then, and is sent without waiting for the next pose."""
_STALE_SECONDS = 0.3
_BRAKING_SECONDS = 0.3
"""At the last waypoint it steps in place for so long, in case another follows."""


class StrideLoop:
    """For the counts and reports that go by episodes, an episode is each 3 s begun."""

    def __init__(self, pilot: ContinuousPilot, situation: Situation) -> None:
        self.plan: StridePlan | None = None
        self._pilot, self._situation = pilot, situation
        self._walk: Walk | None = None
        self._velocity: tuple[Velocity, float] | None = None
        self._planned_at = self._braking_until = -math.inf
        self._episode: _Episode | None = None

    @property
    def velocity(self) -> Velocity | None:
        """The one that is being followed in place of a mission."""
        return self._velocity[0] if self._velocity else None

    def set_velocity(self, velocity: Velocity, now: float) -> None:
        """Follow it, for as long as it keeps coming. All zeros stand the robot."""
        self._velocity = (velocity, now) if any(velocity) else None

    def tick(self, now: float) -> None:
        """Do whatever is due."""
        situation, walk = self._situation, self._walk
        if self._velocity and abs(now - self._velocity[1]) > VELOCITY_SECONDS:
            self._velocity = None
        if walk is not None and not walk.answered and now - walk.began > ANSWER_SECONDS:
            situation.readiness.unanswered = True
            self.interrupt(now)
            self._walk = walk = None
        if walk is not None and walk.over and (situation.doubt or situation.readiness.at_rest):
            blocked = walk.ending is Ending.OBSTACLE
            situation.learn(self._pilot.stood, walk.take_samples(), walk.tipped, blocked)
            self._walk = walk = None
        pose, world = situation.readiness.pose, situation.world
        if situation.doubt or pose is None or world is None:
            return
        situation.check_upright(pose)
        aim = self._aim(pose, now)
        if aim is None:
            self._brake(now)
        elif situation.readiness.at_rest if walk is None else walk.stop is None:
            self._replan(aim, pose, world, now)

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """Each pose goes to the guard, and is kept for the next decision."""
        if self._walk is not None:
            self._stop(self._walk.on_pose(pose, now))

    def on_state(self, state: GaitState, began_walking: bool, now: float) -> None:
        """A stop can overtake the command that it was meant to end, so it is sent again."""
        if self._walk is not None:
            self._stop(self._walk.on_state(state))
        if began_walking and (self._walk or self._situation.mission.goal):
            self._stop(self._walk.stop if self._walk else Stop.STAND)

    def on_world(self, world: World, now: float) -> None:
        """The map or an obstacle has changed."""
        if self._walk is not None:
            self._stop(self._walk.on_world(world))

    def on_route(self, now: float) -> None:
        """A new route needs no stop. A cancelled one does."""
        self._situation.drop_plan()
        self._velocity, self._planned_at = None, -math.inf
        if self._situation.mission.goal is None:
            self._braking_until = -math.inf

    def interrupt(self, now: float) -> None:
        """Stand, and learn nothing from the last poses."""
        self._situation.drop_plan()
        if self._walk is not None:
            self._stop(self._walk.end(Ending.INTERRUPTED))

    def _aim(self, pose: BodyPose, now: float) -> Point | Velocity | None:
        situation, episode = self._situation, self._episode
        goal = situation.mission.goal
        arrived = goal is not None and math.dist(pose[:2], goal) <= situation.goal_tolerance
        if episode is not None:
            due = now - episode.began >= situation.profile.episode_seconds - 1e-9
            if due or arrived or episode.goal != goal:
                self._episode = None
                situation.count(episode.report(situation.episodes + 1, pose, now, arrived))
        if self._velocity is not None:
            return self._velocity[0]
        if arrived:
            self._planned_at, self._braking_until = -math.inf, now + _BRAKING_SECONDS
        if not situation.in_mission(pose):
            return None
        if self._episode is None and situation.mission.goal is not None:
            self._episode = _Episode(situation.mission.goal, pose.planar, now)
        return situation.mission.goal

    def _brake(self, now: float) -> None:
        self._situation.drop_plan()
        if self._walk is None or self._walk.stop is not None or self.plan is None:
            return
        if now >= self._braking_until:
            self._stop(self._walk.end(Ending.ARRIVED))
        elif now - self._planned_at >= REPLAN_SECONDS and (action := self.plan.action):
            still = action._replace(drive=0.0, turn=0.0, velocity=(0.0, 0.0, 0.0))
            self._walk.action, self._planned_at = still, now
            self._situation.robot.stride(self.plan.in_place)

    def _replan(self, aim: Point | Velocity, pose: BodyPose, world: World, now: float) -> None:
        situation = self._situation
        if situation.planning is None:
            samples = self._walk.samples if self._walk else [Sample(now, pose, None)]
            if abs(now - self._planned_at) < REPLAN_SECONDS - 1e-9 or not samples:
                return
            samples = self._walk.take_samples() if self._walk else samples
            work: tuple[Any, ...] = (
                self._pilot.plan,
                world,
                aim,
                situation.goal_tolerance,
                samples,
            )
            situation.planning, self._planned_at = situation.submit(*work), now
            if situation.executor is not None:
                wait([situation.planning], _WAIT_SECONDS)
        if not situation.planning.done():
            return
        plan, situation.planning = situation.planning.result(), None
        if isinstance(plan, Refusal):
            situation.refuse(plan)
        elif now - self._planned_at <= _STALE_SECONDS:
            self._follow(plan, pose, world, now)

    def _follow(self, plan: StridePlan, pose: BodyPose, world: World, now: float) -> None:
        situation = self._situation
        self.plan, situation.mission.under_way = plan, True
        if self._episode is not None:
            self._episode.add(plan, now)
        if plan.action is None or (plan.delay > LONGEST_DELAY and situation.readiness.late):
            # From standing, the check for late poses can measure the delay and name it.
            self.interrupt(now)
            return
        if self._walk is None:
            self._walk = Walk(situation.profile, situation.tilt_limit, world, pose, now)
        self._walk.action, self._walk.stopping_guard.delay = plan.action, plan.delay
        situation.robot.stride(plan.parameters)

    def _stop(self, stop: Stop | None) -> None:
        if stop is not None:
            self._situation.drop_plan()
            self._situation.stop(stop)
            if self._episode is not None and self._walk is not None:
                self._episode.note(self._walk.ending)


class _Episode:
    """Three seconds of walking, for the report."""

    def __init__(self, goal: Point, start: Pose, now: float) -> None:
        self.goal, self.began, self._start = goal, now, start
        self._ending, self._predicted, self._time = Ending.COMPLETE, start, now
        self._plan: StridePlan | None = None
        self._seconds: list[float] = []

    def add(self, plan: StridePlan | None, now: float) -> None:
        """Predict the motion up to `now` seconds, and go on with this plan."""
        if self._plan is not None:
            seconds = min(now - self._time, _STALE_SECONDS)
            motion = Pose(*(seconds * rate for rate in self._plan.motion))
            self._predicted = compose(self._predicted, motion)
        if plan is not None:
            self._plan, self._time = plan, now
            self._seconds.append(plan.seconds)

    def note(self, ending: Ending) -> None:
        """The robot was stopped. A crouch outweighs any later stop."""
        self._ending = self._ending if self._ending is Ending.TIPPED else ending

    def report(self, number: int, end: BodyPose, now: float, arrived: bool) -> EpisodeReport:
        """What happened, now that it has ended at this pose."""
        self.add(None, now)
        action, uneventful = self._plan and self._plan.action, self._ending is Ending.COMPLETE
        return EpisodeReport(
            number=number,
            waypoint=self.goal,
            start=self._start,
            end=end.planar,
            predicted=self._predicted,
            observation=Observation(
                gait=action.gait if action else -1,
                parameters=self._plan.parameters if self._plan else (),
                outcome=relative(self._start, end.planar),
                ending=Ending.ARRIVED if arrived and uneventful else self._ending,
            ),
            decision_seconds=max(self._seconds, default=0.0),
        )

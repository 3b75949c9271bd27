"""One simulated mission in one process, counted the same way for every method."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from rte_ros.errors import InputError
from rte_ros.experiments.paper_rules import under_paper_rules
from rte_ros.experiments.recovery import RecoveryTimer
from rte_ros.experiments.result import KEPT_EPISODES, EpisodeRecord, MissionResult, TargetResult
from rte_ros.experiments.settings import MissionSettings, arena_of, faults_of, gaits_of
from rte_ros.experiments.stop_counter import StopCounter
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose, Point, Pose
from rte_ros.learning.outcomes import REGION_90, Ending
from rte_ros.methods import default_servo_model, make_pilot
from rte_ros.model.limits import FALLEN_TILT, OVERTURNED_TILT, START_RADII
from rte_ros.model.profiles import EPISODE_SECONDS
from rte_ros.model.rules import PAPER, physics_under
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.mission import GIVE_UP_EPISODES, MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.pilot import Pilot, Plan
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.simulation.factory import make_robot
from rte_ros.simulation.robot import SimulatedRobot
from rte_ros.simulation.sensing import PoseSensor
from rte_ros.world.arenas import Arena
from rte_ros.world.clearance import World
from rte_ros.world.targets import random_targets
from rte_ros.world.waypoints import MAX_WAYPOINTS

__all__ = ["EpisodeRecord", "MissionResult", "MissionSettings", "TargetResult", "run_mission"]

OnEpisode = Callable[[EpisodeRecord], None]
OnStep = Callable[[SimulatedRobot], None]
_TRAIL_EVERY = 10
_MOST_RIGHTINGS = 10
"""In one episode, as the authors have it. A robot that still falls cannot stand at all."""
_CARRY_SECONDS = 2.0
"""For a robot that was carried to settle, and for the latest poses to show it."""


def run_mission(
    settings: MissionSettings, on_episode: OnEpisode | None = None, on_step: OnStep | None = None
) -> MissionResult:
    """Walks to each target in turn. The callbacks follow each episode and each control period."""
    arena = arena_of(settings)
    count = settings.targets
    if settings.duration:
        count = min(math.ceil(settings.duration), MAX_WAYPOINTS)  # Each takes over a second.
    targets = settings.waypoints or random_targets(arena, count, settings.seed)
    pilot = make_pilot(
        settings.method,
        robot=settings.robot,
        repertoire=gaits_of(settings),
        memory_file=settings.memory_file,
        seed=settings.seed,
        threads=settings.threads,
        search_seconds=settings.search_seconds,
        iterations=settings.iterations,
        learner=settings.learner,
        search=settings.search,
        atlas_without=settings.atlas_without.replace(",", " ").split(),
        speed_limit=settings.speed_limit,
        load_limit=settings.load_limit or LOAD_LIMIT,
        tripod=(settings.tripod_period, settings.tripod_lift),
    )
    if settings.rules == PAPER and isinstance(pilot, Pilot):
        pilot = under_paper_rules(pilot, settings.seed)
    with closing(pilot), closing(_robot(settings, pilot, arena)) as robot:
        run = _Run(settings, arena, pilot, robot, on_episode, on_step)
        for target in targets:
            run.walk_to(target)
            if settings.duration and (run.fallen or run.now >= settings.duration):
                break
        run.finish()
        run.result.hint = pilot.hint
        if isinstance(pilot, Pilot):
            prediction = pilot.model.predict()
            run.result.learned, run.result.hint = prediction.mean, prediction.hint
    return run.result


def _robot(
    settings: MissionSettings, pilot: Pilot | ContinuousPilot, arena: Arena
) -> SimulatedRobot:
    if pilot.profile.name != arena.robot.name:
        cause = f"these gaits are for the {pilot.profile.name} robot, not the {settings.robot}"
        raise InputError(cause, source=settings.repertoire_file)
    signs = np.random.default_rng([settings.seed, 2]).choice([-1, 1], 3)
    mass, friction, strength = (1 + settings.physics_error * signs).tolist()
    usual = None if settings.rules == PAPER else default_servo_model(settings.method)
    return make_robot(
        pilot.profile,
        damage=faults_of(settings),
        terrain=settings.terrain,
        grid=arena.map,
        start=arena.start,
        seed=settings.seed,
        physics=replace(
            physics_under(settings.rules, settings.engine, settings.servo_model or usual),
            mass=mass,
            friction=friction * (settings.friction or 1.0),
            strength=strength * (settings.servo_strength or 1.0),
        ),
    )


class _Run:
    """Joins a navigator to a simulated robot. Only poses and gait states pass between them."""

    def __init__(
        self,
        settings: MissionSettings,
        arena: Arena,
        pilot: Pilot | ContinuousPilot,
        robot: SimulatedRobot,
        on_episode: OnEpisode | None,
        on_step: OnStep | None,
    ) -> None:
        self.result = MissionResult(arena=arena, rules=settings.rules)
        self.fallen, self._helped = False, settings.rules == PAPER
        self._robot, self._on_episode, self._on_step = robot, on_episode, on_step
        self._steps = self._walked = self._rightings = 0
        self._stands, self._touched = isinstance(pilot, Pilot), False
        self._state: GaitState | None = None
        self._sensor = PoseSensor(
            period=robot.period,
            noise=settings.pose_noise,
            delay=settings.pose_delay,
            seed=settings.seed,
        )
        self._flawless = not (settings.pose_noise or settings.pose_delay)
        self._allowed = settings.give_up_after or GIVE_UP_EPISODES
        self._faults = robot.faults
        self._recovery = RecoveryTimer(robot.pose[:2], _TRAIL_EVERY * robot.period)
        self._link = StopCounter(robot, self.result.stops, self._stands, lambda: self._navigator)
        self._navigator: Navigator = Navigator(
            pilot,
            self._link,
            give_up_after=self._allowed,
            goal_tolerance=arena.goal_tolerance,
            give_up_when_stuck=False,
            on_episode=self._record,
        )
        self._navigator.set_map(arena.map, 0.0)

    @property
    def now(self) -> float:
        """Simulated seconds since the mission began."""
        return self._steps * self._robot.period

    def finish(self) -> None:
        """Fill in what is known only at the end."""
        result = self.result
        result.seconds, result.recovery_seconds = round(self.now, 6), self._recovery.seconds()
        result.servo_load = float(self._robot.servo_loads.max())
        result.unlisted_contacts += self._touched

    def walk_to(self, target: Point) -> None:
        """Until the target is reached or given up, or the robot falls."""
        robot, tolerance = self._robot, self._navigator.goal_tolerance
        self._walked, began, arrived = 0, self._steps, self._steps
        self.result.trail_starts.append(len(self.result.trail))
        self._navigator.set_route([target], self.now)
        while not self.fallen and not self._over():
            if math.dist(robot.pose[:2], target) > tolerance:
                arrived = self._steps + 1
            self._step()
        seconds = round((arrived - began) * robot.period, 6)
        episodes = self._walked if self._stands else math.ceil(seconds / EPISODE_SECONDS)
        status = self._navigator.status
        reached = not self.fallen and status.state is MissionState.REACHED
        self.result.targets.append(
            TargetResult(
                x=float(target[0]),
                y=float(target[1]),
                reached=reached,
                episodes=episodes if reached else self._allowed,
                seconds=seconds if reached else self._allowed * EPISODE_SECONDS,
                reason="the robot fell" if self.fallen else status.reason,
            )
        )
        if self._helped and not reached and self._walked >= self._allowed:
            self._carry_to(target)

    def _carry_to(self, target: Point) -> None:
        """As the authors do after a miss, if it can stand there. It faces as at the start."""
        arena = self.result.arena
        if World(arena.map).clearance(*target) < START_RADII * arena.robot.radius:
            return
        self._robot.put(Pose(*target, arena.start.yaw))
        self._navigator.on_moved(self.now)
        for _ in range(round(_CARRY_SECONDS / self._robot.period)):
            self._step()
        self._touched = self._robot.touched = False

    @property
    def _keeping(self) -> bool:
        return self._stands or len(self.result.episodes) < KEPT_EPISODES

    def _over(self) -> bool:
        ready = self._robot.state is GaitState.IDLE or not self._stands
        return ready and self._navigator.status.state in (
            MissionState.REACHED,
            MissionState.FAILED,
        )

    def _step(self) -> None:
        robot, navigator = self._robot, self._navigator
        self._report_state()
        robot.step()
        if robot.faults != self._faults:
            if set(robot.faults) - set(self._faults):
                self._recovery.fault(self.now)
            self._faults = robot.faults
        self._steps += 1
        self._touched |= robot.touched
        resting = robot.state is GaitState.IDLE
        if robot.pose.tilt > (FALLEN_TILT if resting else OVERTURNED_TILT):
            self._fall()
        self._report_state()
        navigator.on_pose(self._sensed(), self.now)
        if self._steps % _TRAIL_EVERY == 0:
            self._recovery.add(robot.pose[:2], self._link.crouching)
            if self._keeping:
                self.result.trail.append((robot.pose.x, robot.pose.y))
        if self._on_step is not None:
            self._on_step(robot)

    def _fall(self) -> None:
        self.result.falls += 1
        self.fallen = not self._helped or self._rightings == _MOST_RIGHTINGS
        if not self.fallen:
            self._rightings += 1
            self._robot.put(self._robot.pose.planar)

    def _report_state(self) -> None:
        state = self._robot.state
        if state is not self._state or self._steps % _TRAIL_EVERY == 0:
            self._state = state
            self._navigator.on_robot_state(state, self.now)

    def _sensed(self) -> BodyPose:
        robot = self._robot
        if self._flawless:
            return robot.pose
        reading = self._sensor.read((robot.pose.x, robot.pose.y, 0.0), robot.pose.quaternion)
        assert reading is not None
        return BodyPose.from_quaternion(*reading[0][:2], reading[1])

    def _record(self, report: EpisodeReport) -> None:
        plan = self._navigator.plan
        within_region = False
        if isinstance(plan, Plan):
            miss = np.subtract(report.observation.outcome, plan.prediction.mean[plan.action])[:2]
            spread = np.maximum(plan.prediction.spread[plan.action, :2], 1e-9)
            within_region = bool(np.sum((miss / spread) ** 2) <= REGION_90)
        record = EpisodeRecord(
            target=len(self.result.targets),
            report=report,
            contact=self._touched,
            within_region=within_region,
        )
        self._touched = self._robot.touched = False
        self._walked, self._rightings = self._walked + 1, 0
        self.result.decision_seconds.append(report.decision_seconds)
        if self._stands:
            self.result.stops.guard_stops += report.observation.ending is Ending.OBSTACLE
        if self._keeping:
            self.result.episodes.append(record)
        else:
            self.result.unlisted_contacts += record.contact
        if self._on_episode is not None:
            self._on_episode(record)

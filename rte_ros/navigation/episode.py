"""One episode, from the command until the robot stands again."""

from dataclasses import dataclass

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose, Point, Pose, compose
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.learning.recorder import Recorder
from rte_ros.model.profiles import RobotProfile
from rte_ros.navigation.pilot import Plan
from rte_ros.safety.guard import PathGuard, TiltGuard, may_sprawl
from rte_ros.world.clearance import World

ANSWER_SECONDS = 1.5
"""A robot that has not begun to walk by then did not get the command."""
_OVERDUE_EPISODES = 3
_PACE_TOLERANCE = 0.15


@dataclass(frozen=True, kw_only=True)
class EpisodeReport:
    """Poses are in the world frame."""

    number: int
    """Counted from 1 since the navigator was made."""
    waypoint: Point
    start: Pose
    end: Pose
    predicted: Pose
    observation: Observation
    decision_seconds: float


class Episode:
    """Carries out one plan: records its poses and guards it. Times are in seconds."""

    def __init__(
        self,
        plan: Plan,
        profile: RobotProfile,
        tilt_limit: float,
        world: World,
        start: BodyPose,
        now: float,
        pace: float,
    ) -> None:
        """`pace` is how long this robot's last unstopped episode took, by the caller's clock."""
        self.plan, self.pace = plan, pace
        self.ending = Ending.COMPLETE
        self.stop: Stop | None = None
        wide_margin = plan.guide.profile.margin if plan.unsteady else None
        self.path_guard = PathGuard(profile, world, start, now, wide_margin)
        self._tilt_guard = TiltGuard(start, now, tilt_limit)
        self._recorder = Recorder(start)
        self._profile, self._commanded = profile, now
        self._began: float | None = None
        self._walked: float | None = None
        self.standing = self._sprawled = False

    @property
    def answered(self) -> bool:
        """Whether the robot has shown that it got the command."""
        return self._began is not None

    def on_state(self, state: GaitState, now: float) -> None:
        """Take the state that the robot reports."""
        if self._began is None:
            # Until the command arrives, the robot still reports the state before it.
            if state is GaitState.WALKING or (state is GaitState.SETTLING and self.stop):
                self._began = now
            return
        if state is not GaitState.WALKING and self._walked is None:
            self._walked = now - self._began
            self._check_pace(self._walked)
        self.standing = state is GaitState.IDLE

    def on_pose(self, pose: BodyPose, now: float) -> Stop | None:
        """The stop that this pose calls for, if any."""
        walking = self._walked is None
        self._recorder.add(pose, walking=walking and self.answered and self.stop is None)
        if self._tilt_guard.tipping(pose, now):
            if self.stop is Stop.CROUCH and not self._sprawled and self._must_sprawl(pose):
                self._sprawled, self.standing = True, False
                return Stop.CROUCH
            return self.end(Ending.TIPPED, now)
        self.path_guard.update(pose, now)
        if not walking:
            return None
        if self.path_guard.arrived(self.plan.goal, self.plan.tolerance):
            return self.end(Ending.ARRIVED, now)
        if self.path_guard.too_close():
            return self.end(Ending.OBSTACLE, now)
        share = self.plan.share
        if share < 1 and self._began is not None and now - self._began >= share * self.pace:
            return self.end(Ending.STEERED, now)
        return None

    def end(self, ending: Ending, now: float) -> Stop | None:
        """The stop to send, unless one as strong has been sent."""
        overrules = ending in (Ending.TIPPED, Ending.INTERRUPTED) or self.ending is Ending.COMPLETE
        if overrules and self.ending is not Ending.INTERRUPTED:
            self.ending = ending
        if self._walked is None:
            self._walked = 0.0 if self._began is None else now - self._began
        stop = Stop.CROUCH if ending is Ending.TIPPED else Stop.STAND
        if self.stop in (stop, Stop.CROUCH):
            return None
        self.stop = stop
        # A crouch moves even a robot that has just said that it stands.
        self.standing = self.standing and stop is not Stop.CROUCH
        return stop

    def overdue(self, now: float) -> bool:
        """Whether the robot has taken too long to begin, or to stand again."""
        patience = _OVERDUE_EPISODES * max(self.pace, self._profile.episode_seconds)
        return now - self._commanded > (patience if self.answered else ANSWER_SECONDS)

    def report(self, number: int) -> EpisodeReport:
        """What happened, as the episode with this number."""
        whole = self.ending is Ending.COMPLETE
        start = self._recorder.start.planar
        return EpisodeReport(
            number=number,
            waypoint=self.plan.goal,
            start=start,
            end=self._recorder.last.planar,
            predicted=compose(start, self.plan.motion),
            observation=Observation(
                gait=self.plan.gait,
                parameters=self.plan.parameters,
                outcome=self._recorder.outcome,
                share=1.0 if whole else min(1.0, (self._walked or 0.0) / self.pace),
                ending=self.ending,
                lean=self._recorder.lean,
            ),
            decision_seconds=self.plan.seconds,
        )

    def _must_sprawl(self, pose: BodyPose) -> bool:
        world, radius = self.path_guard.world, self._profile.radius
        return self._tilt_guard.toppling and may_sprawl(pose, world, radius)

    def _check_pace(self, walked: float) -> None:
        """An episode of the wrong length was stopped by someone else, or the robot restarted."""
        usual = (self.pace, self._profile.episode_seconds)
        if all(abs(walked - seconds) > _PACE_TOLERANCE * seconds for seconds in usual):
            self.ending = Ending.INTERRUPTED
        self.pace = max(walked, 0.01)


class UnguardedEpisode(Episode):
    """An episode under the paper's rules: it is only recorded, and whatever it did counts whole."""

    def on_pose(self, pose: BodyPose, now: float) -> Stop | None:
        """No pose calls for a stop."""
        self._recorder.add(pose, walking=self._walked is None and self.answered)
        return None

    def _check_pace(self, walked: float) -> None:
        """A fall cuts the walk short, and where the robot is righted is then the outcome."""

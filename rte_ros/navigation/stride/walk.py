"""One unbroken walk, from the first stride command until the robot stands again."""

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose
from rte_ros.learning.outcomes import Ending
from rte_ros.model.profiles import RobotProfile
from rte_ros.navigation.stride.observer import Sample
from rte_ros.planning.stride_mcts.actions import Action
from rte_ros.safety.guard import TiltGuard, may_sprawl
from rte_ros.safety.stride_guard import StoppingGuard
from rte_ros.world.clearance import World

_SAMPLE_SECONDS = 0.015
"""Every pose is guarded, but the learner needs no more than one in this time."""
_MOST_SAMPLES = 200


class Walk:
    """Guards the poses, and keeps them for the pilot. Its methods give the stop to send, if any."""

    def __init__(
        self, profile: RobotProfile, tilt_limit: float, world: World, start: BodyPose, now: float
    ) -> None:
        self.began, self._radius = now, profile.radius
        self.stopping_guard = StoppingGuard(profile, world, start, now)
        self._tilt_guard = TiltGuard(start, now, tilt_limit)
        self.action: Action | None = None
        """The last that was sent."""
        self.samples: list[Sample] = []
        self.stop: Stop | None = None
        self.ending = Ending.COMPLETE
        self.tipped: BodyPose | None = None
        """The pose at which the guard crouched the robot, if the gait is to blame."""
        self.answered = self.over = self._sprawled = False
        self._sampled_at = now

    def take_samples(self) -> list[Sample]:
        """The poses since the last call."""
        samples, self.samples = self.samples, []
        return samples

    def on_pose(self, pose: BodyPose, now: float) -> Stop | None:
        """Take a pose."""
        if self.stop is None and now - self._sampled_at >= _SAMPLE_SECONDS:
            self._sampled_at = now
            self.samples = [*self.samples[-_MOST_SAMPLES:], Sample(now, pose, self.action)]
        if self._tilt_guard.tipping(pose, now):
            if self.stop is not Stop.CROUCH:
                self.tipped = None if self.ending is Ending.INTERRUPTED else pose
                return self.end(Ending.TIPPED)
            if self._tilt_guard.toppling and not self._sprawled:
                self._sprawled = may_sprawl(pose, self.stopping_guard.world, self._radius)
                self.over = self.over and not self._sprawled
                return Stop.CROUCH if self._sprawled else None
        self.stopping_guard.update(pose, now)
        return self.on_world(self.stopping_guard.world)

    def on_world(self, world: World) -> Stop | None:
        """Take the present map and obstacles."""
        self.stopping_guard.world = world
        too_close = self.stop is None and self.stopping_guard.too_close()
        return self.end(Ending.OBSTACLE) if too_close else None

    def on_state(self, state: GaitState) -> Stop | None:
        """A robot that stops by itself has lost its commands, or was stopped by someone else."""
        # Until the command arrives, the robot still reports the state before it.
        settling = state is GaitState.SETTLING and self.stop is not None
        self.answered = self.answered or state is GaitState.WALKING or settling
        if not self.answered or state is GaitState.WALKING:
            return None
        stop = None if self.stop else self.end(Ending.INTERRUPTED)
        self.over = state is GaitState.IDLE
        return stop

    def end(self, ending: Ending) -> Stop | None:
        """The stop to send, unless one as strong has been sent."""
        stop = Stop.CROUCH if ending is Ending.TIPPED else Stop.STAND
        if self.stop in (stop, Stop.CROUCH):
            return None
        # A crouch moves even a robot that has just said that it stands.
        self.stop, self.ending, self.over = stop, ending, False
        return stop

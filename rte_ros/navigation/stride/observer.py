"""Turns the poses of a walking robot into a steady state, its delay, and strides to learn from."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rte_ros.gaits.stride import STEERINGS, steering_weights
from rte_ros.geometry import BodyPose, Pose, compose, wrap_angle
from rte_ros.learning.outcomes import Observation
from rte_ros.learning.stride.features import window_features
from rte_ros.planning.stride_mcts.actions import Action
from rte_ros.planning.stride_mcts.tree import LAG_SECONDS, State

_SMOOTHING_SECONDS = 0.12
_WOBBLE_SECONDS = 2.0
_SWITCH_SECONDS = 0.46
"""After a change of gait, the motion is still partly the old one's."""
_LEAST_SHARE = 0.3
"""Of a period."""
_DELAYS = np.arange(0.0, 0.81, 0.02)
LONGEST_DELAY = 0.36
"""Seconds. Past this the robot is stood, and the delay is measured afresh."""
USUAL_DELAY = 0.06
"""Seconds from a command until the poses begin to show it, before any has been measured."""

_Moment = tuple[float, BodyPose, np.ndarray]
"""A time, the pose, and the weights of the steering that the body followed."""


class Sample(NamedTuple):
    """A pose as it arrived, with the action that had last been sent."""

    time: float
    pose: BodyPose
    action: Action | None


class DelayEstimate:
    """The shift in time at which the commanded motion best explains the measured one."""

    def __init__(self) -> None:
        self.seconds = USUAL_DELAY
        self._misses = np.zeros(len(_DELAYS))
        self._past: deque[tuple[float, float, float]] = deque(maxlen=150)
        self._velocity, self._travel = [0.0, 0.0], [0.0, 0.0]

    def note(self, time: float, seconds: float, velocity: Sequence[float]) -> None:
        """The velocity that was commanded over the `seconds` before `time`."""
        follow = 1 - math.exp(-seconds / LAG_SECONDS)
        for axis, wanted in enumerate(velocity[::2]):
            self._velocity[axis] += follow * (wanted - self._velocity[axis])
            self._travel[axis] += self._velocity[axis] * seconds
        self._past.append((time, self._travel[0], self._travel[1]))

    def compare(self, start: float, end: float, ahead: float, turn: float) -> None:
        """The mean velocity that the poses showed between two times."""
        times, travel, turned = np.array(self._past).T
        misses = np.zeros(len(_DELAYS))
        for sums, seen, weight in ((travel, ahead, 1.0), (turned, turn, 0.25)):
            change = np.interp(end - _DELAYS, times, sums) - np.interp(start - _DELAYS, times, sums)
            misses += np.minimum((weight * (change / (end - start) - seen)) ** 2, 0.1)
        self._misses = 0.99 * self._misses + misses
        self.seconds = float(_DELAYS[np.argmin(self._misses + 4 * (_DELAYS - USUAL_DELAY) ** 2)])


class Observer:
    """A complementary filter: the commands say how the body moves, and the poses correct that.

    So the sway within a stride is smoothed away, and the estimate does not trail the robot.
    """

    def __init__(self, periods: Sequence[float]) -> None:
        """`periods` has each gait's, in seconds."""
        self.delay = DelayEstimate()
        self.wobble = 0.0
        """Metres: the RMS by which recent poses have strayed from the estimate."""
        self._periods = periods
        self.restart()

    def restart(self) -> None:
        """The robot has stood, or its poses were in doubt."""
        if self.delay.seconds > LONGEST_DELAY:
            self.delay = DelayEstimate()
        self.action: Action | None = None
        """The one that the poses now show."""
        self.weights = np.eye(len(STEERINGS))[-1]
        """Over `STEERINGS`: what the body is following, after its lag."""
        self._pose: Pose | None = None
        self._velocity, self._aim = (0.0, 0.0, 0.0), self.weights
        self._time = self._switched_at = 0.0
        self._sent: deque[Sample] = deque()
        self._window: list[_Moment] = []
        self._recent: deque[_Moment] = deque(maxlen=100)

    def update(self, samples: Sequence[Sample]) -> list[Observation]:
        """Take the poses since the last call. Gives the strides that they complete."""
        strides = []
        for sample in samples:
            self._sent.append(sample)
            while self._sent and self._sent[0].time <= sample.time - self.delay.seconds + 1e-9:
                self._take_up(self._sent.popleft().action, sample.time)
            self._filter(sample)
            if self.action is None:
                continue
            self._recent.append((sample.time, sample.pose, self.weights))
            if sample.time - self._switched_at >= _SWITCH_SECONDS:
                self._window.append(self._recent[-1])
                if sample.time - self._window[0][0] >= self._periods[self.action.gait] - 0.009:
                    strides.append(self._stride(self.action.gait))
        return strides

    def last_steps(self) -> list[Observation]:
        """What there is of the present gait's last period, unless that is too little to judge."""
        if self.action is None:
            return []
        period = self._periods[self.action.gait]
        window = [moment for moment in self._recent if moment[0] >= self._time - period]
        share = (window[-1][0] - window[0][0]) / period
        return [_observation(self.action.gait, window, share)] if share >= _LEAST_SHARE else []

    def state(self) -> State:
        """Where the robot will be, and how it will move, when a command sent now takes effect."""
        assert self._pose is not None
        pose, velocity, time = self._pose, self._velocity, self._time - self.delay.seconds
        for sample in self._sent:
            pose, velocity = _moved(pose, velocity, sample.action, max(0.0, sample.time - time))
            time = sample.time
        return (*pose, *velocity)

    def _take_up(self, action: Action | None, now: float) -> None:
        if action is self.action:
            return
        if action is None or self.action is None or action.gait != self.action.gait:
            self._switched_at, self._window = now, []
            self._recent.clear()
        self.action = action
        self._aim = steering_weights(*(action[1:3] if action else (0.0, 0.0)))

    def _filter(self, sample: Sample) -> None:
        seconds, self._time, seen = sample.time - self._time, sample.time, sample.pose
        if self._pose is None or not 0 <= seconds < 1:
            self._pose, seconds = seen.planar, 0.0
        self.delay.note(sample.time, seconds, sample.action.velocity if sample.action else (0,) * 3)
        (x, y, yaw), self._velocity = _moved(self._pose, self._velocity, self.action, seconds)
        trust, follow = (1 - math.exp(-seconds / lag) for lag in (_SMOOTHING_SECONDS, LAG_SECONDS))
        turn, strayed = wrap_angle(seen.yaw - yaw), (seen.x - x) ** 2 + (seen.y - y) ** 2
        self.wobble = math.sqrt(
            self.wobble**2 + seconds / _WOBBLE_SECONDS * (strayed - self.wobble**2)
        )
        self._pose = Pose(x + trust * (seen.x - x), y + trust * (seen.y - y), yaw + trust * turn)
        self.weights = self.weights + follow * (self._aim - self.weights)

    def _stride(self, gait: int) -> Observation:
        window, self._window = self._window, self._window[-1:]
        (began, _, first), (ended, _, last) = window[0], window[-1]
        # While the steering changes, an error in the lag or the delay adds to the noise.
        change = float(np.sum(((last - first) @ STEERINGS) ** 2))
        stride = _observation(gait, window, 1 / (1 + 8 * change))
        self.delay.compare(began, ended, stride.outcome.x, stride.outcome.yaw)
        return stride


def _observation(gait: int, window: Sequence[_Moment], trust: float) -> Observation:
    times, poses, weights = zip(*window, strict=True)
    ahead, left, turn, *lean = window_features(np.array(poses), times[-1] - times[0]).tolist()
    return Observation(
        gait=gait,
        parameters=tuple(np.mean(weights, axis=0).round(4).tolist()),
        outcome=Pose(ahead, left, turn),
        share=trust,
        lean=(lean[0], lean[1], lean[2], lean[3]),
    )


def _moved(
    pose: Pose, velocity: tuple[float, float, float], action: Action | None, seconds: float
) -> tuple[Pose, tuple[float, float, float]]:
    follow = 1 - math.exp(-seconds / LAG_SECONDS)
    aims = action.velocity if action else (0.0, 0.0, 0.0)
    ahead, left, turn = (
        now + follow * (aim - now) for now, aim in zip(velocity, aims, strict=True)
    )
    return compose(pose, Pose(ahead * seconds, left * seconds, turn * seconds)), (ahead, left, turn)

"""The one gait player: commands and stops in, joint targets out, one control period at a time."""

from collections import deque
from collections.abc import Iterable
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.errors import RteError
from rte_ros.gaits.gait import (
    LIFT_SWING,
    PERIOD_SECONDS,
    SAMPLES_PER_PERIOD,
    checked_gait,
    joint_angles,
)
from rte_ros.gaits.stride import Blender, checked_stride
from rte_ros.geometry import Floats
from rte_ros.model.body import Body
from rte_ros.model.body_file import default_body
from rte_ros.model.profiles import EPISODE_SECONDS
from rte_ros.model.servo import CONTROL_PERIOD

STANDING = np.zeros(18)
CROUCHING = np.tile([0.0, LIFT_SWING, LIFT_SWING], 6)
SPRAWLING = np.tile([0.0, LIFT_SWING, -LIFT_SWING], 6)
"""Level tibias lay the body on the floor. The feet reach 7 cm past the usual circle."""

START_SECONDS = 0.16
STAND_SECONDS = 0.24
REST_SECONDS = 0.16
CROUCH_SECONDS = 0.2
CROUCH_HOLD_SECONDS = 0.5
SPRAWL_SECONDS = 0.7
RISE_SECONDS = 0.7
_BODYS_OWN = 5.8
"""The released default of `speed_limit`. Known by its identity, it stands for any body's own."""
STRIDE_SECONDS = 0.42
"""How long a stride goes on with no new command, so that the robot stands within half a second."""
STRIDE_STAND_SECONDS = 0.14
_BRISK = 0.55
"""A crouch out of a stride takes this share of the usual time."""


class GaitState(str, Enum):
    """What the robot is doing. The values are the words on the `gait_state` topic."""

    IDLE = "idle"
    WALKING = "walking"
    SETTLING = "settling"
    HALTED = "halted"
    FAULT = "fault"


class Stop(str, Enum):
    """How to end an episode early. The values are the words on the `gait_stop` topic."""

    STAND = "stand"
    CROUCH = "crouch"


class BusyError(RteError):
    """A gait came while the robot was not idle."""


def _periods(seconds: float) -> int:
    return max(1, round(seconds / CONTROL_PERIOD))


def _glide(start: Floats, end: Floats, seconds: float) -> Floats:
    """Smoothly from `start` to `end`, one row a control period."""
    share = np.arange(1, _periods(seconds) + 1) / _periods(seconds)
    ease = share * share * (3 - 2 * share)
    return np.asarray(start + np.multiply.outer(ease, end - start))


def episode_targets(body: Body, gaits: Floats, speed_limit: float | None = None) -> Floats:
    """What a player sends for each of these gaits, until it is idle: (gaits, periods, 18)."""
    player = GaitPlayer(body=body, speed_limit=speed_limit)
    player._queue_episode(gaits)
    return np.stack([*player._walk, *player._settle], axis=1)


def stride_targets(body: Body, script: Iterable[tuple[Floats | None, float]]) -> Floats:
    """What n players send, from standing, for each (strides (n, 37), seconds) in turn.

    The shape is (n, periods, 18). In place of the last strides, None stands them still.
    """
    player, rows = GaitPlayer(body=body), []
    for strides, seconds in script:
        if strides is None:
            player.stop(Stop.STAND)
        else:
            player._follow(strides, _periods(seconds) + 1)
        rows += [player._next_targets() for _ in range(_periods(seconds))]
    return np.stack(rows, axis=1)


class GaitPlayer:
    """Plays one episode of a gait, or strides for as long as they come, and then stands.

    Call `step` once every 20 ms.

    No target leaves the joint limits of `body`, by default the shipped one, or moves faster than
    `speed_limit`, by default its servos' rad/s.
    """

    def __init__(self, *, speed_limit: float | None = _BODYS_OWN, body: Body | None = None) -> None:
        body = body or default_body()
        if speed_limit is None or speed_limit is _BODYS_OWN:
            speed_limit = body.servo.no_load_speed
        self.speed_limit = speed_limit
        self.targets: Floats = STANDING
        # A full swing may round to just past its limit.
        self._lowest, self._highest = body.joint_limits + np.array([[-1e-12], [1e-12]])
        self._walk: deque[Floats] = deque()
        self._settle: deque[Floats] = deque()
        self._blender: Blender | None = None
        self._stride_periods, self._tempo = 0, 1.0
        self._crouches = 0
        """Asked for since the last other motion began."""

    @property
    def state(self) -> GaitState:
        """Walking, settling or idle."""
        if self._walk or self._blender:
            return GaitState.WALKING
        return GaitState.SETTLING if self._settle else GaitState.IDLE

    def walk(self, parameters: ArrayLike) -> None:
        """Begin an episode. Raises `InputError` for a bad gait, `BusyError` unless idle."""
        gait = checked_gait(parameters)
        if self.state is not GaitState.IDLE:
            raise BusyError(f"the robot is still {self.state.value}")
        self._queue_episode(gait)

    def stride(self, values: ArrayLike) -> None:
        """Blend into this gait and period, and keep walking. Unless another follows, stand.

        Raises `InputError` for a bad stride, and `BusyError` in an episode or while settling.
        """
        stride = checked_stride(values)
        if self._walk or self._settle:
            raise BusyError(f"the robot is still {self.state.value}")
        self._follow(stride[None], _periods(STRIDE_SECONDS))

    def stop(self, kind: Stop) -> None:
        """End the episode now. A crouch is obeyed in any state, and once begun it is finished.

        A second crouch, during the first, deepens it to a sprawl at the servos' full speed.
        """
        if self._crouches and self._settle:
            if kind is Stop.CROUCH and self._crouches == 1:
                self._sprawl()
        elif kind is Stop.CROUCH:
            self._queue_postures(
                self.targets,
                (CROUCHING, CROUCH_SECONDS),
                (CROUCHING, CROUCH_HOLD_SECONDS * self._tempo),
                (STANDING, RISE_SECONDS * self._tempo),
            )
            self._crouches = 1
        elif self._walk:
            self._queue_postures(self.targets, (STANDING, STAND_SECONDS))
        elif self._blender:
            self._queue_postures(self.targets, (STANDING, STRIDE_STAND_SECONDS))
        self._walk.clear()

    def glide_to(self, posture: Floats, seconds: float, *, start: Floats | None = None) -> None:
        """Drop the episode and move to `posture`, from `start` if the joints were found there."""
        if start is not None:
            self.targets = np.array(start, dtype=np.float64)
        self._walk.clear()
        self._queue_postures(self.targets, (posture, seconds))

    def step(self) -> Floats:
        """The 18 joint targets for the next control period."""
        self.targets = self._next_targets().reshape(-1)
        return self.targets

    def _follow(self, strides: Floats, periods: int) -> None:
        if self._blender is None:
            self._blender, self._crouches = Blender(np.tile(self.targets, (len(strides), 1))), 0
        self._blender.follow(strides)
        self._stride_periods, self._tempo = periods, _BRISK

    def _next_targets(self) -> Floats:
        if self._blender and not self._stride_periods:
            self.stop(Stop.STAND)
        if self._blender:
            self._stride_periods -= 1
            self.targets = self._towards(self.targets, self._reachable(self._blender.step()))
        elif queue := self._walk or self._settle:
            self.targets = queue.popleft()
        return self.targets

    def _queue_episode(self, gaits: Floats) -> None:
        stride = round(SAMPLES_PER_PERIOD * CONTROL_PERIOD / PERIOD_SECONDS)
        samples = np.arange(_periods(EPISODE_SECONDS)) * stride
        wanted = np.moveaxis(self._reachable(joint_angles(gaits, samples)), -2, 0)
        for row, share in enumerate(_glide(np.zeros(1), np.ones(1), START_SECONDS)):
            wanted[row] = self.targets + share * (wanted[row] - self.targets)
        self._walk, self._tempo = self._limited(self.targets, wanted), 1.0
        self._queue_postures(self._walk[-1], (STANDING, STAND_SECONDS))

    def _reachable(self, angles: Floats) -> Floats:
        return np.minimum(np.maximum(angles, self._lowest), self._highest)

    def _sprawl(self) -> None:
        down = np.tile(self._reachable(SPRAWLING), (_periods(SPRAWL_SECONDS * self._tempo**0.5), 1))
        # Swinging the hips now would throw the body further over.
        down[:, ::3] = self.targets[::3]
        flat = self._limited(self.targets, down)
        rise = RISE_SECONDS * self._tempo
        self._queue_postures(flat[-1], (CROUCHING, rise), (STANDING, rise))
        self._settle, self._crouches = flat + self._settle, 2

    def _queue_postures(self, start: Floats, *postures: tuple[Floats, float]) -> None:
        glides, last = [], start
        for posture, seconds in postures:
            posture = self._reachable(posture) + 0 * start
            # An eased glide peaks at 1.5 times its mean speed; the limit may stretch it a little.
            needed = float(np.abs(posture - last).max()) / self.speed_limit
            glides.append(_glide(last, posture, max(seconds, needed * 1.5)))
            last = posture
        glides.append(_glide(last, last, REST_SECONDS))
        self._settle, self._blender = self._limited(start, np.concatenate(glides)), None
        self._crouches = 0

    def _limited(self, start: Floats, wanted: Floats) -> deque[Floats]:
        rows: deque[Floats] = deque()
        for row in wanted:
            rows.append(start := self._towards(start, row))
        return rows

    def _towards(self, start: Floats, wanted: Floats) -> Floats:
        most = self.speed_limit * CONTROL_PERIOD
        return np.minimum(np.maximum(wanted, start - most), start + most)

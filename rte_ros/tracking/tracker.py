"""Sorts raw motion-capture samples into trusted poses, lost tracking and moves by hand."""

import math
from dataclasses import dataclass
from typing import Protocol

from rte_ros.errors import InputError
from rte_ros.geometry import BodyPose, Quaternion
from rte_ros.tracking.pose_frames import Placement, PoseFrame, Vector, inverse, multiply
from rte_ros.tracking.transforms import IDENTITY, chained
from rte_ros.tracking.two_bodies import TwoBodies

# What one sample may differ from the last, at once and for each second between them.
_STEP = 0.07
_TURN, _TURN_RATE = 0.4, 6.0
# Wide enough for any real fall, and narrow enough for markers that are taken upside down.
_LEAN, _LEAN_RATE = 1.2, 5.0
_BURST_SECONDS = 0.03
# One pose repeated while walking, for these shares of the timeout.
_SPOILING_STALL, _LASTING_STALL = 0.5, 0.75

_SILENT = "tracking lost: no pose has arrived for {:.1f} s"
_NOT_FINITE = "tracking lost: the pose is not finite (NaN)"
_NO_ORIENTATION = "tracking lost: the pose's quaternion is zero or far from unit length"
_ZEROS = "tracking lost: the position is all zeros"
_ZEROS_AT_START = f"{_ZEROS}; if the robot really stands there, set pose_may_be_zero"
_FROZEN = "tracking lost: the pose froze while the robot walked (or it could not move at all)"
_JUMPED = "tracking lost: the pose jumped or flipped"
_SCATTERED = (
    "tracking lost: the poses jump about; check the markers, "
    "and if they are in millimetres set pose_scale to 0.001"
)


class PoseListener(Protocol):
    """The navigator is one."""

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """A trusted pose in the world frame, at `now` seconds."""

    def on_tracking_lost(self, reason: str, now: float) -> None:
        """No pose can be trusted, until the next `on_pose`."""

    def on_moved(self, now: float) -> None:
        """The robot has been carried to another place."""


@dataclass(frozen=True, kw_only=True)
class TrackingSettings(PoseFrame):
    """The source's frame, and the limits within which its poses are trusted."""

    pose_timeout: float = 0.3
    """Seconds without a trusted pose, after which tracking is lost."""
    pose_may_be_zero: bool = False
    """Odometry starts at exactly zero. From motion capture, zeros mean a lost body."""
    pose_may_freeze: bool = False
    """For a source that repeats its pose for longer than the timeout while the robot walks."""
    max_speed: float = 1.5
    """In metres a second. Anything faster is a jump."""
    jump_seconds: float = 0.5
    """A jump that lasts this long is accepted."""
    recovery_seconds: float = 0.1
    """Poses must be sound for this long at the start, and after a loss."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("pose_timeout", "max_speed", "jump_seconds"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} is {getattr(self, name)}, not a number above zero")


@dataclass(slots=True)
class _Track:
    """A run of samples that one moving body could have given."""

    body: Placement
    began: float
    changed: float


class PoseTracker:
    """Call `on_sample` for each message and `tick` at 20 Hz or more.

    Times are those of arrival, in seconds. A message's own stamp is never needed.
    """

    def __init__(self, listener: PoseListener, settings: TrackingSettings | None = None) -> None:
        self.settings = settings or TrackingSettings()
        self.lost: str | None = None
        """Why no pose can be trusted now. None also before the first sample."""
        self.samples = self.ignored = self.moves = 0
        self.placement = IDENTITY
        """The last trusted pose, with its height."""
        self._listener = listener
        self._track: _Track | None = None
        self._rival: _Track | None = None
        self._rivals = 0
        self._bodies = TwoBodies()
        self._previous: BodyPose | None = None
        self._doubt = ""
        self._trusting = self._has_trusted = False
        self._arrived = self._accepted = self._sound_since = self._gap_ended = -math.inf
        self._gap = self._stalled = self._fresh = 0.0

    def on_sample(
        self,
        position: Vector,
        orientation: Quaternion,
        now: float,
        *,
        walking: bool,
        link: Placement | None = None,
    ) -> None:
        """`walking` is whether the robot itself says that it is.

        `link` places the source's z-up frame in the world, if the two differ.
        """
        self.samples += 1
        self._note_arrival(now)
        doubt = self._flaw(position, orientation)
        if not doubt:
            body = self.settings.body(position, orientation)
            pose = BodyPose.from_quaternion(body.position[0], body.position[1], body.orientation)
            # A link that changes must not hide a source that has frozen.
            unlinked = pose
            if link:
                body = chained(link, body)
                pose = BodyPose.from_quaternion(*body.position[:2], body.orientation)
            doubt = (
                self.settings.mistake(body, at_rest=not self._has_trusted)
                or (self._bodies.doubt(body.position, now) if any(position) else None)
                or self._staleness(unlinked, now, walking)
                or self._follow(body, now, is_zero=not any(position))
            )
        if doubt:
            self.ignored += 1
            self._doubt = doubt
            self.tick(now)
            return
        if now - self._accepted > self.settings.pose_timeout:
            self._sound_since = now
        self._accepted, self._doubt = now, ""
        if self._trusting or now - self._sound_since >= self.settings.recovery_seconds:
            self.lost, self._trusting, self._has_trusted = None, True, True
            self.placement = body
            self._listener.on_pose(pose, now)

    def on_unusable(self, reason: str, now: float) -> None:
        """A sample has come that cannot be placed in the world."""
        self.samples += 1
        self.ignored += 1
        self._note_arrival(now)
        self._doubt = f"tracking lost: {reason}"
        self.tick(now)

    def tick(self, now: float) -> None:
        """Tell the listener if no pose has been trusted for `pose_timeout` seconds."""
        timeout = self.settings.pose_timeout
        if not self.samples or now - self._accepted <= timeout:
            return
        self._trusting = False
        silent = now - self._arrived > timeout or not self._doubt
        reason = _SILENT.format(timeout) if silent else self._doubt
        # A reason that differs only in its figures is no news.
        if self.lost is None or _wording(reason) != _wording(self.lost):
            self.lost = reason
            self._listener.on_tracking_lost(reason, now)

    def _note_arrival(self, now: float) -> None:
        if now < self._arrived:
            # A simulator's clock began again.
            self._track = self._rival = self._previous = None
            self._bodies = TwoBodies()
            self._accepted, self._trusting, self._gap = -math.inf, False, 0.0
        # Delayed messages come all at once, and hold the motion of the gap before them.
        gap = now - self._arrived
        if self.samples > 1 and (gap > self._gap or now - self._gap_ended > _BURST_SECONDS):
            self._gap, self._gap_ended = max(gap, 0.0), now
        self._arrived = now

    def _flaw(self, position: Vector, orientation: Quaternion) -> str | None:
        length = math.hypot(*orientation)
        if not math.isfinite(math.hypot(*position) + length):
            return _NOT_FINITE
        if not 0.5 <= length <= 2:
            return _NO_ORIENTATION if any(position) else _ZEROS
        if not any(position) and not self.settings.pose_may_be_zero:
            return _ZEROS if self._has_trusted else _ZEROS_AT_START
        return None

    def _staleness(self, pose: BodyPose, now: float, walking: bool) -> str | None:
        """A standing robot may repeat its pose, but not the one that it froze on."""
        if pose != self._previous or self.settings.pose_may_freeze:
            self._previous, self._fresh, self._stalled = pose, now, 0.0
            return None
        if walking:
            self._stalled = max(self._stalled, (now - self._fresh) / self.settings.pose_timeout)
            return _FROZEN
        # A stall just before the end of a walk spoils that episode, but proves no lasting freeze.
        if self._stalled >= (_SPOILING_STALL if self._trusting else _LASTING_STALL):
            return _FROZEN
        self._fresh, self._stalled = now, 0.0
        return None

    def _follow(self, body: Placement, now: float, *, is_zero: bool) -> str | None:
        track, rival = self._track, self._rival
        if track is None:
            self._track = _Track(body, now, now)
            return None
        if rival is not None and now - rival.changed > self.settings.pose_timeout:
            rival = None
        # The allowance grows while samples are ignored, so a jump gets a track of its own.
        follows_rival = rival is not None and self._follows(rival, body, now)
        if self._follows(track, body, now) and not (
            rival and follows_rival and _apart(rival.body, body) < _apart(track.body, body)
        ):
            track.body, track.changed, self._rival, self._rivals = body, now, None, 0
            return None
        if is_zero:
            return _ZEROS
        if rival is None or not follows_rival:
            self._rival, self._rivals = _Track(body, now, now), self._rivals + 1
            self._sound_since = now
            return _SCATTERED if self._rivals > 2 else _JUMPED
        rival.body, rival.changed = body, now
        if now - rival.began < self.settings.jump_seconds:
            return _SCATTERED if self._rivals > 2 else _JUMPED
        self._track, self._rival, self._rivals = rival, None, 0
        self.moves += 1
        self._listener.on_moved(now)
        # It has already been sound for long enough.
        self._trusting = True
        return None

    def _follows(self, track: _Track, body: Placement, now: float) -> bool:
        seconds = min(max(now - track.changed, self._gap), 0.3)
        distance, turn, lean = _change(track.body, body)
        return (
            distance <= _STEP + self.settings.max_speed * seconds
            and turn <= _TURN + _TURN_RATE * seconds
            and lean <= _LEAN + _LEAN_RATE * seconds
        )


def _change(before: Placement, after: Placement) -> tuple[float, float, float]:
    """The distance, the turn about the body's own z axis, and the swing of that axis."""
    i, j, k, w = multiply(inverse(before.orientation), after.orientation)
    lean = 2 * math.atan2(math.hypot(i, j), math.hypot(k, w))
    return math.dist(before.position, after.position), 2 * math.atan2(abs(k), abs(w)), lean


def _apart(before: Placement, after: Placement) -> float:
    """One measure for place and angle: about how far a point on the body's rim has gone."""
    distance, turn, lean = _change(before, after)
    return distance + 0.1 * (turn + lean)


def _wording(reason: str) -> str:
    return "".join(filter(str.isalpha, reason))

"""Notices poses that come late, by how the motion in them follows the commands."""

import math
from collections import deque
from statistics import median

from rte_ros.geometry import BodyPose, wrap_angle

MAX_POSE_DELAY = 0.4
"""Seconds, by default."""
_LONGEST_WATCH = 5.0
"""Seconds that a standing robot waits for motion that may still be on its way."""
_QUIET = 0.25
"""Seconds without motion, after which the body is still."""
_STARTING, _RESTING = 0.05, 0.2
"""A body moves about this long after its command begins, and is still this long before the end."""
_PATIENCE = 0.15
"""Seconds past the limit, for a body that is slow to start."""
_SLUGGISH_COMMANDS = 30
"""A robot that proved slow to start, with poses on time, is not held up for this many."""
_LEAST_MOTION = 0.005
_NOISE_MARGIN = 5
"""Times the median second difference, which makes about eight standard deviations."""
_RIM = 0.15
"""Metres from the centre to the point whose travel stands for a turn or a lean."""


class _Motion:
    """Tells a moving body from the noise of its poses."""

    def __init__(self) -> None:
        self._anchor: BodyPose | None = None
        self._recent: deque[BodyPose] = deque(maxlen=2)
        self._jitter: deque[list[float]] = deque(maxlen=100)

    def restart(self) -> None:
        """Measure from the last pose, so that what is left of earlier motion does not count."""
        self._anchor = self._recent[-1] if self._recent else None

    def moved(self, pose: BodyPose, *, resting: bool) -> bool:
        """Whether the body has left the place where it last moved to."""
        recent, jitter = self._recent, self._jitter
        if recent and pose == recent[-1]:
            return False
        if len(recent) == 2 and (resting or len(jitter) < 20):
            # Steady motion cancels out of a second difference, and noise does not.
            steps = zip(_change(recent[0], recent[1]), _change(recent[1], pose), strict=True)
            jitter.append([abs(second - first) for first, second in steps])
        recent.append(pose)
        self._anchor = self._anchor or pose
        if len(jitter) < 3:
            return False
        if not any(
            abs(change) > _LEAST_MOTION
            and abs(change) > _NOISE_MARGIN * median(row[axis] for row in jitter)
            for axis, change in enumerate(_change(self._anchor, pose))
        ):
            return False
        self._anchor = pose
        return True


class LatePoses:
    """Poses are late if their motion both begins and ends well after the command does.

    Either alone proves nothing: a damaged robot may be slow to start, or rock after it stops.
    Times are those of arrival, in seconds.
    """

    def __init__(self, limit: float = MAX_POSE_DELAY) -> None:
        self.delay: float | None = None
        """In seconds, once it has been seen to be over the limit."""
        self.watching = False
        """The command has ended, but its motion may not have: stand, and learn nothing yet."""
        self._limit, self._motion = limit, _Motion()
        self._began: float | None = None
        self._ended: float | None = None
        self._onset: float | None = None
        self._moved_at = -math.inf
        self._moves_since_end = self._excused = 0

    @property
    def doubt(self) -> str:
        """Why the robot must not walk; empty if it may."""
        if self.delay is None:
            return ""
        return (
            f"poses arrive about {self.delay:.1f} s late, and max_pose_delay is {self._limit:g} s: "
            "cure the delay in tracking or the network, then send the goal again"
        )

    def motion_began(self, now: float) -> None:
        """The robot, which stood, has begun to carry out a command."""
        self._began, self._ended, self._onset = now, None, None
        self._moves_since_end, self.watching = 0, False
        self._motion.restart()
        self._excused = max(0, self._excused - 1)

    def motion_ended(self, now: float) -> None:
        """The robot says that it stands again."""
        if self._began is not None and self._ended is None:
            self._ended, self.watching = now, True

    def unseen(self, now: float) -> bool:
        """Whether to end the command early, since no pose shows it and the guard may be blind."""
        if self._began is None or self._ended is not None or self._onset is not None:
            return False
        return not self._excused and now - self._began > self._limit + _PATIENCE

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """Take a pose in the world frame."""
        moved = self._motion.moved(pose, resting=self._began is None or self._ended is not None)
        if self._began is None:
            return
        if moved:
            self._moved_at = now
            self._moves_since_end += self._ended is not None
            if self._onset is None:
                self._onset = now - self._began
        if self._ended is not None:
            self._judge(self._ended, now)

    def forget(self) -> None:
        """Drop the verdict, so that the next command measures the delay afresh."""
        self.delay = None

    def _judge(self, ended: float, now: float) -> None:
        onset = math.inf if self._onset is None else self._onset
        slow = onset - _STARTING > self._limit
        moving = now - self._moved_at < _QUIET
        awaited = slow and now - ended < onset and not self._excused
        # Poses that froze meanwhile may bring their motion later than the longest watch.
        since = ended if self._began is None or onset == math.inf else self._began + onset
        self.watching = (moving or awaited) and now - max(ended, since) < _LONGEST_WATCH
        if self.watching:
            return
        delay = min(onset - _STARTING, self._moved_at - ended + _RESTING)
        # A single step is a pose catching up after a gap.
        if delay > self._limit and self._moves_since_end > 1:
            self.delay, self._excused = delay, 0
        elif slow and not self._excused:
            self._excused = _SLUGGISH_COMMANDS
        self._began = None


def _change(before: BodyPose, after: BodyPose) -> list[float]:
    turns = (_RIM * wrap_angle(new - old) for old, new in zip(before[2:], after[2:], strict=True))
    return [after.x - before.x, after.y - before.y, *turns]

"""Telling the publishers on `estop` apart, although rclpy does not say who sent a message.

Each publisher numbers its messages, so a message continues the run whose last number it follows.
Where the middleware gives no numbers (Cyclone DDS), all messages of one value form one run.
"""

from dataclasses import dataclass

MOST_RUNS = 32
MOST_LOST = 100
"""Messages that may be missing from a run."""
LONG_RUN = 10
"""After this many numbered repeats, a publisher counts as repeating however long it pauses."""
LONGEST_PERIOD = 10.0
LONGEST_HOLD_PERIOD = 2.0
"""Seconds. A `true` that is repeated more slowly counts as separate presses."""


@dataclass
class _Run:
    """Equal messages in a row that seem to come from one publisher. Times are in seconds."""

    value: bool
    number: int | None
    sent_at: float
    heard_at: float
    length: int = 1
    period: float = LONGEST_PERIOD

    def goes_on_at(self, sent_at: float) -> bool:
        """Whether a message sent then would be one more of a steady repeat."""
        if self.number is not None and self.length >= LONG_RUN:
            return True
        pause = sent_at - self.sent_at
        return self.length > 1 and pause <= max(3 * min(self.period, LONGEST_PERIOD), 2.0)

    def extend(self, number: int | None, sent_at: float, now: float) -> None:
        """Add a message to the run."""
        self.period, self.length = sent_at - self.sent_at, self.length + 1
        self.number, self.sent_at, self.heard_at = number, sent_at, now


class Sources:
    """The recent runs of equal messages. `sent_at` is the sender's clock and `now` ours, in s."""

    def __init__(self) -> None:
        self._runs: list[_Run] = []

    def press(self, number: int | None, sent_at: float, now: float, *, alone: bool) -> None:
        """Note a `true`. `alone` says that the topic has only one publisher."""
        if number is None and alone:
            self._runs = [run for run in self._runs if run.value]
        if run := self._before(number, sent_at, [run for run in self._runs if run.value]):
            run.extend(number, sent_at, now)
        else:
            self._add(_Run(True, number, sent_at, now))

    def releases(self, number: int | None, sent_at: float, now: float, *, joined: bool) -> bool:
        """Note a `false`, and say whether it is a release rather than a mere repeat.

        `joined` says that a publisher may have been repeating itself before we listened.
        """
        run = self._before(number, sent_at, self._runs)
        if run and not run.value:
            repeats = run.goes_on_at(sent_at)
            run.extend(number, sent_at, now)
            return not repeats
        if run:
            self._runs.remove(run)
        repeats = run is None and joined and number != 1
        self._add(_Run(False, number, sent_at, now, length=1 + repeats))
        return not repeats

    def held(self, now: float) -> bool:
        """Whether some publisher is still repeating `true`."""
        return any(
            run.value
            and run.period <= LONGEST_HOLD_PERIOD
            and now - run.heard_at < max(2.5 * run.period, 0.5)
            for run in self._runs
        )

    def forget_presses(self) -> None:
        """After a release, so that no later message is taken for the end of an old press."""
        self._runs = [run for run in self._runs if not run.value]

    def _add(self, run: _Run) -> None:
        self._runs = [*sorted(self._runs, key=lambda each: each.heard_at)[-MOST_RUNS:], run]

    @staticmethod
    def _before(number: int | None, sent_at: float, runs: list[_Run]) -> _Run | None:
        def gap(run: _Run) -> int:
            return 1 if number is None or run.number is None else number - run.number

        def rank(run: _Run) -> tuple[int, bool, bool, float]:
            # Where two runs fit, a steady `false` is the safer guess, and then a press.
            steady = not run.value and run.goes_on_at(sent_at)
            return gap(run), not steady, not run.value, -run.heard_at

        def fits(run: _Run) -> bool:
            return gap(run) == 1 or (1 < gap(run) <= MOST_LOST and run.goes_on_at(sent_at))

        return min(filter(fits, runs), key=rank, default=None)

"""Keeps the servos' load within its limit, by resting when the gaits have spent too much."""

from rte_ros.model.servo import standing_load

_OTHER_WAY = 0.85
"""What the servo that works hardest one way is taken to bear of the load the other way."""
_HOT_SHARE = 0.6
"""What is left of the limit when a servo is at its own limit of temperature."""
_CREDIT_SECONDS, _DEBT_SECONDS = 4.0, 1.0
"""At the limit's square: what rest may be saved up, and what may be owed before the next."""


class LoadBudget:
    """Heat goes with the square of the load, so a debt of squared load is paid by standing."""

    def __init__(self, limit: float) -> None:
        self.heat = 0.0
        """From 0 (cool) to 1 (at the servo's limit)."""
        self._cool_limit, self._resting = limit, False
        self._debts = [-_CREDIT_SECONDS / 2] * 2
        """Of the servo that works hardest ahead, and of the one that does astern."""
        self._time: float | None = None

    @property
    def limit(self) -> float:
        """The RMS torque allowed at present, as a share of stall."""
        return self._cool_limit * (1 - (1 - _HOT_SHARE) * round(self.heat, 1))

    def spend(self, load: float | None, now: float, *, astern: bool = False) -> bool:
        """Count `load`, or None for standing, since the last call. True while it must rest."""
        seconds, self._time = 0.0 if self._time is None else max(0.0, now - self._time), now
        for way, debt in enumerate(self._debts):
            borne = standing_load(self.limit)
            if load is not None:
                borne = load * (1.0 if way == astern else _OTHER_WAY)
            self._debts[way] = max(
                debt + ((borne / self.limit) ** 2 - 1) * seconds, -_CREDIT_SECONDS
            )
        self._resting = max(self._debts) > (-_DEBT_SECONDS / 2 if self._resting else _DEBT_SECONDS)
        return self._resting

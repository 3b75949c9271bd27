"""Failures that are reported to the user as one message, without a traceback."""

from os import PathLike


class RteError(Exception):
    """Base of every failure that this package explains."""


class InputError(RteError, ValueError):
    """Bad input. Reads as ``source, place: cause``."""

    def __init__(
        self, cause: str, *, source: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        self.cause, self.source, self.place = cause, source, place
        where = ", ".join(str(part) for part in (source, place) if part)
        super().__init__(f"{where}: {cause}" if where else cause)

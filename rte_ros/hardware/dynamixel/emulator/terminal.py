"""Serves an emulated bus on a pseudo-terminal, as an adapter that can be unplugged."""

import contextlib
import fcntl
import os
import select
import struct
import threading
import time
import tty
from collections import deque
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus, Transmission

_TCGETS2 = 0x802C542A
_TERMIOS2 = struct.Struct("4I20x2I")
_LONGEST_WAIT = 0.02


class Terminal:
    """`link` is the port to open: a symbolic link, which outlasts a replug as a udev name does.

    A thread serves the bus inside a `with` block. Hold `lock` to touch the servos meanwhile.
    """

    def __init__(self, bus: EmulatedBus, link: str | os.PathLike[str]) -> None:
        self.bus, self.link = bus, Path(link)
        self.lock = threading.RLock()
        self._ends: tuple[int, int] | None = None
        self._outbox: deque[Transmission] = deque()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="emulated bus", daemon=True)

    def __enter__(self) -> "Terminal":
        self.plug()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join()
        self.unplug()

    def plug(self) -> None:
        """Open a new pseudo-terminal at `link`. Raises `InputError` if that name is taken."""
        with self.lock:
            if self._ends is None:
                self._clear_stale_link()
                ours, theirs = os.openpty()
                # The far end stays open here too, or ours would fail whenever no host has it open.
                tty.setraw(theirs)
                os.set_blocking(ours, False)
                self._ends = ours, theirs
                try:
                    self.link.symlink_to(os.ttyname(theirs))
                except OSError as error:
                    self.unplug()
                    cause = f"cannot make the port's link: {error.strerror}"
                    raise InputError(cause, source=self.link) from error

    def unplug(self) -> None:
        """Close the pseudo-terminal and remove the link. Replies on their way are lost."""
        with self.lock:
            if self._ends is not None:
                with contextlib.suppress(OSError):
                    if str(self.link.readlink()) == os.ttyname(self._ends[1]):
                        self.link.unlink()
                for end in self._ends:
                    os.close(end)
                self._ends = None
                self._outbox.clear()

    def _clear_stale_link(self) -> None:
        """A killed emulator leaves its link, and the terminal's number may since be another's."""
        with contextlib.suppress(OSError):
            if self.link.readlink().parent != Path("/dev/pts"):
                return
            # A terminal's change time is that of its making.
            if not self.link.exists() or self.link.stat().st_ctime > self.link.lstat().st_ctime:
                self.link.unlink()

    def _serve(self) -> None:
        while not self._closing.is_set():
            with self.lock:
                ours = [self._ends[0]] if self._ends else []
                wait = self._outbox[0].due - time.monotonic() if self._outbox else _LONGEST_WAIT
            # The terminal may be unplugged during the wait, or full because no host reads it.
            with contextlib.suppress(OSError):
                select.select(ours, [], [], min(max(wait, 0.0), _LONGEST_WAIT))
            with self.lock:
                if self._ends is not None:
                    self._exchange(*self._ends)

    def _exchange(self, ours: int, theirs: int) -> None:
        with contextlib.suppress(BlockingIOError):
            data = os.read(ours, 4096)
            settings = _TERMIOS2.unpack(fcntl.ioctl(theirs, _TCGETS2, bytes(_TERMIOS2.size)))
            self._outbox.extend(self.bus.hear(data, time.monotonic(), baud_rate=settings[-1]))
        while self._outbox and self._outbox[0].due <= time.monotonic():
            with contextlib.suppress(BlockingIOError):
                os.write(ours, self._outbox.popleft().data)

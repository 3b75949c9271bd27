"""The serial port under the Dynamixel SDK, mended where the SDK's own would fail a robot."""

import contextlib
import errno
import os
import select
import termios
import time
from collections import deque
from collections.abc import Iterator

import serial
from dynamixel_sdk import PortHandler

from rte_ros.errors import RteError

WRITE_SECONDS = 0.25


class PortError(RteError):
    """The port cannot be used. The message names the cause and the cure."""


class Port(PortHandler):
    """Locked against a second user, at any baud rate, and never spinning or blocking for long.

    The SDK's packet handlers write through it. They read only `frame`, a packet that has
    already arrived, so their wall-clock polling loop never runs.
    """

    def __init__(self, path: str, baud_rate: int) -> None:
        super().__init__(path)
        self.path = path
        self.frame = bytearray()
        self.sent: deque[bytes] = deque(maxlen=256)
        """The latest packets, by which an adapter's echo is known."""
        self.echoes = False
        """The adapter has been heard to echo."""
        self.sending_until = 0.0
        try:
            self.ser = serial.Serial(path, timeout=0, exclusive=True)
        except (OSError, termios.error, ValueError) as error:
            raise PortError(_why_unopened(path, error)) from error
        # Asks a USB adapter for replies after 1 ms in place of 16. Not every device can.
        with contextlib.suppress(OSError, ValueError, NotImplementedError):
            self.ser.set_low_latency_mode(True)
        try:
            self.set_baud_rate(baud_rate)
        except PortError:
            self.close()
            raise

    def set_baud_rate(self, baud_rate: int) -> None:
        """Switch rate and drop unread bytes. Raises `PortError` if the adapter cannot."""
        try:
            self.ser.baudrate = baud_rate
            self.ser.reset_input_buffer()
        except (OSError, termios.error, ValueError) as error:
            raise PortError(
                f"{self.path} does not take {baud_rate} baud ({error}); choose another rate"
            ) from error
        self.baudrate = baud_rate

    def wire_seconds(self, byte_count: int) -> float:
        """How long these bytes take on the line, at ten bits each."""
        return 10 * byte_count / float(self.baudrate)

    def receive(self, until: float) -> bytes:
        """Whatever has come, sleeping for it until that `time.monotonic()` at the latest."""
        with self._vanishing():
            ready, _, _ = select.select([self.ser], [], [], max(0.0, until - time.monotonic()))
            return bytes(self.ser.read(4096)) if ready else b""

    def close(self) -> None:
        """Give the port up, even if the adapter has gone."""
        with contextlib.suppress(OSError, termios.error):
            self.ser.close()

    def writePort(self, packet: list[int]) -> int:
        """For the SDK: send a packet, and note when the line will be free."""
        data = bytes(packet)
        with self._vanishing():
            self._send(data)
        self.sent.append(data)
        start = max(self.sending_until, time.monotonic())
        self.sending_until = start + self.wire_seconds(len(data))
        return len(data)

    def readPort(self, length: int) -> bytes:
        """For the SDK: the next bytes of `frame`."""
        data = bytes(self.frame[:length])
        del self.frame[:length]
        return data

    def isPacketTimeout(self) -> bool:
        """For the SDK: never wait for more than `frame` holds."""
        return True

    def clearPort(self) -> None:
        """The SDK would discard, at every write, the replies that are still on their way."""

    @property
    def is_using(self) -> bool:
        """One thread owns the port. The SDK's flag would stay set after any exception."""
        return False

    @is_using.setter
    def is_using(self, _: bool) -> None:
        pass

    def _send(self, data: bytes) -> None:
        """In place of pySerial's write, whose timeout blames the port for a stalled computer."""
        deadline = time.monotonic() + WRITE_SECONDS
        while True:
            left = deadline - time.monotonic()
            with contextlib.suppress(BlockingIOError):
                data = data[os.write(self.ser.fileno(), data) :]
            if not data:
                return
            if left <= 0:
                raise PortError(f"{self.path} takes no data; unplug it and plug it in again")
            select.select([], [self.ser], [], left)

    @contextlib.contextmanager
    def _vanishing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, termios.error) as error:
            raise PortError(
                f"{self.path} has gone: the adapter is unplugged, or another program is reading"
                " from it; plug it in again, or stop that program"
            ) from error


def _why_unopened(path: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return (
            f"{path} does not exist; plug the adapter in, or name its port"
            " (`ls /dev/serial/by-id` lists them)"
        )
    if code in (errno.EACCES, errno.EPERM):
        return (
            f"no permission to open {path}; join its group (`sudo usermod -aG dialout $USER`),"
            " then log in again"
        )
    if code in (errno.EAGAIN, errno.EBUSY):
        return f"{path} is in use by another process; stop that one (`fuser -v {path}` names it)"
    return f"{path} is not a serial port ({error}); `ls /dev/serial/by-id` lists the adapters"

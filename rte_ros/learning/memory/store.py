"""Keeps every episode on disk, so that what was learned outlasts a crash or a power cut."""

import errno
import fcntl
import logging
import os
import threading
from contextlib import AbstractContextManager, suppress
from io import FileIO

from rte_ros.errors import InputError
from rte_ros.files.reading import MEGABYTE, FilePath, blamed_on, check_regular, expanded, shown
from rte_ros.files.writing import sync_folder, write_atomically
from rte_ros.learning.memory.format import (
    MAX_MEMORY_BYTES,
    header_line,
    parse_memory,
    record_line,
)
from rte_ros.learning.outcomes import Observation
from rte_ros.repertoire.table import Repertoire

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)

_BLOCK = 4096
STRIDE_MEMORY_BYTES = 4 * MEGABYTE
"""Past this, the oldest three quarters are dropped. The learner has long forgotten them."""

log = logging.getLogger(__name__)


class Memory(AbstractContextManager["Memory"]):
    """One writer's hold on a memory file. A file that it refuses is left untouched.

    Once it is open, trouble with the disk raises nothing. It shows in `warning`, and what could
    not be written goes out with the next episode.
    """

    def __init__(self, path: FilePath, repertoire: Repertoire) -> None:
        self.path = expanded(path)
        self.observations: list[Observation] = []
        """Those that the file held when it was opened."""
        self.warning: str | None = None
        self._repertoire = repertoire
        self._header = header_line(
            repertoire.robot.name, repertoire.fingerprint, len(repertoire), repertoire.own_body
        )
        self._file: FileIO | None = None
        self._unwritten = b""
        self._must_clear = self._closed = False
        self._lock = threading.Lock()
        try:
            self.observations = self._open()
        except OSError as error:
            if error.errno not in _NO_SPACE:
                raise InputError(f"cannot be opened: {error.strerror}", source=path) from error
        self._save()

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, observation: Observation) -> None:
        """The episode is on the disk when this returns, unless there is a `warning`."""
        with self._lock:
            self._unwritten += record_line(observation)
            self._save()

    def forget(self) -> None:
        """Drops every episode, as after a repair. It needs no free space."""
        with self._lock:
            self.observations, self._unwritten, self._must_clear = [], b"", True
            self._save()

    def close(self) -> None:
        """Try once more to write what is left, and give up the file's lock."""
        with self._lock:
            if self.warning and not self._closed:
                self._save()
            self._closed = True
            self._release()

    def _release(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.close()
            self._file = None

    def _open(self) -> list[Observation]:
        if self.path.exists():
            check_regular(self.path.stat(), self.path, MAX_MEMORY_BYTES)
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._file = file = FileIO(self.path, "a+")
        try:
            with blamed_on(self.path):
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise InputError("is in use by another planner; give each its own") from None
                file.seek(0)
                return self._adopt(file, file.readall())
        except BaseException:
            self._release()
            raise

    def _adopt(self, file: FileIO, data: bytes) -> list[Observation]:
        # A new file, or one whose first write was cut short. A power cut can leave zeros.
        if len(data) <= _BLOCK and self._header[:-1].startswith(data.rstrip(b"\0")):
            file.truncate(0)
            self._unwritten = self._header + self._unwritten
            sync_folder(self.path.parent)
            return []
        contents = parse_memory(data)
        if contents.fingerprint != self._repertoire.fingerprint:
            raise InputError(
                f"belongs to another repertoire ({shown(contents.fingerprint)}, {contents.gaits} "
                f"gaits) than the one in use ({shown(self._repertoire.fingerprint)}, "
                f"{len(self._repertoire)} gaits); name another memory file"
            )
        if contents.body != self._repertoire.own_body:
            raise InputError("was learned on another body; name another memory file")
        if contents.damaged:
            log.warning(
                "%s: kept %d episodes, and skipped %d damaged or unfinished",
                *(self.path, len(contents.observations), contents.damaged),
            )
        if not data.endswith(b"\n"):
            self._unwritten = b"\n" + self._unwritten
        return contents.observations

    def _save(self) -> None:
        try:
            self._write()
        except (OSError, InputError) as error:
            cause = error.cause if isinstance(error, InputError) else error.strerror
            warning = f"{self.path}: episodes are not being saved: {cause}"
            if warning != self.warning:
                log.warning("%s", warning)
            self.warning = warning
        else:
            self.warning = None

    def _write(self) -> None:
        if self._closed:
            raise InputError("the file was closed")
        if self._file is not None and os.fstat(self._file.fileno()).st_nlink == 0:
            # Deleted or replaced under us: what went into it now would vanish.
            self._release()
            self._unwritten = self._unwritten.removeprefix(self._header)
        if self._file is None:
            self._open()
        file = self._file
        assert file is not None
        if self._must_clear:
            self._clear(file)
        size = os.fstat(file.fileno()).st_size + len(self._unwritten)
        if size > MAX_MEMORY_BYTES:
            raise InputError(f"the file is at its limit of {MAX_MEMORY_BYTES // MEGABYTE} MB")
        # After a short write, the next one goes on from that very byte.
        while self._unwritten:
            self._unwritten = self._unwritten[os.write(file.fileno(), self._unwritten) :]
        os.fsync(file.fileno())
        if self._repertoire.periods is not None and size > STRIDE_MEMORY_BYTES:
            self._drop_oldest(file)

    def _drop_oldest(self, file: FileIO) -> None:
        """Strides would fill the file in a day or two, and then the newest would be lost."""
        file.seek(-STRIDE_MEMORY_BYTES // 4, os.SEEK_END)
        try:
            write_atomically(self.path, self._header + file.readall().partition(b"\n")[2])
        except InputError:
            return
        self._release()
        self._open()

    def _clear(self, file: FileIO) -> None:
        """Cuts the file back to its header in one step, so that a crash leaves all or nothing."""
        file.seek(0)
        head, line_end, _ = file.read(4096).partition(b"\n")
        if line_end and head.endswith(self._header.rstrip(), 0, len(head.rstrip())):
            file.truncate(len(head) + 1)
        else:
            file.truncate(0)
            self._unwritten = self._header + self._unwritten.removeprefix(self._header)
        self._must_clear = False

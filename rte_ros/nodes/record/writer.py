"""Writing a ROS 2 bag as one MCAP file, which is a whole file again after every `save`."""

import inspect
import os
import re
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import yaml
from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import MCAP0_MAGIC, Writer

from rte_ros import __version__
from rte_ros.errors import InputError, RteError
from rte_ros.files.writing import sync_folder
from rte_ros.model.body_file import BODY_FILE
from rte_ros.nodes.common.taps import TOPICS, message_class

FORMAT_VERSION = 1
METADATA_NAME = "rte_ros"
NAME_KEY = "rte_ros_name"
"""In a channel's metadata: the topic's name before any namespace or remapping."""
_CHUNK_BYTES = 16 << 20


class BagWriter:
    """Makes `path`, which must not exist, and attaches `body`, the text of a body file."""

    def __init__(self, path: Path, body: bytes) -> None:
        self.path, self.messages = path, 0
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb")
        except OSError as error:
            cause = "it exists, and a recording never replaces a file" if path.exists() else None
            raise InputError(cause or f"cannot make it: {error.strerror}", source=path) from error
        self._channels: dict[str, int] = {}
        self._schemas: dict[str, int] = {}
        self._failed = False
        # A slow card takes seconds to sync, and messages must be timed as they come.
        self._disk = ThreadPoolExecutor(1, thread_name_prefix="sync")
        self._synced: Future[None] = self._disk.submit(sync_folder, path.parent)
        self._writer = Writer(self._file, chunk_size=_CHUNK_BYTES)
        with self._writing():
            self._writer.start(profile="ros2", library=f"rte_ros {__version__}")
            self._writer.add_metadata(METADATA_NAME, {"format_version": str(FORMAT_VERSION)})
            now = time.time_ns()
            self._writer.add_attachment(now, now, BODY_FILE, "application/yaml", body)
        self.save()

    def add(self, name: str, topic: str, type_name: str, data: bytes, at: int, sent: int) -> None:
        """One message as CDR. `name` is its key in `TOPICS`; the times are in nanoseconds."""
        with self._writing():
            if name not in self._channels:
                if type_name not in self._schemas:
                    text = definition(type_name).encode()
                    schema = self._writer.register_schema(type_name, "ros2msg", text)
                    self._schemas[type_name] = schema
                metadata = {"offered_qos_profiles": _offered(TOPICS[name].latched), NAME_KEY: name}
                self._channels[name] = self._writer.register_channel(
                    topic, "cdr", self._schemas[type_name], metadata
                )
            self._writer.add_message(self._channels[name], at, data, sent)
        self.messages += 1

    def save(self) -> None:
        """Send all so far to the disk, with an ending that the next messages will overwrite."""
        ending = RecordBuilder()
        DataEnd(data_section_crc=0).write(ending)
        Footer(summary_start=0, summary_offset_start=0, summary_crc=0).write(ending)
        with self._writing():
            self._writer.flush()
            end = self._file.tell()
            self._file.write(ending.end() + MCAP0_MAGIC)
            self._file.seek(end)
            self._file.flush()
            if self._synced.done():
                self._synced.result()
                self._synced = self._disk.submit(os.fsync, self._file.fileno())

    def close(self) -> None:
        """Add the index, unless a write has failed."""
        self._disk.shutdown()
        with self._writing(), self._file:
            if not self._failed:
                self._writer.finish()
                self._file.flush()
                os.fsync(self._file.fileno())

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._failed = True
            kept = "what was recorded until then still opens in `rte view`"
            raise RteError(f"{self.path}: {error.strerror}; {kept}") from error


def definition(type_name: str) -> str:
    """The installed .msg text of a type, then of each that it holds, as the ros2 profile has it."""
    names = [type_name.replace("/msg/", "/")]
    texts: list[str] = []
    for name in names:
        text = _installed_text(name)
        texts.append(f"{'=' * 80}\nMSG: {name}\n{text}" if texts else text)
        for field in message_class(name).get_fields_and_field_types().values():
            names += [each for each in re.findall(r"\w+/\w+", field) if each not in names]
    return "\n".join(texts)


def _installed_text(name: str) -> str:
    """ROS's wheels set no AMENT_PREFIX_PATH, so the prefix that holds the class is tried first."""
    package, kind = name.split("/")
    ament = [Path(each) for each in os.environ.get("AMENT_PREFIX_PATH", "").split(":") if each]
    for prefix in (*Path(inspect.getfile(message_class(name))).parents, *ament):
        if (path := Path(prefix, "share", package, "msg", f"{kind}.msg")).is_file():
            return path.read_text("utf-8")
    raise RteError(f"cannot find {kind}.msg; install {package} again")


def _offered(latched: bool) -> str:
    """What `ros2 bag play` should offer, in rmw's numbers: reliable, which suits every reader."""
    profile: dict[str, object] = {"history": 1, "depth": 10, "reliability": 1, "liveliness": 1}
    for name in ("deadline", "lifespan", "liveliness_lease_duration"):
        profile[name] = {"sec": 0, "nsec": 0}
    profile |= {"durability": 1 if latched else 2, "avoid_ros_namespace_conventions": False}
    return yaml.safe_dump([profile])

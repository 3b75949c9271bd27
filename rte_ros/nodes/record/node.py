"""The recorder: every public topic of one robot, into an MCAP file."""

import time

from rte_ros.errors import InputError
from rte_ros.files.reading import expanded, read_bytes
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.taps import TOPICS, Taps
from rte_ros.nodes.record.bodies import MAX_BODY_BYTES, body_path
from rte_ros.nodes.record.writer import BagWriter

SAVE_SECONDS = 1.0
QUEUE_DEPTH = 200


class RecordNode(RteNode):
    """`rte_record`. The arguments are the defaults of its parameters."""

    def __init__(
        self, name: str = "rte_record", namespace: str = "", *, file: str = "", robot: str = ""
    ) -> None:
        super().__init__(name, namespace=namespace)
        file = self.setting("file", file, "The MCAP file to make; it must not exist")
        robot = self.setting("robot", robot, "A robot's folder; empty for the shipped hexapod")
        if not file:
            raise InputError("name the file to record into", source="parameter file")
        body = read_bytes(body_path(robot), MAX_BODY_BYTES)
        self.bag = BagWriter(expanded(file), body)
        # A robot's computer often sets its clock after it starts. The recording's does not jump.
        self._epoch = time.time_ns() - time.monotonic_ns()
        self._resolved = {each: self.resolve_topic_name(each) for each in TOPICS}
        Taps(self, TOPICS, self._hear, depth=QUEUE_DEPTH)
        self.loop.every(SAVE_SECONDS, self.bag.save)
        self.get_logger().info(f"Recording into {self.bag.path}")

    def close(self) -> None:
        """Write the file's index, and close it."""
        self.bag.close()

    def _hear(self, name: str, type_name: str, data: bytes, sent_at: int) -> None:
        now = self._epoch + time.monotonic_ns()
        self.bag.add(name, self._resolved[name], type_name, data, now, max(sent_at, 0) or now)

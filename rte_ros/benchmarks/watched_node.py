"""One of our nodes in its own process and ROS domain, watched from this one."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from rte_ros.errors import RteError
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.runtime import ros_context
from rte_ros.nodes.launcher.domain import private_domain
from rte_ros.nodes.launcher.processes import NodeCommand, running

PATIENCE_SECONDS = 180.0
"""A planner's first start compiles the search."""
Company = Callable[[RteNode], AbstractContextManager[object]]
"""Given the watcher, it runs something else beside a measurement."""


@contextmanager
def watcher() -> Iterator[RteNode]:
    """This process's own node, in a private domain that the watched nodes inherit."""
    with private_domain(), ros_context(), RteNode("rte_bench") as node:
        yield node


class WatchedNode:
    """A running node's use of the CPU and of memory, from /proc."""

    def __init__(self, watcher: RteNode, pid: int, alive: Callable[[], bool], log: Path) -> None:
        self._loop, self._proc, self._alive, self._log = watcher.loop, f"/proc/{pid}", alive, log

    @property
    def output(self) -> str:
        """All that it has printed."""
        return self._log.read_text(errors="replace")

    @property
    def cpu_seconds(self) -> float:
        """User and system time so far, of all its threads."""
        fields = Path(self._proc, "stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    @property
    def peak_megabytes(self) -> float:
        """Its largest resident memory so far."""
        status = Path(self._proc, "status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

    def until(self, condition: Callable[[], object], what: str) -> None:
        """Serves the watcher until the condition holds. `what` names it, should it never come."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline or not self._alive():
                last_lines = " ".join(self.output.splitlines()[-2:])
                raise RteError(f"{what} never came: {last_lines}")
            self._loop.turn()

    def cpu_share(self, seconds: float) -> float:
        """Of one core, over the next `seconds`."""
        began, used = time.monotonic(), self.cpu_seconds
        self.until(lambda: time.monotonic() > began + seconds, "the end of the measurement")
        return (self.cpu_seconds - used) / (time.monotonic() - began)


@contextmanager
def watched(watcher: RteNode, executable: str, **parameters: object) -> Iterator[WatchedNode]:
    """Runs the node with these ROS parameters until the block ends."""
    words = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
    with (
        tempfile.TemporaryDirectory() as folder,
        (log := Path(folder, "log")).open("wb") as output,
        running([NodeCommand(executable, ["--ros-args", *words])], output) as (process,),
    ):
        yield WatchedNode(watcher, process.pid, lambda: process.poll() is None, log)

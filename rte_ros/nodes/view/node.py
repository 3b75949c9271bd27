"""The viewer: the public topics in, a page out, and the page's commands back."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rte_ros.model.body_file import load_body
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.taps import Taps
from rte_ros.nodes.record.bodies import body_path
from rte_ros.nodes.view.commands import Commands
from rte_ros.nodes.view.live import Live
from rte_ros.nodes.view.scene import DIAGNOSTICS, SHOWN_TOPICS
from rte_ros.nodes.view.server import LOOPBACK, PageServer

REST_SECONDS = 0.04


class ViewNode(RteNode):
    """`rte_view`. The arguments are the defaults of its parameters. It prints its address."""

    def __init__(
        self,
        name: str = "rte_view",
        namespace: str = "",
        *,
        host: str = LOOPBACK,
        port: int = 0,
        robot: str = "",
    ) -> None:
        super().__init__(name, namespace=namespace)
        host = self.setting("host", host, "The address to listen on")
        port = self.setting("port", port, "The TCP port; 0 for any free one", limits=(0, 65535))
        robot = self.setting("robot", robot, "A robot's folder; empty for the shipped hexapod")
        live = Live(load_body(body_path(robot)), self.get_namespace())
        Taps(self, SHOWN_TOPICS, live.hear, depth=1)
        Taps(self, [DIAGNOSTICS], live.hear, depth=50)
        self._commands = Commands(self)
        self.loop.every(0.0, self._rest)
        self.server = PageServer(live.frame, self._commands.submit, host=host, port=port)
        self.server.announce()

    def close(self) -> None:
        """Drop every page."""
        self.server.close()

    @contextmanager
    def in_background(self) -> Iterator[None]:
        """Turn this node's loop in another thread, for as long as the block lasts."""
        over = threading.Event()
        thread = threading.Thread(target=lambda: self.loop.run(until=over.is_set), name="view")
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()

    def _rest(self) -> None:
        # Meanwhile DDS keeps only the newest message, so fast poses cost no more than slow ones.
        self._commands.arrived.wait(REST_SECONDS)
        self._commands.carry_out()

"""The planner's map: from `map_file` at first, and from the `map` topic whenever one comes."""

from collections.abc import Callable

import numpy as np
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import SMALL_MESSAGE_BYTES, RteNode
from rte_ros.nodes.common.messages import WORLD_FRAME, map_from, map_message, unique_stamp
from rte_ros.world.grid import MAX_CELLS, OccupancyMap, with_full_scale
from rte_ros.world.maps import load_map

QUICK_BYTES = 8_000_000
"""A larger map takes longer to read than the guard may look away."""


class MapInput:
    """Holds the latest `grid` and its `frame`, and calls `on_change` for a different map."""

    def __init__(
        self, node: RteNode, *, on_change: Callable[[], None], before_stall: Callable[[], None]
    ) -> None:
        self.grid: OccupancyMap | None = None
        self.frame = WORLD_FRAME
        self._node, self._on_change = node, on_change
        file = node.setting("map_file", "", "A Nav2 map or an arena file; empty to wait for `map`")
        node.subscribe(
            OccupancyGrid,
            "map",
            self._hear,
            qos.ANY_MAP,
            max_bytes=MAX_CELLS + SMALL_MESSAGE_BYTES,
            if_larger=(QUICK_BYTES, before_stall),
        )
        self._own_header: Header | None = None
        if file:
            self.grid = load_map(file)
            # For RViz. The stamp tells the echo from other nodes' maps.
            self._own_header = Header(frame_id=WORLD_FRAME, stamp=unique_stamp())
            maps = node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
            maps.publish(map_message(self._own_header, self.grid))

    def _hear(self, message: OccupancyGrid) -> None:
        if message.header == self._own_header:
            return
        grid, warning = with_full_scale(map_from(message))
        old, self.frame = self.frame, message.header.frame_id.lstrip("/") or WORLD_FRAME
        if self.grid is None or self.frame != old or not _same(grid, self.grid):
            if self.grid is None:
                self._node.get_logger().info(f"Got a map of {grid.width} x {grid.height} cells")
            if warning:
                self._node.warn(warning)
            self.grid = grid
            self._on_change()


def _same(one: OccupancyMap, other: OccupancyMap) -> bool:
    """Map servers repeat themselves, and each new map costs a new cost-to-go."""
    placed = np.allclose((*one.origin, one.resolution), (*other.origin, other.resolution), 0, 1e-7)
    return placed and np.array_equal(one.cells, other.cells)

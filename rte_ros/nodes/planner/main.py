"""The `rte_planner` executable."""

import sys
from typing import TYPE_CHECKING

from rte_ros.nodes.common.runtime import run_node

if TYPE_CHECKING:
    from rte_ros.nodes.common.base import RteNode


def main() -> int:
    # Whenever the guard lets go of the interpreter, the planning thread may keep it this long.
    sys.setswitchinterval(0.0005)
    return run_node(_build, abandon_start=True)


def _build() -> "RteNode":
    from rte_ros.nodes.planner.node import PlannerNode

    return PlannerNode()

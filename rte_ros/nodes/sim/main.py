"""The `rte_sim` executable."""

from typing import TYPE_CHECKING

from rte_ros.errors import RteError
from rte_ros.nodes.common.runtime import run_node

if TYPE_CHECKING:
    from rte_ros.nodes.common.base import RteNode


def main() -> int:
    return run_node(_build, abandon_start=True)


def _build() -> "RteNode":
    try:
        from rte_ros.nodes.sim.node import SimNode
    except ModuleNotFoundError as error:
        raise RteError(f"{error}; install this package with its `sim` extra") from error
    return SimNode()

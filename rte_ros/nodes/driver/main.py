"""The `rte_driver` executable."""

from typing import TYPE_CHECKING

from rte_ros.nodes.common.runtime import run_node

if TYPE_CHECKING:
    from rte_ros.nodes.common.base import RteNode


def main() -> int:
    return run_node(_build)


def _build() -> "RteNode":
    from rte_ros.nodes.driver.node import DriverNode

    return DriverNode()

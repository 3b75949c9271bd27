"""The `rte_view` executable."""

from rte_ros.nodes.common.runtime import run_node


def main() -> int:
    """Run the node until a signal ends it, and give the exit status."""
    return run_node("rte_ros.nodes.view.node:ViewNode", abandon_start=True, extra="view")

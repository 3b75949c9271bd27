"""`rte resume`: release the robot, and return once every running node has confirmed."""

from rte_ros.cli.stop import configure, run

__all__ = ["configure", "run"]

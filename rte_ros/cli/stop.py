"""`rte stop`: halt the robot, and return once every running node has confirmed."""

import argparse
import os

from rte_ros.cli import options
from rte_ros.nodes.common.runtime import StopRequest, ros_context


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options, which `rte resume` shares."""
    options.add_robot_address(parser, "wait for the nodes")
    parser.epilog = "Exit status: 0 every node confirmed, 1 one did not or none runs, 2 bad input."


def run(args: argparse.Namespace) -> int:
    """Halt the robot, or release it if the command is `resume`."""
    interrupted = StopRequest()
    with ros_context():
        from rte_ros.nodes.common.base import RteNode
        from rte_ros.nodes.operator.stop_switch import StopSwitch

        with RteNode(f"rte_{args.command}_{os.getpid()}", namespace=args.namespace) as node:
            switch, resuming = StopSwitch(node), args.command == "resume"
            names = (switch.resume if resuming else switch.stop)(args.wait, interrupted)
    print(f"{'Released' if resuming else 'Halted'}: {', '.join(names)}")
    return 0

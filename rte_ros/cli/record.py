"""`rte record`: a robot's topics into an MCAP file, until Ctrl-C."""

import argparse
import os

from rte_ros.nodes.common.runtime import StopRequest, imported, ros_context


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `rte record`."""
    add = parser.add_argument
    add("file", metavar="FILE.mcap", help="the recording to make; it must not exist")
    add("--namespace", default="", help="the robot's namespace, if it has one")
    add("--robot", default="", metavar="DIR", help="a robot's folder, whose body the file carries")


def run(args: argparse.Namespace) -> int:
    """Record until a signal comes, and give the exit status."""
    stop = StopRequest()
    with ros_context():
        make_node = imported("rte_ros.nodes.record.node:RecordNode", extra="view")
        name = f"rte_record_{os.getpid()}"
        with make_node(name, args.namespace, file=args.file, robot=args.robot) as node:
            node.loop.run(until=stop)
    print(f"{node.bag.messages:,} messages are in {args.file}; `rte view` replays them.")
    return 0

"""`rte view`: the page of a running robot, or of a recording."""

import argparse
import os
import sys
import time
from contextlib import closing

from rte_ros.cli import options
from rte_ros.nodes.common.runtime import StopRequest, imported, ros_context


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `rte view`."""
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE.mcap", help="a recording to replay; else the live robot")
    add("--port", type=options.bounded_int(0, 65535), default=0, help="default: any free one")
    add("--host", default="127.0.0.1", help="where to listen (default: this computer only)")
    add("--namespace", default="", help="the robot's namespace, if it has one")
    add("--robot", default="", metavar="DIR", help="a robot's folder, for the body to draw")


def run(args: argparse.Namespace) -> int:
    """Print the page's address, and serve it until Ctrl-C."""
    stop = StopRequest()
    if args.file is not None:
        _replay(args, stop)
        return 0
    with ros_context():
        make_node = imported("rte_ros.nodes.view.node:ViewNode", extra="view")
        where = {"host": args.host, "port": args.port, "robot": args.robot}
        with make_node(f"rte_view_{os.getpid()}", args.namespace, **where) as node:
            node.loop.run(until=stop)
    return 0


def _replay(args: argparse.Namespace, stop: StopRequest) -> None:
    """It joins no ROS graph, so a replay can never move a robot."""
    stop.at_once = True
    imported("rclpy", extra="ros")
    open_bag = imported("rte_ros.nodes.record.reader:BagReader", extra="view")
    serve = imported("rte_ros.nodes.view.server:PageServer", extra="view")
    from rte_ros.nodes.view.replay import Replay

    with closing(open_bag(args.file)) as bag:
        replay = Replay(bag, namespace=args.namespace, robot=args.robot)
        if bag.cut_short:
            kept = f"its first {replay.seconds:.1f} s are shown"
            print(f"rte: {args.file} is cut short or damaged; {kept}", file=sys.stderr)
        with closing(serve(replay.frame, host=args.host, port=args.port)) as server:
            server.announce()
            while not stop():
                time.sleep(0.1)

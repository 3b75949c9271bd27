"""The `rte` command. Each subcommand is a module with `configure(parser)` and `run(args)`."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from rte_ros import __version__
from rte_ros.errors import InputError, RteError

COMMANDS = {
    "demo": "a damaged simulated hexapod walks to its waypoints over ROS 2",
    "launch": "run a launch file",
    "run": "one simulated mission, without ROS",
    "goto": "send waypoints to a running planner and follow the mission",
    "inspect": "say what a map, a route or any file of rte_ros holds",
    "stop": "halt the robot, and wait until every node has confirmed",
    "resume": "release a halted robot, and wait until every node has confirmed",
    "robot": "import your own hexapod from its URDF, and build its gaits",
    "view": "show the robot in a browser, live or from a recording",
    "record": "record the robot's topics into an MCAP file",
    "repertoire": "make, extend, draw and convert repertoires",
    "experiment": "replicated missions, statistics and a report",
    "servos": "find servos, record their zeros, or emulate a bus",
    "bench": "the speed benchmarks",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. The exit status is 0, 1 for a failure, 2 for bad input, 130 for Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="rte", description="A damaged robot keeps going.")
    parser.add_argument("--version", action="version", version=f"rte_ros {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    try:
        for name, summary in COMMANDS.items():
            command = commands.add_parser(name, help=summary, description=summary)
            # Only the chosen command is imported: the robot's computer has no simulator.
            if words[:1] == [name]:
                module = importlib.import_module(f"rte_ros.cli.{name}")
                module.configure(command)
        args = parser.parse_args(words)
        return int(module.run(args))
    except RteError as error:
        print(f"rte: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130

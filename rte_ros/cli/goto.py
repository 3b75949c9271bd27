"""`rte goto`: send waypoints to a running planner, and follow the mission to its end."""

import argparse
import math
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rte_ros.cli import options
from rte_ros.errors import InputError, RteError
from rte_ros.geometry import Point
from rte_ros.nodes.common.runtime import StopRequest, ros_context
from rte_ros.world.waypoints import load_waypoints

if TYPE_CHECKING:
    from rte_ros.nodes.common.progress import Progress
    from rte_ros.nodes.operator.dispatcher import Dispatcher

INTERRUPTED = 130
START_SECONDS = 180.0
"""For a planner that is there but not ready: its first start compiles the search."""
_ENDINGS = {
    "arrived": "stopped at the waypoint",
    "obstacle": "stopped before an obstacle",
    "tipped": "crouched so as not to tip",
    "interrupted": "interrupted",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `rte goto`."""
    options.allow_negative_coordinates(parser)
    add = parser.add_argument
    add("waypoints", nargs="*", type=options.point, metavar="X,Y", help="in metres, in order")
    add("--file", help="a CSV or YAML file of waypoints")
    options.add_robot_address(parser, "look for a planner")
    parser.epilog = "Ctrl-C cancels the mission. Exit status: 0 reached, 1 not, 2 bad input."


def run(args: argparse.Namespace) -> int:
    """Follow the mission to its end, and give the exit status."""
    if bool(args.waypoints) == bool(args.file):
        raise InputError("give either waypoints as X,Y or a --file of them")
    waypoints = args.waypoints or load_waypoints(args.file)
    stop = StopRequest()
    with ros_context():
        from rte_ros.nodes.operator.dispatcher import Dispatcher

        with Dispatcher(f"rte_goto_{os.getpid()}", args.namespace) as dispatcher:
            _find_planner(dispatcher, args.wait, stop)
            history = [] if stop() else follow(dispatcher, waypoints, stop)
    return exit_status(history)


def follow(
    dispatcher: "Dispatcher", waypoints: Sequence[Point], stop: Callable[[], bool]
) -> list["Progress"]:
    """Run the mission with a line for each episode and each change. Gives all that was heard."""
    history: list[Progress] = []
    for progress in dispatcher.mission(waypoints, stop):
        for line in _lines(history[-1] if history else None, progress, waypoints):
            print(_printable(line), flush=True)
        history.append(progress)
    return history


def exit_status(history: Sequence["Progress"]) -> int:
    """0 if the mission was reached, 130 if cancelled. Raises `RteError` if it failed."""
    if history and history[-1].state == "reached":
        return 0
    if history and history[-1].state == "failed":
        raise RteError(_printable(f"the mission failed: {history[-1].reason}"))
    print("Cancelled.")
    return INTERRUPTED


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _find_planner(dispatcher: "Dispatcher", seconds: float, stop: Callable[[], bool]) -> None:
    if dispatcher.wait_for_planner(seconds, stop) or stop():
        return
    if dispatcher.has_listener:
        print("The planner is still starting.", flush=True)
        if dispatcher.wait_for_planner(
            START_SECONDS, lambda: stop() or not dispatcher.has_listener
        ):
            return
    if not stop():
        domain = os.environ.get("ROS_DOMAIN_ID") or "0"
        raise RteError(
            f"no planner is listening on {dispatcher.resolve_topic_name('route')} in ROS domain "
            f"{domain}. Start one, as with `rte launch sim.launch.yaml`, "
            "or check ROS_DOMAIN_ID and --namespace"
        )


def _lines(before: "Progress | None", now: "Progress", waypoints: Sequence[Point]) -> list[str]:
    lines = []
    episodes, reached = (before.episodes, before.reached) if before else (0, 0)
    clock = f"{now.seconds:5.1f} s: " if now.seconds else ""
    if now.episodes > episodes and now.last_end and now.last_predicted:
        miss = math.dist(now.last_end[:2], now.last_predicted[:2])
        ending = _ENDINGS.get(now.last_ending, "")
        # A robot that strides passes a waypoint without a stop.
        if not (clock and now.last_ending == "arrived"):
            lines.append(
                f"{clock or f'episode {now.episodes:3}: '}"
                f"at ({now.last_end.x:.2f}, {now.last_end.y:.2f}), "
                f"{now.last_distance:.2f} m to go, {ending or f'{miss:.2f} m from its prediction'}"
            )
    for index in range(reached, now.reached):
        place = " at ({:g}, {:g})".format(*waypoints[index]) if index < len(waypoints) else ""
        lines.append(f"{clock}waypoint {index + 1} of {now.waypoints} reached{place}")
    changed = before is None or (before.state, before.reason) != (now.state, now.reason)
    if now.state == "reached":
        spent = f"{now.seconds:.1f} s" if clock else f"{now.episodes} episodes"
        lines.append(f"Reached {now.reached} of {now.waypoints} in {spent}.")
    elif changed and now.state != "failed":
        lines.append(f"{now.state}: {now.reason}" if now.reason else now.state)
    return lines

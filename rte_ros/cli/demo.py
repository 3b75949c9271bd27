"""`rte demo`: the planner and a damaged simulated hexapod, as two processes over DDS."""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from subprocess import Popen
from typing import TYPE_CHECKING

from rte_ros.cli import goto, options
from rte_ros.errors import InputError, RteError
from rte_ros.files.resources import shipped
from rte_ros.geometry import Point
from rte_ros.model.profiles import DEFAULT_ROBOT, hexapod_profile
from rte_ros.nodes.common.runtime import StopRequest, imported, ros_context
from rte_ros.nodes.launcher.domain import private_domain
from rte_ros.nodes.launcher.launch_file import LaunchFile
from rte_ros.nodes.launcher.processes import running
from rte_ros.world.arenas import arena_named

if TYPE_CHECKING:
    from rte_ros.nodes.common.progress import Progress

WAYPOINTS = ((1.0, 3.5), (3.5, 4.0), (1.0, 1.0))
"""In the paper's arena, the bar stands across the way to the first and to the last."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `rte demo`."""
    add = parser.add_argument
    add("--damage", default="remove:4", help="a damage spec (default: %(default)s)")
    add("--terrain", default="flat", help="flat or rough")
    add("--method", default="", help="stride, tripod, atlas (default), rte, mcts or gp-texplore")
    add("--seed", type=options.bounded_int(0, 2**31 - 1), default=0)
    add(
        "--speed",
        type=options.bounded_float(0.05, 100.0),
        default=8.0,
        help="simulated seconds for each real one (default: %(default)g)",
    )
    add("--stay", action="store_true", help="keep the robot and its page until Ctrl-C")
    add("--plot", type=Path, default=Path("out/demo.png"), help="default: %(default)s")


def run(args: argparse.Namespace) -> int:
    """Walk the mission, draw it, and give the exit status."""
    stop = StopRequest()
    _check_picture(args.plot)
    names = ("damage", "terrain", "method", "seed", "speed")
    launch_file = LaunchFile(shipped("launch/sim.launch.yaml"))
    arguments = {name: str(getattr(args, name)) for name in names}
    # The robot is to find its damage from poses alone.
    commands = launch_file.commands(arguments | {"joint_evidence": "false"})
    log = args.plot.with_suffix(".log")
    print(f"A hexapod with damage {args.damage or 'none'} walks to {len(WAYPOINTS)} waypoints.")
    with (
        log.open("wb") as output,
        private_domain() as domain,
        running(commands, output) as nodes,
        ros_context(),
        _page(),
    ):
        print(f"Starting rte_sim and rte_planner in ROS domain {domain}; their log is {log}.")
        print("The first start compiles the search, which takes a while.", flush=True)

        def over() -> bool:
            if not stop():
                _check_nodes(nodes, log, stop)
            return stop()

        from rte_ros.nodes.operator.dispatcher import MissionReplacedError

        try:
            history, trail = _mission(over)
        except MissionReplacedError:
            _stay(over)
            return 0
        if history and not stop():
            title, last = f"Damage: {args.damage or 'none'}", history[-1]
            if last.seconds:
                title = f"{args.method}: {last.reached} waypoints in {last.seconds:.1f} s. {title}"
            _draw(history, trail, args.plot, title)
            print(f"The route is drawn in {args.plot}.")
            if args.stay:
                _stay(over)
            else:
                print("To steer it from the page: rte demo --method stride --speed 1 --stay")
    return goto.exit_status(history)


@contextmanager
def _page() -> Iterator[None]:
    try:
        make_viewer = imported("rte_ros.nodes.view.node:ViewNode", extra="view")
    except RteError as error:
        print(f"There is no page to watch it on: {error}.")
        yield
        return
    with make_viewer() as viewer, viewer.in_background():
        yield


def _stay(over: Callable[[], bool]) -> None:
    print("The robot is yours: steer it from the page. Ctrl-C ends the demo.", flush=True)
    while not over():
        time.sleep(0.1)


def _mission(over: Callable[[], bool]) -> tuple[list["Progress"], list[Point]]:
    from rte_ros.nodes.operator.dispatcher import Dispatcher

    with Dispatcher("rte_demo") as dispatcher:
        if dispatcher.wait_for_planner(goto.START_SECONDS, over):
            history = goto.follow(dispatcher, WAYPOINTS, over)
            # The last of the trail is published a moment after the mission's end.
            dispatcher.loop.run(until=over, seconds=0.5)
            return history, dispatcher.trail(over)
    if not over():
        raise RteError("the planner was not heard from; is DDS allowed on the loopback interface?")
    return [], []


def _check_nodes(nodes: Sequence[Popen[bytes]], log: Path, stop: StopRequest) -> None:
    for node in nodes:
        if node.poll() is not None:
            time.sleep(0.1)  # Ctrl-C reaches the nodes too, perhaps a moment sooner.
            if not stop():
                lines = log.read_text(errors="replace").splitlines()
                causes = [line for line in lines if line.startswith("rte_")] or lines[-1:]
                cause = causes[0] if causes else f"a node ended with status {node.returncode}"
                raise InputError(cause) if node.returncode == 2 else RteError(f"{cause}; see {log}")


def _check_picture(path: Path) -> None:
    check_picture_path = imported("rte_ros.plotting.saving:check_picture_path", extra="sim")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make its folder: {error.strerror}", source=path) from error
    check_picture_path(path)


def _draw(history: Sequence["Progress"], trail: Sequence[Point], path: Path, title: str) -> None:
    from rte_ros.plotting.route import Route, Stride, save_route

    strides = {
        each.episodes: Stride(each.last_start, each.last_end, each.last_predicted)
        for each in history
        if each.last_start and each.last_end
    }
    last = history[-1]
    route = Route(
        grid=arena_named(DEFAULT_ROBOT).map,
        robot=hexapod_profile(),
        waypoints=WAYPOINTS,
        reached=[True] * last.reached + [False] * (last.state == "failed"),
        strides=list(strides.values()),
        trail=trail,
    )
    save_route(route, path, title)

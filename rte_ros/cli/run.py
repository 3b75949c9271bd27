"""`rte run`: one simulated mission in one process."""

import argparse
import math
import statistics
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rte_ros.cli import options
from rte_ros.errors import InputError
from rte_ros.methods import BEST_METHOD, CONTINUOUS_METHODS, DEFAULT_METHOD, METHODS, chosen_method
from rte_ros.model.physics import TERRAINS
from rte_ros.model.profiles import profile_named
from rte_ros.model.rules import PAPER, PAPER_NOTICE
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.world.arenas import ARENAS
from rte_ros.world.waypoints import load_waypoints

if TYPE_CHECKING:
    from rte_ros.experiments.mission import EpisodeRecord, MissionResult, MissionSettings
    from rte_ros.plotting.video import Video
_METHOD = "default: %(default)s, or for a folder, one that it has gaits for"

_ON_THE_MOVE = {
    "arrived": "arrived",
    "tipped": "crouched",
    "obstacle": "stopped by the guard",
    "interrupted": "stood",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.allow_negative_coordinates(parser)
    add = parser.add_argument
    options.add_robot(parser)
    add("--method", choices=METHODS, default=DEFAULT_METHOD, action=options.Noted, help=_METHOD)
    add("--damage", default="", metavar="SPEC", help="such as remove:4 or shorten:0,limp:2:hip@50")
    add("--terrain", choices=TERRAINS, default="flat")
    options.add_physics(parser)
    options.add_rules(parser)
    place = parser.add_mutually_exclusive_group().add_argument
    place("--map", metavar="FILE", help="a Nav2 map or an arena file; default: the paper's arena")
    place("--arena", choices=ARENAS, help="one of the paper's arenas")
    add("--start", type=options.pose, metavar="X,Y,YAW")
    route = parser.add_mutually_exclusive_group().add_argument
    route("--targets", type=options.bounded_int(1), default=30, metavar="N", help="default: 30")
    route("--waypoints", metavar="FILE", help="CSV or YAML, in place of random targets")
    route("--duration", type=float, metavar="SECONDS", help="random targets for so long")
    add("--soak", type=float, metavar="SECONDS", help="random faults that change this often")
    add("--goal-tolerance", type=options.bounded_float(0.001), metavar="DISTANCE")
    add("--repertoire", metavar="FILE", help="default: the shipped one for the method")
    add("--memory", metavar="FILE", help="where learning is kept between runs")
    add("--seed", type=options.bounded_int(0), default=0, metavar="N")
    add("--threads", type=options.bounded_int(1), default=1, metavar="N")
    add("--search-seconds", type=float, metavar="S", help="a time budget for each decision")
    add("--speed-limit", type=float, metavar="M/S", help="for stride and tripod; default: none")
    add("--load-limit", type=float, metavar="SHARE", help="of stall, for stride; default: 0.35")
    add("--pose-noise", type=float, default=0.0, metavar="METRES", help="standard deviation")
    add("--pose-delay", type=float, default=0.0, metavar="SECONDS")
    add("--physics-error", type=float, default=0.0, metavar="SHARE", help="in mass, grip, torque")
    add("--friction", type=float, metavar="MU", help="of the floor; default: 1")
    add("--servo-strength", type=float, metavar="SHARE", help="of every servo's torque")
    add("--plot", type=Path, metavar="FILE", help="draw the route")
    add("--video", type=Path, metavar="FILE", help="film the hexapod as a GIF")
    add("--json", action="store_true", help="print the result as one JSON object")


def run(args: argparse.Namespace) -> int:
    """The exit status is 1 if a target was missed."""
    if "method_given" not in args:
        args.method = chosen_method(BEST_METHOD, args.robot, args.repertoire)
    with options.stdout_to_stderr(args.json):
        result = _mission(args)
    if args.json:
        options.print_json(result.summary())
    else:
        _print_summary(result, args.method in CONTINUOUS_METHODS)
    return 0 if result.reached == len(result.targets) else 1


def _mission(args: argparse.Namespace) -> "MissionResult":
    from rte_ros.experiments.mission import run_mission

    settings = _settings(args)
    video = _check_outputs(args)
    quiet = args.json and not sys.stderr.isatty()
    show = _print_progress if args.method in CONTINUOUS_METHODS else _print_episode
    with ExitStack() as stack:
        film = None if video is None else _filming(video, stack)
        result = run_mission(settings, None if quiet else show, film)
    if args.plot:
        _draw(result, settings, args.plot)
    if video is not None:
        video.save()
    return result


def _filming(video: "Video", stack: ExitStack) -> Callable[[Any], None]:
    from rte_ros.simulation.backends.camera import Camera

    camera_on = cache(lambda robot: stack.enter_context(closing(Camera(robot))))
    return lambda robot: video.offer(camera_on(robot).image)


def _settings(args: argparse.Namespace) -> "MissionSettings":
    from rte_ros.experiments.settings import MissionSettings

    same = set(vars(MissionSettings())) - {"waypoints"}
    return MissionSettings(
        **{name: value for name, value in vars(args).items() if name in same},
        map_file=args.map,
        waypoints=None if args.waypoints is None else tuple(load_waypoints(args.waypoints)),
        repertoire_file=args.repertoire,
        memory_file=args.memory,
    )


def _check_outputs(args: argparse.Namespace) -> "Video | None":
    """Before the mission, so that none is lost to a wrong file name."""
    if args.plot:
        from rte_ros.plotting.saving import check_picture_path

        check_picture_path(args.plot)
    if not args.video:
        return None
    if profile_named(args.robot).body is None:
        raise InputError("only the hexapod can be filmed; use --plot", source="--video")
    from rte_ros.plotting.video import Video

    return Video(args.video, period=CONTROL_PERIOD, caption=PAPER_NOTICE * (args.rules == PAPER))


def _draw(result: "MissionResult", settings: "MissionSettings", path: Path) -> None:
    from rte_ros.plotting.route import Route, Stride, save_route

    reports = [episode.report for episode in result.episodes]
    shown, title = result.targets, f"{settings.method}, {settings.damage or 'intact'}"
    if settings.soak:
        title = f"{settings.method}, faults that come and go"
    if len(reports) < len(result.decision_seconds):
        shown = shown[: result.episodes[-1].target + 1]
        title += f": the first {len(shown)} targets"
    if settings.rules == PAPER:
        title += f"\n{PAPER_NOTICE}"
    route = Route(
        grid=result.arena.map,
        robot=profile_named(settings.robot),
        waypoints=[(target.x, target.y) for target in shown],
        reached=[target.reached for target in shown],
        strides=[Stride(report.start, report.end, report.predicted) for report in reports],
        trail=result.trail,
        continuous=settings.method in CONTINUOUS_METHODS,
        tolerance=result.arena.goal_tolerance,
    )
    save_route(route, path, title=title)


def _print_episode(episode: "EpisodeRecord") -> None:
    report = episode.report
    print(
        f"episode {report.number:3}  target {episode.target + 1:2}  "
        f"at ({report.end.x:.2f}, {report.end.y:.2f})  {report.observation.ending.value}"
        + ("  CONTACT" if episode.contact else ""),
        flush=True,
    )


def _print_progress(episode: "EpisodeRecord") -> None:
    report = episode.report
    news = _ON_THE_MOVE.get(report.observation.ending.value, "walking")
    print(
        f"target {episode.target + 1:2}  at ({report.end.x:.2f}, {report.end.y:.2f})  "
        f"{math.dist(report.end[:2], report.waypoint):5.2f} m to go  {news}"
        + ("  CONTACT" if episode.contact else ""),
        flush=True,
    )


def _print_summary(result: "MissionResult", continuous: bool) -> None:
    for number, target in enumerate(result.targets, 1):
        if not target.reached:
            print(f"target {number} was not reached: {target.reason}")
    seconds = result.summary()["decision_seconds"]["median"]
    print(
        f"{result.reached} of {len(result.targets)} targets reached, "
        f"{result.seconds_per_target:.1f} s and "
        f"{result.episodes_per_target:.2f} episodes a target, {result.contacts} contacts, "
        f"{result.falls} falls, {1000 * seconds:.0f} ms a decision"
    )
    if result.rules == PAPER:
        print(f"{PAPER_NOTICE}: no guard; righted after each fall, carried to each missed target")
    if continuous:
        stops = result.stops
        print(
            f"worst servo load {result.servo_load:.0%} of stall, {stops.crouches} crouches, "
            f"{stops.guard_stops} stops by the guard, {stops.rests} rests"
        )
    if result.recovery_seconds:
        median, count = statistics.median(result.recovery_seconds), len(result.recovery_seconds)
        took = f"{median:.1f} s" if median < math.inf else "none by the mission's end"
        print(f"recovery from a fault: {took}" + (f", the median of {count}" if count > 1 else ""))
    for name, value in result.hint.items():
        print(f"{name}: {value}")

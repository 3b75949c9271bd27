"""What the subcommands share: argument types, and a standard output that holds only JSON."""

import argparse
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TypeVar

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.geometry import Point, Pose
from rte_ros.model.physics import ENGINES, Physics
from rte_ros.model.profiles import DEFAULT_ROBOT
from rte_ros.model.rules import RESET_FREE, RULES, physics_under
from rte_ros.model.servo import SERVO_MODELS
from rte_ros.world.waypoints import parse_point, parse_pose

Value = TypeVar("Value")


class Noted(argparse.Action):
    """Also sets ``NAME_given``, for an option whose default depends on another."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: object, flag: object = None
    ) -> None:
        vars(namespace).update({self.dest: values, f"{self.dest}_given": True})


def add_robot(parser: argparse.ArgumentParser, shipped: str = "hexapod, wheeled") -> None:
    """Adds `--robot`. `shipped` names those that the command takes beside a folder."""
    summary = f"{shipped}, or a folder from `rte robot import`; default: %(default)s"
    parser.add_argument("--robot", default=DEFAULT_ROBOT, metavar="NAME|DIR", help=summary)


def allow_negative_coordinates(parser: argparse.ArgumentParser) -> None:
    """Makes ``-1,2`` a value and not an option. Call it on the subcommand's own parser."""
    # argparse has no public switch for this. The pattern is its own from Python 3.14.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def explained(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """An argument type that shows the cause of an `InputError`, which argparse would hide."""

    def convert(text: str) -> Value:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


point: Callable[[str], Point] = explained(parse_point)
pose: Callable[[str], Pose] = explained(parse_pose)


def bounded_int(low: int, high: int | None = None) -> Callable[[str], int]:
    """An argument type: a whole number from `low` to `high`, both included."""
    return _bounded(int, "a whole number", low, high)


def bounded_float(low: float, high: float | None = None) -> Callable[[str], float]:
    """An argument type: a finite number from `low` to `high`, both included."""
    return _bounded(float, "a number", low, high)


Number = TypeVar("Number", int, float)


def _bounded(
    kind: Callable[[str], Number], noun: str, low: Number, high: Number | None
) -> Callable[[str], Number]:
    def convert(text: str) -> Number:
        try:
            value = kind(text)
            if low <= value < math.inf and (high is None or value <= high):
                return value
        except ValueError:
            pass
        span = f"from {low} up" if high is None else f"from {low} to {high}"
        raise argparse.ArgumentTypeError(f"{shown(text)} is not {noun} {span}")

    return convert


@contextmanager
def stdout_to_stderr(active: bool = True) -> Iterator[None]:
    """Whatever is printed inside, by Python, C or a child process, goes to standard error."""
    if not active:
        yield
        return
    import ctypes

    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        # C's own buffer would otherwise be emptied into the restored output at exit.
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def print_json(value: object) -> None:
    """One line of strict JSON, with null for a number that is not finite."""
    strict = json.loads(json.dumps(value), parse_constant=lambda _: None)
    print(json.dumps(strict), flush=True)


def add_robot_address(parser: argparse.ArgumentParser, waiting: str) -> None:
    """`--namespace` and `--wait`, for a command that talks to running nodes."""
    parser.add_argument("--namespace", default="", help="the robot's namespace, if it has one")
    text = f"how long to {waiting} (default: %(default)g)"
    parser.add_argument(
        "--wait", type=bounded_float(0.0), default=8.0, metavar="SECONDS", help=text
    )


def add_physics(parser: argparse.ArgumentParser) -> None:
    """`--engine` and `--servo-model`. Each is None unless it is given."""
    parser.add_argument("--engine", choices=ENGINES, help=f"default: {ENGINES[0]}")
    parser.add_argument("--servo-model", choices=SERVO_MODELS, help="default: the method's")


def add_rules(parser: argparse.ArgumentParser, default: str | None = RESET_FREE) -> None:
    """`--rules`."""
    text = "paper: the paper's own terms, with no guard and the authors' servos; default: "
    usual = default or f"the file's, or else {RESET_FREE}"
    parser.add_argument("--rules", choices=RULES, default=default, help=text + usual)


def physics_of(args: argparse.Namespace) -> Physics:
    """From the options of `add_physics`, and of `add_rules` if the command has it."""
    return physics_under(getattr(args, "rules", RESET_FREE), args.engine, args.servo_model)

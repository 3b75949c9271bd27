"""`rte robot import`: from a URDF or xacro file to a robot's folder."""

import argparse
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

from rte_ros.cli import options
from rte_ros.errors import InputError, RteError
from rte_ros.files.reading import blamed_on, expanded, shown

_DIRECTIONS = ("x", "-x", "y", "-y", "z", "-z")


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the action's arguments."""
    # As in `options.allow_negative_coordinates`: -y is a value, not an option.
    parser._negative_number_matcher = re.compile(r"-[xyz]$|-\.?\d")
    parser.epilog = "A xacro file is a program. Import only one that you would trust to run."
    add = parser.add_argument
    add("file", metavar="FILE", help="a URDF or xacro file")
    add("-o", "--out", "--output", required=True, metavar="DIR", help="the robot's folder")
    add("--json", action="store_true", help="print one JSON object")
    for flag, metavar, summary in (
        ("--package", "NAME=PATH", "where a ROS package is; may be repeated"),
        ("--arg", "NAME=VALUE", "an argument of the xacro file; may be repeated"),
    ):
        add(flag, type=_pair, action="append", default=[], metavar=metavar, help=summary)
    add("--servo", metavar="MODEL", help="MX-28, XL430-W250, or TORQUE,SPEED in N m and rad/s")
    add("--mass", type=options.bounded_float(0.02, 1000), metavar="KG", help="of the whole robot")
    add("--forward", choices=_DIRECTIONS, help="the URDF's axis that points forward")
    add("--up", choices=_DIRECTIONS, help="the URDF's axis that points up")
    add("--force", action="store_true", help="replace edited files, and keep them as .bak")


def run(args: argparse.Namespace) -> int:
    """Writes the folder, and says what was guessed."""
    if absent := [k for k in ("xacro", "yourdfpy", "trimesh", "matplotlib") if not find_spec(k)]:
        raise RteError(f"{absent[0]} is not installed; install rte_ros with its `import` extra")
    from rte_ros.importer.assembly import Hints, import_robot
    from rte_ros.importer.folder import write_folder
    from rte_ros.importer.servos import servo_named
    from rte_ros.plotting.body import body_picture
    from rte_ros.plotting.saving import check_picture_path

    folder = check_picture_path(expanded(args.out) / "body.png").parent
    hints = Hints(
        packages={name: _package_folder(name, path) for name, path in args.package},
        arguments=dict(args.arg),
        servo=None if args.servo is None else servo_named(args.servo),
        mass=args.mass,
        up=args.up,
        forward=args.forward,
    )
    with options.stdout_to_stderr(args.json), blamed_on(args.file):
        imported = import_robot(args.file, hints)
        write_folder(folder, imported, body_picture(imported.body, imported.solids), args.force)
    body = imported.body
    if args.json:
        options.print_json(
            {
                "name": body.name,
                "mass": round(body.mass, 6),
                "radius": body.radius,
                "joints": [joint.name for joint in body.joints],
                "standing": [joint.standing for joint in body.joints],
                "directions": [joint.direction for joint in body.joints],
                "warnings": imported.warnings,
            }
        )
        return 0
    print(f"{shown(body.name)}: {body.mass:.2f} kg, within {body.radius:g} m of its centre.")
    print("Guessed or repaired:", *(f"- {warning}" for warning in imported.warnings), sep="\n")
    print(f"Check {folder / 'body.png'} and {folder / 'body.yaml'}.")
    print(f"Then: rte robot build {shlex.quote(str(folder))}")
    return 0


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a name, '=' and a value")
    return name.removesuffix(":"), value


def _package_folder(name: str, path: str) -> Path:
    if not expanded(path).is_dir():
        raise InputError(f"is not a folder, so it cannot be the package {name}", source=path)
    return expanded(path).absolute()

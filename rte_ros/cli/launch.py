"""`rte launch`: through ROS 2's launch where it can run our nodes, else by starting them itself."""

import argparse
import os
import shutil
from importlib.util import find_spec
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.resources import shipped
from rte_ros.nodes.common.runtime import PARENT_VARIABLE, StopRequest
from rte_ros.nodes.launcher.launch_checks import checked_files
from rte_ros.nodes.launcher.launch_file import PACKAGE, LaunchFile
from rte_ros.nodes.launcher.processes import supervise


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `rte launch`."""
    parser.add_argument("file", help="a path, or a shipped file's name such as sim.launch.yaml")
    parser.add_argument("values", nargs="*", metavar="name:=value", help="the file's arguments")
    parser.add_argument("-s", "--show-args", action="store_true", help="list them, and stop")


def run(args: argparse.Namespace) -> int:
    """Run the nodes until a signal comes, and give the exit status."""
    path, values = _located(args.file), _assignments(args.values)
    if not args.show_args and path.parent == shipped("launch/sim.launch.yaml").parent:
        LaunchFile(path).commands(values)
        checked_files(values)
    if ros2 := _upstream_launcher():
        # It keeps this process's ID, and would leave its nodes running on SIGTERM or SIGKILL.
        os.environ[PARENT_VARIABLE] = str(os.getpid())
        # It refuses `name:=`, and our arguments' defaults are empty wherever that has a meaning.
        words = [f"{name}:={value}" for name, value in values.items() if value]
        os.execv(ros2, [ros2, "launch", *["--show-args"] * args.show_args, str(path), *words])
    launch_file = LaunchFile(path)
    if args.show_args:
        for name, default, description in launch_file.arguments:
            print(f"{name}:={default or ''}\n    {description}")
        return 0
    return supervise(launch_file.commands(values), StopRequest())


def _located(name: str) -> Path:
    if Path(name).is_file():
        return Path(name).absolute()
    ours = sorted(shipped("launch/sim.launch.yaml").parent.glob("*.launch.yaml"))
    for path in ours:
        if name.removeprefix("launch/") in (path.name, path.name.removesuffix(".launch.yaml")):
            return path
    names = ", ".join(path.name for path in ours)
    raise InputError(f"no such file; the shipped ones are {names}", source=name)


def _assignments(words: list[str]) -> dict[str, str]:
    values = {}
    for word in words:
        name, assigns, values[name] = word.partition(":=")
        if not (name and assigns):
            raise InputError(f"{word!r} should have the form name:=value")
    return values


def _upstream_launcher() -> str | None:
    """The `ros2` command, if it has `launch` and knows where this package's executables are."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    built = any(Path(prefix, "lib", PACKAGE).is_dir() for prefix in prefixes)
    usable = built and find_spec("ros2launch") and find_spec("launch_yaml")
    return shutil.which("ros2") if usable else None

"""What is checked of a launch file's arguments before any node starts, by either launcher."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, blamed_on, expanded
from rte_ros.model.profiles import body_named
from rte_ros.nodes.common.parameter_files import sections_of

PARAMETER_FILES = ("driver_params", "planner_params", "player_params", "sim_params")
INPUT_FILES = ("calibration", "map", "repertoire", *PARAMETER_FILES)
LAUNCHS_OWN = (
    "launch-prefix",
    "launch-prefix-filter",
    "emulate_tty",
    "sigterm_timeout",
    "sigkill_timeout",
)
"""Names that ROS 2's launch reads itself."""


def check_names(given: Iterable[str], declared: Sequence[str], file: FilePath) -> None:
    """Raise `InputError` for a name that the launch file does not declare."""
    for name in given:
        if name not in declared:
            close = difflib.get_close_matches(name, declared, n=1)
            hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(declared)}"
            raise InputError(f"no argument is called {name!r}; {hint}", source=file)


def near_misses(names: Iterable[str], left_at_default: Iterable[str]) -> list[str]:
    """Among an including launch file's own names, those that look like a slip for one of ours."""
    files = [name for name in left_at_default if name in ("calibration", *PARAMETER_FILES)]
    return [name for name in names if difflib.get_close_matches(name, files, cutoff=0.8)]


def checked_files(values: Mapping[str, str]) -> dict[str, str]:
    """The arguments that name input files, with `~` expanded. Raises `InputError` for a bad one."""
    files = {name: str(expanded(values[name])) for name in INPUT_FILES if values.get(name)}
    for name, path in files.items():
        if not Path(path).is_file():
            raise InputError(f"there is no file {path}", source=f"argument {name}")
        if name in PARAMETER_FILES:
            sections_of(path)
    if values.get("robot"):
        with blamed_on("argument robot"):
            body_named(values["robot"])
    if values.get("record") and (recording := expanded(values["record"])).exists():
        cause = f"{recording} exists, and a recording never replaces a file"
        raise InputError(cause, source="argument record")
    return files

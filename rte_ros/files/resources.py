"""Finds the files that ship with the package, however it was installed."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from rte_ros.errors import RteError

PACKAGE = Path(__file__).resolve().parents[1]


def shipped(relative: str) -> Path:
    """A shipped file or folder, such as ``config/planner.yaml``."""
    for root in _roots():
        if (root / relative).exists():
            return root / relative
    raise RteError(f"{relative} is not among the files of rte_ros; install the package again")


def _roots() -> Iterator[Path]:
    if (PACKAGE.parent / "resource" / "rte_ros").is_file():
        yield PACKAGE.parent
    # pip and colcon both put share/ in the prefix that holds the code, so that one comes first.
    ament = [Path(part) for part in os.environ.get("AMENT_PREFIX_PATH", "").split(":") if part]
    for prefix in (*PACKAGE.parents[:5], Path(sys.prefix), *ament):
        yield prefix / "share" / "rte_ros"

"""Runs a benchmark's function in a fresh interpreter."""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from rte_ros.errors import RteError


def in_child(
    function: Callable[..., dict[str, float]], *arguments: Any, **environment: str
) -> dict[str, float]:
    """The arguments and the result travel as JSON."""
    call = json.dumps([function.__module__, function.__name__, arguments])
    child = subprocess.run(
        [sys.executable, "-m", __name__, call],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    if child.returncode:
        cause = (child.stderr.splitlines() or [f"exit status {child.returncode}"])[-1]
        raise RteError(f"{function.__name__} failed in its own process: {cause}")
    return dict(json.loads(child.stdout.splitlines()[-1]))


if __name__ == "__main__":
    module, name, arguments = json.loads(sys.argv[1])
    print(json.dumps(getattr(importlib.import_module(module), name)(*arguments)))

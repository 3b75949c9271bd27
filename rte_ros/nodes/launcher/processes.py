"""Node processes that start together and leave none behind."""

import os
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from rte_ros.errors import RteError
from rte_ros.nodes.common.runtime import PARENT_VARIABLE

PATIENCE_SECONDS = 15.0
"""Ample for a robot to lower itself."""


class NodeCommand(NamedTuple):
    """One of our executables, and its command-line arguments."""

    executable: str
    arguments: Sequence[str] = ()


def find_executable(name: str) -> str:
    """Of this installation, whether or not its virtual environment is active."""
    folders = [Path(sys.argv[0]).resolve().parent, sysconfig.get_path("scripts")]
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if found is None:
        raise RteError(f"cannot find the executable {name}; install the package again")
    return found


@contextmanager
def running(
    commands: Sequence[NodeCommand], output: IO[bytes] | None = None
) -> Iterator[list[subprocess.Popen[bytes]]]:
    """Start the nodes, writing to `output`. They end with the block, the last started first.

    So a driver keeps its emulated bus until it has lowered the body.
    """
    environment, processes = {**os.environ, PARENT_VARIABLE: str(os.getpid())}, []
    streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
    with ExitStack() as stack:
        for executable, arguments in commands:
            words = [find_executable(executable), *arguments]
            processes.append(subprocess.Popen(words, env=environment, **streams))
            stack.callback(_end, processes[-1])
        yield processes


def _end(process: subprocess.Popen[bytes]) -> None:
    # Unlike SIGINT, SIGTERM leaves no traceback in a Python that has only just started.
    process.terminate()
    try:
        process.wait(PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def supervise(commands: Sequence[NodeCommand], stop: Callable[[], bool]) -> int:
    """Run the nodes until `stop`, until all have ended, or until one refuses its input.

    A node that dies leaves the others running, so that it can be started again by hand.
    """
    with running(commands) as processes:
        alive = dict(zip(processes, commands, strict=True))
        while alive and not stop():
            for process in [each for each in alive if each.poll() is not None]:
                name = alive.pop(process).executable
                if process.returncode == 2:
                    return 2
                if not stop():
                    print(f"rte: {name} ended with status {process.returncode}", file=sys.stderr)
            time.sleep(0.1)
    return 0 if stop() or not any(process.returncode for process in processes) else 1

"""Node processes that start together and leave none behind."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from rte_ros.errors import RteError
from rte_ros.nodes.common.runtime import PARENT_VARIABLE

PATIENCE_SECONDS = 15.0
"""Ample for a robot to lower itself."""


@dataclass(frozen=True)
class NodeCommand:
    executable: str
    arguments: Sequence[str] = ()


def find_executable(name: str) -> str:
    """Of this installation, whether or not its virtual environment is active."""
    folders = [Path(sys.argv[0]).resolve().parent, sysconfig.get_path("scripts")]
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if found is None:
        raise RteError(f"cannot find the executable {name}; install the package again")
    return found


def start(command: NodeCommand, output: IO[bytes] | None = None) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [find_executable(command.executable), *command.arguments],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        env={**os.environ, PARENT_VARIABLE: str(os.getpid())},
    )


def end(processes: Sequence[subprocess.Popen[bytes]]) -> None:
    """One at a time, the last started first: a driver needs its bench until it has lain down."""
    for process in reversed(processes):
        # Unlike SIGINT, this leaves no traceback in a Python that has only just started.
        process.send_signal(signal.SIGTERM)
        try:
            process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def running(
    commands: Sequence[NodeCommand], output: IO[bytes] | None = None
) -> Iterator[list[subprocess.Popen[bytes]]]:
    processes: list[subprocess.Popen[bytes]] = []
    try:
        for command in commands:
            processes.append(start(command, output))
        yield processes
    finally:
        end(processes)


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

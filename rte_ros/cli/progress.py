"""A progress bar on a terminal, and an occasional line anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

Progress = Callable[[int, str], None]
_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress_bar(total: int, unit: str, *, lines: bool = True) -> Iterator[Progress]:
    """Yields a function that takes the count done and a note, and shows them on stderr."""
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn(unit),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console,
        refresh_per_second=1,
        speed_estimate_period=3600,
        disable=not console.is_terminal,
    )
    task = bar.add_task("", total=total)
    next_line = 0.0

    def update(done: int, news: str) -> None:
        nonlocal next_line
        bar.update(task, completed=done, description=news)
        if lines and bar.disable and (done == total or time.monotonic() >= next_line):
            next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            console.print(f"{done}/{total} {unit}  {news}")

    with bar:
        yield update

"""The thread in which the planner learns and searches."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any


class Worker(ThreadPoolExecutor):
    """One thread. `on_done` is called after each piece of work, from any thread."""

    def __init__(self, on_done: Callable[[], None]) -> None:
        super().__init__(1, thread_name_prefix="planning")
        self._on_done = on_done
        self._last: Future[Any] | None = None

    @property
    def busy(self) -> bool:
        """Whether the latest work is still wanted and not yet done."""
        return self._last is not None and not self._last.done()

    def submit(self, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Queue the work."""
        self._last = future = super().submit(work, *args, **kwargs)
        future.add_done_callback(lambda _: self._on_done())
        return future

"""The Dask cluster: local processes by default, or a scheduler that the user runs."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import dask
from dask.system import cpu_count
from distributed import Client, LocalCluster, as_completed
from distributed.comm import get_address_host

from rte_ros.errors import InputError
from rte_ros.evolution.checkpoint import Checkpoint

Result = TypeVar("Result")
_CONNECT_SECONDS = 10


def usable_cores() -> int:
    """The cores that this process may use, within its affinity and its container's CPU limit."""
    return int(cpu_count())


@contextmanager
def connect(scheduler: str | None = None, workers: int | None = None) -> Iterator[Client]:
    """A client of `scheduler`, or of `workers` local processes: by default, one a usable core."""
    with ExitStack() as stack:
        # Dask's own sampling profiler would cost each worker a few percent.
        stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
        if scheduler is None:
            cluster = LocalCluster(
                n_workers=workers or usable_cores(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
            yield stack.enter_context(Client(stack.enter_context(cluster)))
            return
        try:
            # A client that fails at once races its own thread, and may raise anything.
            get_address_host(scheduler)
            client = Client(scheduler, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers: {error}", source=scheduler) from None
        yield stack.enter_context(client)


def gather(
    client: Client, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]
) -> list[Result]:
    """The result of `function(*call)` for each call, in order."""
    return list(client.gather([client.submit(function, *call, pure=False) for call in calls]))


def finishing(
    client: Client,
    function: Callable[..., Any],
    calls: Mapping[str, tuple[Any, ...]],
    saved: dict[str, Any],
    checkpoint: Checkpoint,
) -> Iterator[int]:
    """Add to `saved` each named call's result that it lacks. Gives the count so far, after each."""
    futures = {
        client.submit(function, *call, pure=False, priority=-order): name
        for order, (name, call) in enumerate(calls.items())
        if name not in saved
    }
    for finished, (future, result) in enumerate(as_completed(futures, with_results=True), 1):
        saved[futures[future]] = result
        checkpoint.save(**saved)
        yield len(calls) - len(futures) + finished

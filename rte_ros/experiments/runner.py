"""Runs missions here or on a Dask cluster, and stores each one the moment that it ends."""

from collections.abc import Iterator, Sequence
from uuid import uuid4

from distributed import Client, Future, KilledWorker, as_completed

from rte_ros.errors import RteError
from rte_ros.experiments.identity import Mission
from rte_ros.experiments.mission import run_mission
from rte_ros.experiments.record import Record, record_of
from rte_ros.experiments.store import Store

Outcomes = Iterator[tuple[Mission, Record | str]]
"""Each mission as it ends, with its record or the reason that it has none."""


def run_here(missions: Sequence[Mission], store: Store) -> Outcomes:
    """One after another, without the cost of a scheduler."""
    for mission in missions:
        try:
            record = perform(mission)
        except Exception as error:
            yield mission, _reason(error)
        else:
            store.save(mission, record)
            yield mission, record


def run_on(client: Client, missions: Sequence[Mission], store: Store) -> Outcomes:
    """The missions start in the order given.

    Dask runs a lost worker's missions again, and a mission depends only on its settings, so that
    changes no result.
    """
    run = uuid4().hex
    waiting = {
        client.submit(perform, mission, key=(f"mission-{run}", place), priority=-place): mission
        for place, mission in enumerate(missions)
    }
    try:
        for future in as_completed(waiting, loop=client.loop):
            mission, outcome = waiting.pop(future), _outcome(future)
            future.release()
            if isinstance(outcome, Record):
                store.save(mission, outcome)
            yield mission, outcome
    finally:
        for future in waiting:
            future.release()


def perform(mission: Mission) -> Record:
    """Runs one mission, on whichever machine this is."""
    return record_of(run_mission(mission.settings_here()))


def _outcome(future: Future) -> Record | str:
    try:
        record: Record = future.result()
    except KilledWorker:
        return "every worker that ran it died"
    except Exception as error:
        if future.status != "error":
            raise RteError("the Dask scheduler was lost; run the command again to go on") from None
        return _reason(error)
    return record


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, RteError) else f"{type(error).__name__}: {error}"

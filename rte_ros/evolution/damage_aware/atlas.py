"""Makes an atlas: every gait on each of many robots with random faults."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from distributed import Client, as_completed
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.evolution.checkpoint import Checkpoint
from rte_ros.evolution.damage_aware.damage_classes import Specimen, all_niches, hurt_legs
from rte_ros.evolution.map_elites import Progress
from rte_ros.evolution.trials import trial_robot
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import Floats
from rte_ros.learning.recorder import Recorder
from rte_ros.model.damage import Fault
from rte_ros.model.physics import Physics
from rte_ros.model.profiles import HEXAPOD
from rte_ros.repertoire.atlas import FEATURES, Atlas
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.guard import TiltGuard
from rte_ros.simulation.hexapod import Hexapod

_SINGLE_FAULTS = (
    *[("shorten", 0)] * 4,
    *[("remove", 0)] * 2,
    *((kind, joint) for kind in ("lock", "limp", "weak") for joint in range(3)),
)
_LOCK_ANGLES = (0.5, 0.6, 0.6)
_ROUGH_SHARE = 0.2


def build_atlas(
    client: Client,
    repertoire: Repertoire,
    *,
    robots: int,
    seed: int,
    checkpoint_file: Path,
    progress: Progress,
) -> Atlas:
    """Robot n depends only on the seed and n, so a run can be resumed, or extended."""
    if repertoire.robot.name != HEXAPOD.name:
        raise InputError("an atlas is made for the hexapod; other robots learn without one")
    checkpoint = Checkpoint(checkpoint_file, {"atlas of": repertoire.fingerprint, "seed": seed})
    done = checkpoint.load()
    specimens = [atlas_robot(seed, number) for number in range(robots)]
    futures = {
        client.submit(survey, repertoire.parameters, robot, pure=False, priority=-number): number
        for number, robot in enumerate(specimens)
        if str(number) not in done
    }
    for finished, (future, features) in enumerate(as_completed(futures, with_results=True), 1):
        done[str(futures[future])] = features
        checkpoint.save(**done)
        progress(robots - len(futures) + finished, "")
    return Atlas(
        fingerprint=repertoire.fingerprint,
        damages=tuple(robot.faults for robot in specimens),
        features=np.array([done[str(number)] for number in range(robots)], dtype=np.float32),
    )


def atlas_robot(seed: int, number: int) -> Specimen:
    """Kinds and places are dealt like cards, so that few robots cover them; the rest is random.

    Of ten robots, four have one fault, three have two hurt legs, two have any two faults,
    and one has sound legs. Each has its own mass, friction, strength and floor.
    """
    rng = np.random.default_rng([seed, number])
    lap, turn = divmod(number, 10)
    faults: list[Fault] = []
    if turn < 4:
        cards = [(leg, *fault) for leg in range(3) for fault in _SINGLE_FAULTS]
        leg, kind, joint = cards[_dealt(len(cards), seed, 4 * lap + turn)]
        faults.append(drawn_fault(kind, int(rng.choice([leg, 5 - leg])), joint, rng))
    elif turn < 7:
        niches = [niche for niche in all_niches() if hurt_legs(niche) == 2]
        niche = niches[_dealt(len(niches), seed, 3 * lap + turn - 4)]
        kinds = {"S": "shorten", "L": "remove"}
        faults += [drawn_fault(kinds[s], leg, 0, rng) for leg, s in enumerate(niche) if s in kinds]
    elif turn < 9:
        for leg in rng.choice(6, 2, replace=False).tolist():
            kind, joint = _SINGLE_FAULTS[rng.integers(len(_SINGLE_FAULTS))]
            faults.append(drawn_fault(kind, leg, joint, rng))
    for kind in ("friction", "payload"):
        if rng.random() < (0.35 if turn == 9 else 0.07):
            faults.append(drawn_fault(kind, 0, 0, rng))
    rough = int(rng.integers(2**31)) if rng.random() < _ROUGH_SHARE else None
    return Specimen(tuple(faults), Physics.drawn(rng, 0.2), rough)


def drawn_fault(kind: str, leg: int, joint: int, rng: np.random.Generator) -> Fault:
    """With a random severity."""
    low, high = {
        "shorten": (0.25, 0.85),
        "lock": (-_LOCK_ANGLES[joint], _LOCK_ANGLES[joint]),
        "weak": (0.03, 0.3),
        "friction": (0.2, 0.8),
        "payload": (0.3, 2.0),
    }.get(kind, (0.0, 0.0))
    return Fault(kind, leg, joint, round(rng.uniform(low, high), 3))


def _dealt(cards: int, seed: int, draw: int) -> int:
    deck, place = divmod(draw, cards)
    return int(np.random.default_rng([seed, cards, deck]).permutation(cards)[place])


def survey(gaits: Floats, specimen: Specimen) -> NDArray[np.float16]:
    """Shape (gaits, FEATURES), as the navigator's own guard and recorder would see them."""
    with closing(trial_robot(*specimen)) as robot:
        rows = [_features(robot, gait) for gait in gaits]
    return np.array(rows, dtype=np.float16).reshape(-1, len(FEATURES))


def _features(robot: Hexapod, gait: Floats) -> Sequence[float]:
    robot.restart()
    guard, recorder = TiltGuard(robot.pose, 0.0), Recorder(robot.pose)
    robot.walk(gait)
    now, tipped = 0.0, False
    while not tipped and robot.state is not GaitState.IDLE:
        robot.step()
        now += robot.period
        recorder.add(robot.pose, walking=robot.state is GaitState.WALKING)
        tipped = guard.tipping(robot.pose, now)
    return (*recorder.outcome, *recorder.lean, tipped)

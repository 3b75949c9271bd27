"""Makes an atlas: every gait on each of many robots with random faults."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.cluster import finishing
from rte_ros.evolution.damage_aware.damage_classes import all_damage_classes, hurt_legs
from rte_ros.gaits.player import episode_targets
from rte_ros.geometry import BodyPose, Floats
from rte_ros.learning.recorder import Recorder
from rte_ros.model.body import Body
from rte_ros.model.damage import Fault
from rte_ros.model.limits import TILT_LIMIT
from rte_ros.model.physics import NOMINAL, Physics, SampledRobot
from rte_ros.model.profiles import EPISODE_SECONDS
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.repertoire.atlas import Atlas
from rte_ros.repertoire.table import Repertoire
from rte_ros.safety.guard import TiltGuard
from rte_ros.simulation.rollout import rollout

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
    physics: Physics = NOMINAL,
) -> Atlas:
    """Robot n depends only on the seed and n, so a run can be resumed, or extended."""
    if (body := repertoire.robot.body) is None:
        raise InputError("an atlas is made for the hexapod; other robots learn without one")
    checkpoint = Checkpoint(
        checkpoint_file,
        {"atlas of": repertoire.fingerprint, "seed": seed},
        repertoire.robot,
        physics,
    )
    done = checkpoint.load()
    samples = [atlas_robot(body, seed, number, physics) for number in range(robots)]
    calls = {str(number): (repertoire.parameters, robot) for number, robot in enumerate(samples)}
    for count in finishing(client, survey, calls, done, checkpoint):
        progress(count, "")
    return Atlas(
        fingerprint=repertoire.fingerprint,
        body=body.fingerprint,
        damages=tuple(robot.faults for robot in samples),
        features=np.array([done[str(number)] for number in range(robots)], dtype=np.float32),
    )


def atlas_robot(body: Body, seed: int, number: int, simulator: Physics = NOMINAL) -> SampledRobot:
    """Kinds and places are drawn without replacement, so that few robots cover them all.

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
        classes = [legs for legs in all_damage_classes() if hurt_legs(legs) == 2]
        legs = classes[_dealt(len(classes), seed, 3 * lap + turn - 4)]
        kinds = {"S": "shorten", "L": "remove"}
        faults += [drawn_fault(kinds[s], leg, 0, rng) for leg, s in enumerate(legs) if s in kinds]
    elif turn < 9:
        for leg in rng.choice(6, 2, replace=False).tolist():
            kind, joint = _SINGLE_FAULTS[rng.integers(len(_SINGLE_FAULTS))]
            faults.append(drawn_fault(kind, leg, joint, rng))
    for kind in ("friction", "payload"):
        if rng.random() < (0.35 if turn == 9 else 0.07):
            faults.append(drawn_fault(kind, 0, 0, rng))
    rough = int(rng.integers(2**31)) if rng.random() < _ROUGH_SHARE else None
    physics = replace(
        Physics.drawn(rng, 0.2), engine=simulator.engine, servo_model=simulator.servo_model
    )
    return SampledRobot(body, tuple(faults), physics, rough)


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


def survey(gaits: Floats, robot: SampledRobot) -> NDArray[np.float16]:
    """Shape (gaits, FEATURES), as the navigator's own guard and recorder would see them."""
    trails = rollout(robot, episode_targets(robot.body, gaits), TILT_LIMIT).poses
    return np.array([_features(trail) for trail in trails], dtype=np.float16)


def _features(trail: Floats) -> Sequence[float]:
    start, *poses = (BodyPose(*row) for row in trail[:, :5].tolist())
    guard, recorder = TiltGuard(start, 0.0), Recorder(start)
    for period, pose in enumerate(poses, 1):
        recorder.add(pose, walking=period < round(EPISODE_SECONDS / CONTROL_PERIOD))
        if tipped := guard.tipping(pose, period * CONTROL_PERIOD):
            break
    return (*recorder.outcome, *recorder.lean, tipped)

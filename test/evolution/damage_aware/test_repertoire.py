import numpy as np
import pytest
from support.gaits import outcomes_on, tripod
from support.robots import BODY, HEXAPOD

from rte_ros.evolution.damage_aware import map_elites
from rte_ros.evolution.damage_aware.atlas import atlas_robot, build_atlas
from rte_ros.evolution.damage_aware.damage_classes import (
    INTACT,
    all_damage_classes,
    mirror_of,
    sparing,
)
from rte_ros.evolution.damage_aware.repertoire import build_damage_aware_repertoire
from rte_ros.evolution.variation import first_gaits
from rte_ros.gaits.gait import joint_angles
from rte_ros.gaits.symmetry import mirrored
from rte_ros.model.damage import parse_damage
from rte_ros.model.limits import DAMAGED_ELITE_TILT
from rte_ros.model.physics import NOMINAL
from rte_ros.repertoire.atlas import TIPPED
from rte_ros.repertoire.table import Repertoire


def quiet(done, news):
    pass


def test_the_classes_and_their_mirror_images_are_all_pairs_of_hurt_legs():
    classes = {*all_damage_classes(), *map(mirror_of, all_damage_classes())}
    assert len(classes) == 1 + 6 * 2 + 15 * 4


def test_a_spared_leg_is_held_up_and_still():
    leg = joint_angles(sparing(tripod()[None], "WWLWWW")[0])[:, 6:9]
    assert leg == pytest.approx(np.tile([0, np.pi / 4, np.pi / 4], (100, 1)))


def test_the_surrogate_agrees_with_pybullet():
    gaits = first_gaits(36, np.random.default_rng(0))[12:]
    rough, real = outcomes_on("", gaits, engine="surrogate"), outcomes_on("", gaits)
    both = np.isfinite(rough[:, 0] + real[:, 0])
    assert both.sum() >= 12
    assert np.median(np.hypot(*(rough - real)[both].T[:2])) < 0.15
    assert np.corrcoef(rough[both, 0], real[both, 0])[0, 1] > 0.9


def level_strides(damage, gaits):
    """In metres, in PyBullet. A gait that tips counts for nothing."""
    return np.nan_to_num(np.hypot(*outcomes_on(damage, gaits, DAMAGED_ELITE_TILT).T[:2]))


def test_a_build_gives_mirrored_pairs_that_walk_without_a_leg(client, tmp_path, monkeypatch):
    monkeypatch.setattr(map_elites, "CHILDREN", 120)
    gaits = build_damage_aware_repertoire(
        client,
        BODY,
        generations=5,
        pairs=6,
        seed=0,
        checkpoint_file=tmp_path / "checkpoint.npz",
        progress=quiet,
        classes=[INTACT, "LWWWWW"],
    ).parameters
    assert np.array_equal(gaits[1::2], mirrored(gaits[::2]))
    for damage in ("remove:0", "remove:5"):
        assert level_strides(damage, gaits).max() > 0.25


def test_gaits_evolved_for_a_lost_front_leg_beat_others_without_it(monkeypatch):
    monkeypatch.setattr(map_elites, "CHILDREN", 120)
    aware, unaware = (
        level_strides("remove:2", map_elites.evolve(BODY, legs, np.empty((0, 36)), 8, [0]))
        for legs in ("WWLWWW", INTACT)
    )
    assert aware.mean() > max(0.1, 2 * unaware.mean())


def test_the_atlas_robots_have_every_kind_of_fault_and_no_test_scenario():
    damages = [atlas_robot(BODY, 0, number).faults for number in range(160)]
    kinds = {fault.kind for damage in damages for fault in damage}
    assert kinds == {"shorten", "remove", "lock", "limp", "weak", "friction", "payload"}
    assert not {*damages} & {*map(parse_damage, ("shorten:1", "shorten:0", "shorten:0,remove:4"))}
    assert all(atlas_robot(BODY, 0, number).physics != NOMINAL for number in range(160))


def test_an_atlas_can_be_extended_and_records_tipping(client, tmp_path):
    gaits = np.array([tripod(0.3), tripod(1.0)])
    repertoire = Repertoire(robot=HEXAPOD, parameters=gaits, outcomes=np.zeros((2, 3)))
    run = {"seed": 0, "checkpoint_file": tmp_path / "checkpoint.npz", "progress": quiet}
    few = build_atlas(client, repertoire, robots=3, **run)
    more = build_atlas(client, repertoire, robots=10, **run)
    assert more.belongs_to(repertoire)
    assert np.array_equal(more.features[:3], few.features)
    assert set(more.features[..., TIPPED].ravel()) == {0, 1}

"""The atlas learner. Its robots are the shipped atlas's own, each left out of what it is given."""

from dataclasses import replace

import numpy as np
import pytest

from rte_ros.files.resources import shipped
from rte_ros.geometry import Pose
from rte_ros.learning.atlas.belief import Belief
from rte_ros.learning.atlas.model import AtlasModel
from rte_ros.learning.atlas.prior import Prior
from rte_ros.learning.outcomes import REGION_90, Ending, Observation
from rte_ros.repertoire.atlas import TIPPED, load_atlas
from rte_ros.repertoire.files import load_repertoire

GAITS = load_repertoire(shipped("config/repertoires/hexapod_atlas.yaml"))
ATLAS = load_atlas(shipped("config/repertoires/hexapod_atlas.npz"))


def robot_with(kind):
    """The first that has only a fault of this kind, and its leg."""
    return next(
        (ATLAS.features[row], damage[0].leg)
        for row, damage in enumerate(ATLAS.damages)
        if [fault.kind for fault in damage] == [kind]
    )


def model_without(*robots):
    kept = [not any(np.array_equal(each, robot) for robot in robots) for each in ATLAS.features]
    damages = tuple(damage for damage, keep in zip(ATLAS.damages, kept, strict=True) if keep)
    atlas = replace(ATLAS, damages=damages, features=ATLAS.features[kept])
    return AtlasModel(GAITS, atlas.with_mirror_images(GAITS))


def walk(model, robot, gaits):
    for gait in gaits:
        row = robot[gait].tolist()
        ending = Ending.TIPPED if row[TIPPED] else Ending.COMPLETE
        seen = {"outcome": Pose(*row[:3]), "lean": tuple(row[3:TIPPED]), "ending": ending}
        model.observe(Observation(gait=gait, parameters=(), **seen))


def test_with_one_centre_the_belief_is_the_gaussian_process():
    random = np.random.default_rng(0)
    centre, basis, seen = random.normal(size=(6, 1, 1)), random.normal(size=(6, 1, 3)), 2.5
    prior = Prior(
        units=np.ones(1), centres=centre, basis=basis, own_variance=np.array([0.7]), hurt=None
    )
    belief = Belief(prior)
    belief.add(4, np.array([seen]), np.array([2.0]))
    kernel = basis[:, 0] @ basis[:, 0].T + 0.7 * np.eye(6)
    gain = kernel[4] / (kernel[4, 4] + 1 / 2.0)
    mean, variance = belief.forecast(slice(None))
    assert mean[:, 0] == pytest.approx(centre.ravel() + gain * (seen - centre[4, 0, 0]))
    assert variance[:, 0] == pytest.approx(np.diag(kernel) - gain * kernel[4])


def test_a_few_trials_inform_every_gait_and_name_the_leg():
    robot, leg = robot_with("remove")
    model, level = model_without(robot), robot[:, TIPPED] == 0
    before = model.predict()
    walk(model, robot, range(0, 36, 6))
    after = model.predict()
    misses = [np.abs(each.mean - robot[:, :3])[36:][level[36:]].mean() for each in (before, after)]
    assert misses[1] < 0.7 * misses[0]
    assert after.risk[~level].mean() > 0.5 > 0.25 > after.risk[level].mean()
    assert after.hint["suspect_leg"].startswith(f"{leg} (")
    model.forget()
    assert np.array_equal(model.predict().mean, before.mean)


@pytest.mark.parametrize("atlas", [ATLAS, None])
def test_a_robot_unlike_any_in_the_atlas_is_learned_with_calibrated_spreads(atlas):
    random, model, hits = np.random.default_rng(0), AtlasModel(GAITS, atlas), []
    robot = robot_with("payload")[0] * (0.5, -0.5, -1, 1, 1, 1, 1, 0)
    for gait in random.integers(12, size=150):
        episode, expected = robot.copy(), model.predict()
        episode[:, :3] += random.normal(0, 0.04, 3)
        miss = (episode[gait, :2] - expected.mean[gait, :2]) / expected.spread[gait, :2]
        hits.append(miss @ miss <= REGION_90)
        walk(model, episode, [gait])
    assert np.abs(model.predict().mean - robot[:, :3])[:12].mean() < 0.04
    assert 0.83 < np.mean(hits[30:]) < 0.97


def test_a_fault_and_its_repair_are_each_noticed_untold():
    (sound, _), (hurt, leg) = robot_with("payload"), robot_with("remove")
    model, favourites = model_without(sound, hurt), list(range(0, 12, 2))
    walk(model, sound, favourites * 10)
    assert "changed" not in model.predict().hint
    walk(model, hurt, favourites)
    assert "changed" in model.predict().hint
    assert model.predict().hint["suspect_leg"].startswith(f"{leg} (")
    walk(model, hurt, favourites * 3)
    walk(model, sound, favourites)
    assert model.predict().hint["suspect_leg"] == "none"

import math
import pickle

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel
from support.robots import HEXAPOD

from rte_ros.geometry import Pose, along_arc
from rte_ros.learning.gp.model import GaussianProcessModel, to_targets
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation
from rte_ros.learning.prior import RepertoireModel
from rte_ros.model.profiles import WHEELED
from rte_ros.repertoire.table import Repertoire


def repertoire_of(profile, count, span=0.55):
    random = np.random.default_rng(count)
    scale = (span * profile.reach, span * profile.reach, 3.0)
    return Repertoire(
        robot=profile,
        parameters=random.random((count, profile.parameter_count)),
        outcomes=random.uniform(-1, 1, (count, 3)) * scale,
    )


def seen(gait, outcome, **details):
    return Observation(gait=gait, parameters=(), outcome=Pose(*outcome), **details)


@pytest.mark.parametrize(
    ("profile", "count", "episodes"),
    [(HEXAPOD, 1, 5), (HEXAPOD, 400, 500), (WHEELED, 331, 500), (HEXAPOD, 20_000, 60)],
)
def test_the_posterior_is_scikit_learns(profile, count, episodes):
    repertoire, random = repertoire_of(profile, count), np.random.default_rng(0)
    model = GaussianProcessModel(repertoire)
    gaits, shares = random.integers(count, size=episodes), random.choice([0.5, 1.0], episodes)
    outcomes = 0.7 * repertoire.outcomes[gaits] + random.normal(0, 0.1, (episodes, 3))
    for gait, part, share in zip(gaits, along_arc(outcomes, shares), shares, strict=True):
        model.observe(seen(gait, part, share=share, ending=Ending.ARRIVED))

    prior = to_targets(repertoire.outcomes)
    oracle = GaussianProcessRegressor(
        ConstantKernel(0.5) * RBF(profile.kernel_length), alpha=0.01 / shares**2, optimizer=None
    ).fit(repertoire.descriptors[gaits], to_targets(outcomes) - prior[gaits])
    mean, deviation = oracle.predict(repertoire.descriptors, return_std=True)
    np.testing.assert_allclose(model.mean, prior + mean, rtol=0, atol=1e-7 * profile.reach)
    np.testing.assert_allclose(model.variance, deviation[:, 0] ** 2, rtol=0, atol=1e-7)


def test_one_trial_has_the_closed_form():
    outcomes = np.array([(1.0, 0.0, 0.0), (1.0, 0.12, 0.0)])
    model = GaussianProcessModel(
        Repertoire(robot=HEXAPOD, parameters=np.zeros((2, 36)), outcomes=outcomes)
    )
    model.observe(seen(0, (0.4, 0.0, 0.0)))
    shared = 0.5 * np.array([1, math.exp(-0.5)])
    np.testing.assert_allclose(model.predict().mean[:, 0], 1 - 0.6 * shared / 0.51)
    np.testing.assert_allclose(model.variance, 0.5 - shared**2 / 0.51)
    assert model.predict().spread[0].max() < 0.03 < model.predict().spread[1].min()


def test_a_turn_past_half_a_circle_keeps_its_direction():
    model = GaussianProcessModel(
        Repertoire(robot=HEXAPOD, parameters=np.zeros((1, 36)), outcomes=np.array([(0, 0, 3.0)]))
    )
    model.observe(seen(0, (0, 0, 3.6)))
    assert model.predict().mean[0, 2] == pytest.approx(3.6, abs=0.02)


def test_its_size_grows_with_neither_the_mission_nor_the_square_of_the_gaits():
    repertoire = repertoire_of(HEXAPOD, 20_000)
    model = GaussianProcessModel(repertoire)
    size = len(pickle.dumps(model))
    for gait in range(20):
        model.observe(seen(gait, (0, 0, 0)))
    assert len(pickle.dumps(model)) == size < 80e6


def test_tipping_raises_the_risk_of_that_gait_and_walking_lowers_it():
    model = GaussianProcessModel(repertoire_of(HEXAPOD, 30))
    model.observe(seen(3, (0.05, 0, 0), share=0.1, ending=Ending.TIPPED))
    tipped = model.predict()
    assert np.flatnonzero(tipped.risk).tolist() == [3]
    assert tipped.mean[3, :2] == pytest.approx((0.05, 0), abs=0.03)
    model.observe(seen(3, (0.5, 0, 0)))
    assert 0 < model.predict().risk[3] < tipped.risk[3]


@pytest.mark.parametrize("kind", [GaussianProcessModel, RepertoireModel])
def test_the_prior_is_what_is_left_of_nothing_sound_and_after_forgetting(kind):
    repertoire = repertoire_of(HEXAPOD, 30)
    model = kind(repertoire)
    model.observe(seen(2, (0, 0, 0), ending=Ending.TIPPED))
    model.forget()
    model.observe(seen(1, (0, 0, 0), ending=Ending.INTERRUPTED))
    model.observe(seen(NOT_IN_REPERTOIRE, (0, 0, 0)))
    prediction = model.predict()
    assert prediction.parameters is repertoire.parameters
    np.testing.assert_allclose(prediction.mean, repertoire.outcomes)
    np.testing.assert_allclose(prediction.spread, kind(repertoire).predict().spread)
    assert not prediction.risk.any()


def test_the_baseline_learns_nothing():
    repertoire = repertoire_of(HEXAPOD, 30)
    model = RepertoireModel(repertoire)
    model.observe(seen(2, (0, 0, 0), ending=Ending.TIPPED))
    assert (model.predict().mean == repertoire.outcomes).all()
    assert not model.predict().spread.any()
    assert not model.predict().risk.any()

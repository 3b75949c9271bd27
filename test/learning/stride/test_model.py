import numpy as np
import pytest
from support.strides import QUICK, SPARES_1, SPARES_4, atlas_of, features_of

from rte_ros.gaits.stride import steering_weights
from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.learning.stride.model import StrideModel

STRAIGHT = tuple(steering_weights(1, 0))


def walk(model, damage, gait, strides, speed=None):
    noise = np.random.default_rng(strides).normal(0, [0.02, 0.02, 0.08, *[0.005] * 4], (strides, 7))
    for seen in features_of(damage)[gait, 0, :7] + noise:
        outcome = Pose(seen[0] if speed is None else speed, *seen[1:3])
        lean = tuple(seen[3:])
        model.observe(Observation(gait=gait, parameters=STRAIGHT, outcome=outcome, lean=lean))


def speeds(model):
    prediction = model.predict()
    return prediction.chances @ prediction.velocities[:, :, 0, 0]


@pytest.fixture
def model():
    return StrideModel(atlas_of())


@pytest.mark.parametrize("leg", [1, 4])
def test_one_gait_identifies_the_robot_and_so_informs_every_gait(model, leg):
    assert speeds(model)[SPARES_1] == pytest.approx(speeds(model)[SPARES_4], abs=0.03)
    walk(model, f"remove:{leg}", QUICK, 4)
    assert speeds(model) == pytest.approx(features_of(f"remove:{leg}")[:, 0, 0], abs=0.05)
    assert model.hint["suspect_leg"].startswith(f"{leg} ")
    model.forget()
    assert model.hint == {"suspect_leg": "none"}


def test_without_identification_a_stride_informs_only_its_own_gait():
    model = StrideModel(atlas_of(), identifies=False)
    before = speeds(model)
    walk(model, "remove:1", QUICK, 4)
    assert speeds(model)[QUICK] == pytest.approx(0.25, abs=0.06)
    assert speeds(model)[1:] == pytest.approx(before[1:])


def test_it_learns_what_no_robot_of_the_atlas_does(model):
    walk(model, "", SPARES_1, 12, speed=0.32)
    assert speeds(model)[SPARES_1] == pytest.approx(0.32, abs=0.03)


def test_a_change_is_noticed_within_a_few_strides_however_long_it_has_walked(model):
    walk(model, "", QUICK, 200)
    assert model.hint == {"suspect_leg": "none"}
    walk(model, "remove:4", QUICK, 5)
    assert speeds(model) == pytest.approx(features_of("remove:4")[:, 0, 0], abs=0.08)
    walk(model, "remove:4", QUICK, 10)
    assert "changed" in model.hint


def test_after_a_false_alarm_it_returns_to_what_it_knew(model):
    walk(model, "", SPARES_1, 15, speed=0.38)
    walk(model, "", QUICK, 30)
    tip = {"outcome": Pose(0, 0, 0), "ending": Ending.TIPPED, "lean": (0.5, 0, 0, 0)}
    model.observe(Observation(gait=QUICK, parameters=STRAIGHT, **tip))
    assert model.predict().strides[SPARES_1] == 0, "an unlikely tip starts a fresh belief"
    walk(model, "", QUICK, 25)
    assert speeds(model)[SPARES_1] == pytest.approx(0.38, abs=0.03)
    assert "changed" not in model.hint


def test_a_reported_leg_needs_no_stride_and_a_repair_is_believed(model):
    model.report_lost_legs([4])
    assert speeds(model) == pytest.approx(features_of("remove:4")[:, 0, 0], abs=0.03)
    model.report_lost_legs([])
    assert model.hint["suspect_leg"] == "none"
    assert speeds(model)[SPARES_1] > 0.3

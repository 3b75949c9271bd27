import json
import math

import numpy as np
import pytest

from rte_ros.errors import InputError
from rte_ros.gaits import symmetry
from rte_ros.gaits.gait import checked_gait, joint_angles

GAITS = symmetry.snapped(np.random.default_rng(0).uniform(-0.1, 1.1, (20, 36)))


def test_it_matches_the_authors_controller(shared_data):
    cases = json.loads((shared_data / "gait_reference.json").read_text())
    assert len(cases) == 4
    for case in cases:
        assert joint_angles(case["parameters"]) == pytest.approx(np.array(case["angles"]), abs=6e-6)


def test_a_square_wave_is_shifted_earlier_by_its_phase():
    angles = joint_angles([1.0, 0.25, 0.5, 0.5, 0.0, 0.5] * 6)
    assert angles[0, 0] == pytest.approx(-math.pi / 8)
    assert angles[50, 0] == pytest.approx(math.pi / 8)
    assert angles[25, 1:3] == pytest.approx([math.pi / 8] * 2)


@pytest.mark.parametrize(
    ("gait", "cause"),
    [([0.5] * 35, "not 35"), ([0.5] * 35 + [1.01], "value 35"), ([math.nan] * 36, "value 0")],
)
def test_a_bad_gait_is_refused(gait, cause):
    with pytest.raises(InputError, match=cause):
        checked_gait(gait)


def test_a_mirrored_gait_swaps_the_sides_and_negates_the_hips():
    for gait, image in zip(GAITS, symmetry.mirrored(GAITS), strict=True):
        expected = joint_angles(gait).reshape(100, 6, 3)[:, ::-1] * (-1, 1, 1)
        assert joint_angles(image).reshape(100, 6, 3) == pytest.approx(expected)


def test_a_gait_played_backwards_is_its_samples_reversed():
    for gait, reverse in zip(GAITS, symmetry.backwards(GAITS), strict=True):
        assert joint_angles(reverse) == pytest.approx(joint_angles(gait)[::-1])


@pytest.mark.parametrize("reflect", [symmetry.mirrored, symmetry.front_to_back, symmetry.backwards])
def test_a_reflection_undoes_itself_exactly(reflect):
    for gait, again in zip(GAITS, reflect(reflect(GAITS)), strict=True):
        assert np.array_equal(joint_angles(again), joint_angles(gait))

import math

import pytest

from rte_ros.geometry import Pose
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import Ending, Observation

QUARTER_CIRCLE = Pose(1.0, 1.0, math.pi / 2)


def evidence(ending, share, outcome=QUARTER_CIRCLE):
    return evidence_from(
        Observation(gait=0, parameters=(), outcome=outcome, share=share, ending=ending)
    )


@pytest.mark.parametrize("ending", [Ending.ARRIVED, Ending.OBSTACLE, Ending.STEERED])
def test_half_an_episode_is_extended_along_its_arc_with_more_noise(ending):
    outcome, noise_factor = evidence(ending, 0.5)
    assert outcome == pytest.approx((0.0, 2.0, math.pi))
    assert noise_factor == 4
    assert evidence(ending, 0.2) is None


@pytest.mark.parametrize(("ending", "share"), [(Ending.COMPLETE, 0.98), (Ending.TIPPED, 0.1)])
def test_a_whole_or_tipped_episode_is_taken_as_it_is(ending, share):
    outcome, noise_factor = evidence(ending, share)
    assert (tuple(outcome), noise_factor) == (QUARTER_CIRCLE, 1)


def test_nothing_is_learned_from_an_interruption_or_a_broken_pose():
    assert evidence(Ending.INTERRUPTED, 1.0) is None
    assert evidence(Ending.COMPLETE, 1.0, Pose(math.nan, 0, 0)) is None

"""A striding robot whose every gait tips."""

from support.rooms import room

from rte_ros.geometry import ORIGIN, BodyPose
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.methods import make_pilot
from rte_ros.navigation.stride.observer import Sample
from rte_ros.safety.filters.tip_streak import TipStreak


def test_only_a_run_of_tips_discounts_gaits_and_walking_ends_it():
    streak = TipStreak(3)

    def record(gait, ending, times):
        for _ in range(times):
            streak.record(Observation(gait=gait, parameters=(), outcome=ORIGIN, ending=ending))
        return streak.discounts().tolist()

    assert record(0, Ending.TIPPED, 4) == [1, 1, 1]
    worst, once, untried = record(1, Ending.TIPPED, 1)
    assert worst < once < untried == 1
    assert record(2, Ending.COMPLETE, 2) == [1, 1, 1]


def test_the_pilot_moves_on_from_gaits_that_tip_even_when_it_expects_that_of_all():
    pilot, world, pose, gaits = make_pilot("stride"), room(8, 4), BodyPose(4.0, 2.0, 0.0), []
    for second in range(0, 80, 2):
        action = pilot.plan(world, (7.0, 2.0), 0.25, [Sample(second, pose, None)]).action
        gaits.append(action.gait)
        samples = [Sample(second + later, pose, action) for later in (0.1, 0.2, 0.3)]
        pilot.stood(samples, pose._replace(pitch=-0.6))
    assert len(set(gaits[20:])) >= 15

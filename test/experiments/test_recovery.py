import math
import tracemalloc

import pytest

from rte_ros.experiments.recovery import RecoveryTimer


def timed(*spells, timer=None):
    """A spell is a "fault", or its seconds, its speed, and perhaps "crouched"."""
    timer, now, x = timer or RecoveryTimer((0, 0), 0.2), 0.0, 0.0
    for spell in spells:
        if spell == "fault":
            timer.fault(now)
            continue
        for _ in range(round(spell[0] / 0.2)):
            now, x = now + 0.2, x + 0.2 * spell[1]
            timer.add((x, 0), "crouched" in spell)
    return timer.seconds()


def test_it_is_the_start_of_the_first_window_at_four_fifths_of_the_final_speed():
    # A window with 0.6 s of standing has 80% of the speed; rounding may ask for one sample more.
    assert timed((10, 2), "fault", (4, 0), (40, 0.5)) == pytest.approx([3.5], abs=0.11)
    assert timed((10, 2), "fault", (40, 0.5)) == [0]
    assert timed((10, 2), "fault", (6, 0.3), (1, 0), (40, 0.35)) == [0]


def test_a_window_with_a_crouch_does_not_count():
    assert timed((10, 1), "fault", (2, 1), (1, 1, "crouched"), (40, 1)) == [3]


def test_each_fault_has_its_own_time_and_one_may_never_end():
    spells = ["fault", (5, 0), (100, 1), "fault", (9, 0), (900, 1), "fault", (10, 0.5)]
    assert timed(*spells) == pytest.approx([4.4, 8.4, math.inf], abs=0.21)


def test_a_long_mission_takes_no_more_memory():
    tracemalloc.start()
    timer = RecoveryTimer((0, 0), 0.2)
    assert timed((5, 1), "fault", (4, 0), (2000, 0.7), (2100, 1), timer=timer)[0] > 2000
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 100_000

import math

import pytest
from support.robots import HEXAPOD
from support.rooms import room

from rte_ros.geometry import BodyPose
from rte_ros.safety.stride_guard import StoppingGuard

WORLD = room(6, 12, walls=[(4, 0, 4.2, 12)])


def gap_at_the_stop(velocity, *, x=1.0, delay=0.0, seconds=10):
    """Between the footprint and the wall at x = 4; None if the guard lets it walk."""
    guard = StoppingGuard(HEXAPOD, WORLD, BodyPose(x, 1, 0), 0.0)
    guard.delay = delay
    for now in (0.01 * step for step in range(1, 100 * seconds)):
        pose = BodyPose(x + velocity[0] * now, 1 + velocity[1] * now, math.pi / 3)
        guard.update(pose, now)
        if guard.too_close():
            return 4 - pose.x - HEXAPOD.radius
    return None


def test_the_quicker_and_the_later_the_poses_the_earlier_it_stops():
    slow, quick = gap_at_the_stop((0.3, 0)), gap_at_the_stop((0.9, 0))
    assert 0.03 < slow < quick - 0.05 < 0.4
    assert gap_at_the_stop((0.9, 0), delay=0.2) == pytest.approx(quick + 0.9 * 0.2, abs=0.04)


def test_it_may_run_along_a_wall():
    assert gap_at_the_stop((0, 0.9), x=3.64) is None


def test_from_too_close_it_may_leave_but_not_come_closer():
    assert gap_at_the_stop((-0.3, 0), x=3.73, seconds=2) is None
    assert gap_at_the_stop((0.1, 0), x=3.73) > -0.07


def test_beside_a_wall_it_lets_the_sway_of_a_first_step_pass():
    guard = StoppingGuard(HEXAPOD, WORLD, BodyPose(3.69, 1, 0), 0.0)
    for now in (0.01 * step for step in range(1, 50)):
        guard.update(BodyPose(3.69 + 0.025 * math.sin(math.tau * now), 1, 0), now)
        assert not guard.too_close()
    guard.update(BodyPose(3.73, 1, 0), 0.5)
    assert guard.too_close()

import math

import numpy as np
import pytest

from rte_ros.geometry import BodyPose, Pose, compose
from rte_ros.navigation.stride.observer import Observer, Sample
from rte_ros.planning.stride_mcts.actions import Action


def watched(delay):
    """An observer of a weaving robot whose poses come late, its strides, and the true pose."""
    rng, observer, strides = np.random.default_rng(0), Observer([0.4]), []
    pose, velocity = Pose(0, 0, 0), np.zeros(3)
    on_the_way = [pose] * round(delay / 0.02)
    for step in range(1500):
        if step % 30 == 0:
            drive, turn = rng.uniform(0.2, 0.6), rng.uniform(-0.4, 0.4)
            action = Action(0, drive, turn, (0.7 * drive, 0.0, 3 * turn))
        velocity += (1 - math.exp(-0.02 / 0.12)) * (action.velocity - velocity)
        on_the_way.append(pose := compose(pose, Pose(*(0.02 * velocity))))
        seen = np.add(on_the_way.pop(0), rng.normal(0, 0.002, 3))
        strides += observer.update([Sample(0.02 * step, BodyPose(*seen), action)])
    return observer, strides, pose


@pytest.mark.parametrize("delay", [0.02, 0.14, 0.3])
def test_the_delay_is_measured_and_allowed_for(delay):
    observer, strides, pose = watched(delay)
    assert observer.delay.seconds == pytest.approx(delay, abs=0.05, rel=0.3)
    assert observer.state()[:2] == pytest.approx(pose[:2], abs=0.02 + 0.06 * delay)
    assert len(strides) == pytest.approx(30 / 0.4, abs=3)

from collections import Counter

import numpy as np
import pytest

from rte_ros.errors import InputError
from rte_ros.experiments.settings import MissionSettings
from rte_ros.experiments.soak import soak_faults


def test_every_kind_comes_and_goes_alone_and_in_pairs_about_once_a_minute():
    faults = soak_faults(60, 3600, seed=1)
    assert len({fault.kind for fault in faults}) == 7
    held = Counter(sum(fault.holds_after(episode) for fault in faults) for episode in range(1200))
    assert sorted(held) == [0, 1, 2]
    assert min(held.values()) > 100
    assert np.mean([3 * (each.until - each.after) for each in faults]) == pytest.approx(60, abs=8)


def test_the_seed_decides_and_a_longer_soak_begins_with_the_shorter():
    short = soak_faults(60, 600, seed=1)
    assert soak_faults(60, 3600, seed=1)[: len(short)] == short != soak_faults(60, 600, seed=2)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"soak": 60}, "needs a duration"),
        ({"soak": 60, "duration": 1e9}, "duration is"),
        ({"soak": 60, "duration": 600, "robot": "wheeled"}, "for a hexapod"),
    ],
)
def test_an_impossible_soak_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        MissionSettings(**settings)

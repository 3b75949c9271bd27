"""What the settings mean, which is the same for every search."""

import math

import numpy as np
import pytest
from support.robots import HEXAPOD
from support.rooms import prediction_of, room

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.methods import SEARCHES
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.search import MOST_ITERATIONS, ROUND_ITERATIONS

pytestmark = pytest.mark.parametrize("kind", SEARCHES.values())
MANY = prediction_of(np.random.default_rng(0).uniform(-1, 1, (500, 3)), spread=0.2)


def choices(search):
    problem = (CostToGo(room(6, 4), (5.0, 3.0), HEXAPOD, 0.25), Pose(2.0, 2.0, 0.0))
    return [search.choose(MANY, *problem, np.ones(500, bool), seed) for seed in range(8)]


def test_the_choice_depends_on_the_seed_and_not_on_the_threads(kind):
    one, two, many = (choices(kind(HEXAPOD, threads=n, iterations=500)) for n in (1, 2, 9))
    assert one == two == many
    assert len(set(one)) > 1


def test_a_spent_time_budget_leaves_one_round(kind):
    hurried = choices(kind(HEXAPOD, seconds=1e-9))
    assert hurried == choices(kind(HEXAPOD, iterations=ROUND_ITERATIONS))


def test_too_many_iterations_are_capped_with_a_warning(kind, caplog):
    assert kind(HEXAPOD, iterations=10**9).iterations == MOST_ITERATIONS
    assert "at most 100000 iterations" in caplog.text


@pytest.mark.parametrize("settings", [{"threads": 0}, {"iterations": -1}, {"seconds": math.nan}])
def test_a_senseless_budget_is_refused(kind, settings):
    with pytest.raises(InputError):
        kind(HEXAPOD, **settings)

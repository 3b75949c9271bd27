import numpy as np
import pytest

from rte_ros.model.servo import standing_load
from rte_ros.safety.load import LoadBudget


def loads_over_ten_minutes(budget, load):
    loads, resting = [], False
    for step in range(6000):
        loads.append(standing_load(budget.limit) if resting else load)
        resting = budget.spend(None if resting else load, 0.1 * step)
    return np.array(loads)


def test_a_gait_within_the_limit_never_rests():
    assert (loads_over_ten_minutes(LoadBudget(0.35), 0.3) == 0.3).all()


@pytest.mark.parametrize(("limit", "load"), [(0.35, 0.4), (0.35, 0.7), (0.2, 0.3)])
def test_rests_hold_the_rms_at_the_limit_and_not_far_below(limit, load):
    rms = np.sqrt(np.mean(loads_over_ten_minutes(LoadBudget(limit), load) ** 2))
    assert 0.85 * limit < rms < 1.005 * limit


def test_heat_tightens_the_limit_until_the_servo_has_cooled():
    budget = LoadBudget(0.35)
    budget.heat = 1.0
    assert budget.limit < 0.28
    assert np.sqrt(np.mean(loads_over_ten_minutes(budget, 0.3) ** 2)) < 1.005 * budget.limit
    budget.heat = 0.0
    assert budget.limit == 0.35


def test_a_long_rest_does_not_pay_for_a_long_overload():
    budget = LoadBudget(0.35)
    budget.spend(None, 0.0)
    budget.spend(None, 3600.0)
    assert any(budget.spend(0.5, 3600 + 0.1 * step) for step in range(1, 300))

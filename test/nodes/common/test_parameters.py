import math

import pytest

from rte_ros.errors import InputError
from rte_ros.nodes.common.parameters import Rule


def rule(kind, **rest):
    usual = {"is_list": False, "limits": None, "choices": None, "length": None}
    return Rule(name="knob", kind=kind, **usual | rest)


@pytest.mark.parametrize(
    ("checker", "given", "value"),
    [
        (rule(float), 2, 2.0),
        (rule(float), "2", 2.0),
        (rule(int), 2.0, 2),
        (rule(str), 7, "7"),
        (rule(bool), "True", True),
        (rule(str, choices=("z", "y")), True, "y"),
        (rule(float, is_list=True), [1, 2], [1.0, 2.0]),
        (rule(float, is_list=True), "[1, -2.5]", [1.0, -2.5]),
        (rule(float, is_list=True), None, []),
    ],
)
def test_what_was_plainly_meant_is_accepted(checker, given, value):
    assert repr(checker.checked(given)) == repr(value)


@pytest.mark.parametrize(
    ("checker", "given", "cause"),
    [
        (rule(float, limits=(0, 1)), 2, "from 0 to 1"),
        (rule(float), math.nan, "finite"),
        (rule(float), True, "a number"),
        (rule(float), "fast", "a number"),
        (rule(int), 2.5, "whole number"),
        (rule(int), math.inf, "whole number"),
        (rule(bool), 1, "true or false"),
        (rule(str, choices=("flat", "rough")), "soft", "flat, rough"),
        (rule(float, is_list=True, length=3), [1, 2], "3 values"),
        (rule(float, is_list=True, limits=(0, 1)), [1, 2], "from 0 to 1"),
    ],
)
def test_a_bad_value_is_refused_by_name(checker, given, cause):
    with pytest.raises(InputError, match=f"parameter knob: .*{cause}"):
        checker.checked(given)

import pytest

from rte_ros.errors import InputError
from rte_ros.model.damage import Fault, parse_damage


@pytest.mark.parametrize(
    ("spec", "fault"),
    [
        ("shorten:1", Fault("shorten", 1, amount=0.5)),
        (" Shorten:0:0.3 ", Fault("shorten", 0, amount=0.3)),
        ("remove:4@50", Fault("remove", 4, after=50)),
        ("lock:2:knee", Fault("lock", 2, 2)),
        ("lock:2:hip:-1.2", Fault("lock", 2, 0, -1.2)),
        ("limp:5:femur", Fault("limp", 5, 1)),
        ("weak:3:hip:0.2", Fault("weak", 3, 0, 0.2)),
        ("friction:0.3", Fault("friction", amount=0.3)),
        ("payload:1.5@2", Fault("payload", amount=1.5, after=2)),
    ],
)
def test_each_form_is_read_and_written(spec, fault):
    assert parse_damage(spec) == parse_damage(str(fault)) == (fault,)


def test_lists_wheels_and_no_damage():
    assert [fault.leg for fault in parse_damage("shorten:0, remove:4")] == [0, 4]
    assert parse_damage("wheel:right:0.5", "wheeled") == (Fault("wheel", amount=0.5, side="right"),)
    assert parse_damage("") == parse_damage("none") == ()


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("remove:6", "LEG must be one of 0"),
        ("remove", "write it as remove:LEG"),
        ("remove:1:2", "write it as"),
        ("limp:1:ankle", "hip, femur, knee"),
        ("weak:1:hip:nan", "FRACTION"),
        ("lock:1:knee:1.2", "ANGLE"),
        ("payload:-1", "KG"),
        ("remove:1@soon", "whole number"),
        ("wheel:left:0.5", "choose from shorten"),
        ("remove:1," * 100, "more than"),
    ],
)
def test_a_bad_spec_says_what_is_wrong(spec, cause):
    with pytest.raises(InputError, match=cause):
        parse_damage(spec)


def test_the_mirror_image_of_a_locked_hip_is_locked_the_other_way():
    assert Fault("lock", 1, 0, 0.3).mirrored() == Fault("lock", 4, 0, -0.3)
    assert Fault("lock", 1, 1, 0.3).mirrored() == Fault("lock", 4, 1, 0.3)


def test_a_span_of_episodes_ends_with_a_repair():
    (fault,) = parse_damage("remove:4@2-5")
    assert [episodes for episodes in range(9) if fault.holds_after(episodes)] == [2, 3, 4]
    assert [str(each) for each in parse_damage("remove:4@2-5,payload:1@0-3")] == [
        "remove:4@2-5",
        "payload:1@0-3",
    ]


@pytest.mark.parametrize("span", ["5-5", "5-2", "5-", "-5", "1-2-3"])
def test_a_span_must_run_forwards(span):
    with pytest.raises(InputError, match="a span such as"):
        parse_damage(f"remove:4@{span}")

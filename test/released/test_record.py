import pytest
from released.record import breaks

CALL = ["a", "b=1", "*", "c=2"]


@pytest.mark.parametrize(
    ("key", "old", "new", "compatible"),
    [
        ("signature", CALL, ["a=0", "b=1", "d=3", "c=2", "*", "e=4"], True),
        ("signature", CALL, ["a", "d=3", "b=1", "*", "c=2"], False),
        ("signature", CALL, ["a", "*", "b=1", "c=2"], False),
        ("signature", CALL, ["a", "b=1", "*", "c=3"], False),
        ("signature", CALL, ["a", "b", "*", "c=2"], False),
        ("signature", CALL, ["a", "b=1"], False),
        ("signature", CALL, [*CALL, "d"], False),
        ("choices", ["a"], ["b", "a"], True),
        ("choices", ["a", "b"], ["a"], False),
        ("includes", ["a", "b"], ["a"], False),
        ("required", ["a"], [], True),
        ("required", [], ["a"], False),
        ("flags", {"a": 1}, {"a": 1, "b": 2}, True),
        ("flags", {"a": 1}, {"b": 1}, False),
        ("default", 1, 1.0, False),
        ("default", [1], [1, 2], False),
    ],
)
def test_only_additions_are_compatible(key, old, new, compatible):
    assert (not list(breaks({key: old}, {key: new}))) == compatible

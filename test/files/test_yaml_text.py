import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from rte_ros.errors import InputError
from rte_ros.files.yaml_text import parse_document

WORDS = st.text("abc :#'\n", max_size=5)
SCALARS = st.none() | st.booleans() | st.integers(-999, 999) | st.floats(allow_nan=False) | WORDS
LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))
DEEP_ALIASES = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))


def parse(text):
    return parse_document(text, "f.yaml").value


@given(
    st.recursive(
        SCALARS, lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner), max_leaves=8
    )
)
def test_it_reads_what_pyyaml_writes(value):
    assert parse(yaml.safe_dump(value)) == value


def test_numbers_are_those_of_yaml_1_2():
    assert parse("[1e-05, 010, 1:30, '7', 2026-01-01]") == [1e-5, 10, "1:30", "7", "2026-01-01"]


def test_aliases_and_merges():
    assert parse("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[" * 100_000, "line 1: .*nest"),
        (DEEP_ALIASES, "nested deeper"),
        (LAUGHS, "more values"),
        ("- &a 1\n" + "- *a\n" * 1001, "more aliases"),
        ("&a [*a]", "names nothing finished"),
        ("a: 1\nb: !!python/name:math.pi", "line 2: the tag"),
        ("a: 1\na: 2", "line 2: .*already given on line 1"),
        ("a: 1\n---\na: 2", "line 3: a second YAML document"),
        ("a:\n\tb: 1", "line 2: .*tab"),
        ("a: [1,\nb: 2\n", "line 2: not valid YAML.*from line 1"),
        ("a: 1\nb: \x1b[0m", "line 2: .*control character"),
        ("[1]: 2", "key must be text"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_or_unbounded_yaml_is_refused(text, message):
    with pytest.raises(InputError, match=f"f.yaml.*{message}"):
        parse(text)

from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from rte_ros.errors import InputError
from rte_ros.nodes.common.arguments import promote_integers, with_uniform_lists


@pytest.mark.parametrize(
    ("text", "uniform"),
    [
        ("[1, 2.5, -3]", "[1.0, 2.5, -3.0]"),
        ("[0, 1e-3]", "[0.0, 1e-3]"),
        ("é: # ü\n  - 1\n  - 0.5\nb: 2\n", "é: # ü\n  - 1.0\n  - 0.5\nb: 2\n"),
    ],
)
def test_integers_beside_a_double_become_doubles(text, uniform):
    assert promote_integers(text) == uniform


@pytest.mark.parametrize(
    "text", ["[1, 2]", "[1, a, 2.5]", '"[1, 2.5]"', "{a: 1, b: 2.5}", "[1, 2.5", "[" * 5000]
)
def test_other_text_is_left_for_rcl(text):
    assert promote_integers(text) == text


@given(st.lists(st.integers(-1000, 1000) | st.floats(-1e6, 1e6), min_size=1))
def test_a_list_keeps_its_values_and_gets_one_type(values):
    uniform = yaml.safe_load(promote_integers(yaml.safe_dump(values)))
    assert uniform == values
    assert len(set(map(type, uniform))) == 1


def test_a_parameter_file_is_mended_in_a_copy_that_goes_away(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text("start: [1, 2.5]\n", encoding="utf-16")
    with with_uniform_lists(["--params-file", str(file), "-p", "damage:="]) as words:
        assert Path(words[1]).read_text() == "start: [1.0, 2.5]\n"
        assert words[3] == "damage:=''"
    assert not Path(words[1]).exists()
    assert file.read_text(encoding="utf-16") == "start: [1, 2.5]\n"


def test_a_missing_parameter_file_is_named():
    with pytest.raises(InputError, match=r"absent\.yaml"):
        with_uniform_lists(["--params-file", "absent.yaml"]).__enter__()

"""Only that the benchmarks run: their figures depend on the machine."""

import json
import math

import pytest

from rte_ros.benchmarks.figures import FIGURES
from rte_ros.cli.main import main


@pytest.mark.parametrize(
    "sections", [("rte", "search", "maps", "simulator"), ("planner", "driver")]
)
def test_each_figure_is_measured(sections, capfd):
    assert main(["bench", "--quick", "--json", *sections]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["hardware"]["cores"] >= 1
    for section in sections:
        assert all(math.isfinite(result["sections"][section][name]) for name in FIGURES[section])


def test_a_target_can_be_missed():
    decision, speedup = FIGURES["rte"]["decision_ms"], FIGURES["search"]["two_threads_speedup"]
    assert [decision.meets(39), decision.meets(41)] == [True, False]
    assert [speedup.meets(1.8), speedup.meets(1.6)] == [True, False]


def test_an_unknown_section_lists_the_known(capsys):
    assert main(["bench", "speed"]) == 2
    assert "choose from rte, atlas" in capsys.readouterr().err

"""That the benchmarks measure something. No speed is judged: that depends on the machine."""

import json
import math

import pytest

from rte_ros.benchmarks.figures import FIGURES
from rte_ros.cli.main import main

MAY_BE_NOTHING = {"memory_growth_mb", "idle_cpu_share"}
RATIOS = [
    ("rte", "late_over_early", "late_decision_ms", "early_decision_ms"),
    ("search", "two_threads_speedup", "one_thread_ms", "two_threads_ms"),
    ("maps", "memory_growth", "large_guide_mb", "medium_guide_mb"),
    ("engines", "surrogate_speedup", "surrogate_per_s", "mujoco_per_s"),
    ("stride", "judged_over_bare", "judged_per_s", "bare_per_s"),
]


@pytest.mark.parametrize(
    "sections",
    [
        ("rte", "search", "maps", "simulator", "engines", "stride"),
        ("velocity", "planner", "driver"),
    ],
)
def test_each_figure_is_measured(sections, capfd):
    assert main(["bench", "--quick", "--json", *sections]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["hardware"]["cores"] >= 1
    for section in sections:
        for name, figure in FIGURES[section].items():
            value = result["sections"][section][name]
            assert math.isfinite(value), name
            assert value > 0 or name in MAY_BE_NOTHING, name
            assert figure.unit != "%" or 0 <= value <= result["hardware"]["cores"], name
    for section, ratio, numerator, denominator in RATIOS:
        if values := result["sections"].get(section):
            assert values[ratio] == pytest.approx(values[numerator] / values[denominator])


def test_a_target_can_be_missed():
    decision, speedup = FIGURES["rte"]["decision_ms"], FIGURES["search"]["two_threads_speedup"]
    assert [decision.meets(39), decision.meets(41)] == [True, False]
    assert [speedup.meets(1.8), speedup.meets(1.6)] == [True, False]


def test_an_unknown_section_lists_the_known(capsys):
    assert main(["bench", "speed"]) == 2
    assert "choose from rte, atlas" in capsys.readouterr().err

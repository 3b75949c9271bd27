import pytest

from rte_ros.errors import InputError
from rte_ros.experiments.scenario_file import load_experiment
from rte_ros.files.resources import shipped


def load(tmp_path, text, **options):
    (tmp_path / "study.yaml").write_text(text)
    return load_experiment(tmp_path / "study.yaml", **options)


def test_the_papers_scenarios_are_all_there():
    paper = load_experiment(shipped("config/experiments/paper.yaml"), replicates=1)
    names = [scenario.name for scenario in paper.scenarios]
    assert sum(name.startswith(("flat-", "rough-")) for name in names) == 2 * 2 * 3
    assert {"wheeled", "texplore", "lab-open", "lab-obstacle"} <= set(names)
    again = [each.name for each in paper.under("paper").scenarios]
    first = [each.name for each in paper.under("reset-free").scenarios if "-2/" not in each.name]
    assert again == [f"paper-{name.replace('-1/', '/')}" for name in first]
    assert all(any(each.paper for each in scenario.variants) for scenario in paper.scenarios)


def test_lists_multiply_and_every_variant_gets_the_same_seeds(tmp_path):
    study = load(
        tmp_path,
        "scenarios:\n"
        "- {name: a, damage: ['remove:1', 'remove:4'], method: [rte, mcts], intact: true, seed: 7}",
        replicates=2,
    )
    assert [scenario.name for scenario in study.scenarios] == ["a/remove:1", "a/remove:4"]
    for variant in study.scenarios[0].variants:
        assert [mission.settings.seed for mission in variant.missions] == [7, 8]
    assert len(study.missions()) == 2 * 2 * 2 + 2, "the intact missions are shared"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("damadge: remove:4", "damadge"),
        ("damage: remove:9", "remove:9"),
        ("method: best", "choose from"),
        ("rules: none", "choose from reset-free, paper"),
        ("replicates: 1000000", "from 1 to"),
        ("repertoire_file: absent.yaml", "absent.yaml"),
        ("variants: {few: {seed: 3}}", "share their targets"),
        ("memory_file: old.memory", "learns from nothing"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=rf"study\.yaml.*line [23].*{cause}"):
        load(tmp_path, f"scenarios:\n- name: a\n  {line}\n")


def test_a_scenario_chooses_its_engine_and_servo_model(tmp_path):
    text = "scenarios:\n- {name: a, engine: [pybullet, mujoco], servo_model: motor}"
    missions = load(tmp_path, text, replicates=1).missions()
    chosen = [(mission.settings.engine, mission.settings.servo_model) for mission in missions]
    assert chosen == [("pybullet", "motor"), ("mujoco", "motor")]
    with pytest.raises(InputError, match=r"line 2.*choose from pybullet, mujoco"):
        load(tmp_path, text.replace("mujoco", "dart"))

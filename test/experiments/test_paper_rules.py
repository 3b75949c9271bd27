"""The paper's rules: what they change, that outputs say so, and that the default stays."""

import csv
import json
import math

import numpy as np
import pytest

from rte_ros.cli.main import main
from rte_ros.experiments.identity import Identifier
from rte_ros.experiments.mission import MissionSettings, run_mission
from rte_ros.experiments.paper_rules import under_paper_rules
from rte_ros.experiments.scenario_file import load_experiment
from rte_ros.files.resources import shipped
from rte_ros.geometry import BodyPose
from rte_ros.learning.outcomes import Ending
from rte_ros.methods import make_pilot
from rte_ros.model.rules import PAPER_NOTICE
from rte_ros.repertoire.files import load_repertoire
from rte_ros.simulation.backends.backend import BodyState


def mission(on_step=None, **settings):
    usual = {"rules": "paper", "method": "rte", "iterations": 100, "targets": 1}
    return run_mission(MissionSettings(**usual | settings), on_step=on_step)


def overturn(robot):
    robot.backend.place(BodyState((*robot.position[:2], 0.2), BodyPose(0, 0, 0, roll=3).quaternion))


@pytest.mark.parametrize("method", ["rte", "atlas"])
def test_a_fallen_robot_is_righted_and_a_missed_target_is_skipped(method):
    steps = iter(range(10**6))
    result = mission(
        lambda robot: next(steps) == 50 and overturn(robot),
        method=method,
        repertoire_file=str(shipped("config/repertoires/hexapod_atlas.yaml")),  # These never fall.
        targets=2,
        give_up_after=2,
        pose_delay=0.05,
    )
    reports, missed = [episode.report for episode in result.episodes], result.targets[0]
    assert (result.falls, result.reached, len(reports)) == (1, 0, 4)
    assert {report.observation.ending for report in reports} == {Ending.COMPLETE}
    assert math.dist(reports[1].end[:2], (missed.x, missed.y)) > 1
    assert math.dist(reports[2].start[:2], (missed.x, missed.y)) < 0.1


@pytest.mark.parametrize(
    ("method", "rules", "name"),
    [("rte", "paper", "paper"), ("rte", "reset-free", "1"), ("atlas", "paper", "atlas")],
)
def test_the_default_gaits_go_by_the_rules(method, rules, name):
    settings = Identifier().mission({"method": method, "rules": rules}).settings
    assert settings.repertoire_file == str(shipped(f"config/repertoires/hexapod_{name}.yaml"))


def test_a_robot_that_will_not_stay_upright_still_ends_its_mission():
    result = mission(overturn)
    assert (result.falls, result.targets[0].reason) == (11, "the robot fell")


def test_the_servos_are_the_authors_unless_others_are_named():
    def top_speed(**settings):
        speeds = []
        mission(lambda r: speeds.append(r.backend.state().speeds), give_up_after=1, **settings)
        return np.quantile(np.abs(speeds), 0.99)

    assert top_speed() == pytest.approx(7.0, abs=0.3)
    assert top_speed(servo_model="ideal") < 6.1


def test_the_pilot_plans_with_the_authors_radius():
    profile = under_paper_rules(make_pilot("mcts"), seed=0).profile
    assert profile.radius + profile.margin == pytest.approx(0.125)


def test_only_the_papers_rules_enter_a_missions_key():
    usual, helped = (Identifier().mission({"rules": rules}) for rules in ("reset-free", "paper"))
    assert "rules" not in usual.description
    assert usual.key != helped.key


def test_a_run_says_which_rules_it_had(capfd):
    words = ["run", "--robot", "wheeled", "--method", "mcts", "--targets", "1"]
    main([*words, "--json"])
    assert json.loads(capfd.readouterr().out)["rules"] == "reset-free"
    main([*words, "--rules", "paper"])
    assert PAPER_NOTICE in capfd.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "--method", "tripod"], "whole episodes"),
        (["run", "--memory", "learned"], "keep no memory"),
        (["repertoire", "build", "--for-damage"], "no gaits for damage"),
    ],
)
def test_what_the_rules_cannot_do_is_refused(words, cause, capsys):
    assert main([*words, "--rules", "paper"]) == 2
    assert cause in capsys.readouterr().err


def test_an_experiments_outputs_say_so(tmp_path, capsys):
    file = tmp_path / "study.yaml"
    file.write_text(
        "defaults: {robot: wheeled, method: mcts, targets: 1, iterations: 100}\n"
        "scenarios: [{name: open}, {name: fixed, rules: reset-free}]"
    )
    assert len(load_experiment(file, rules="reset-free").scenarios) == 2
    words = ["--rules", "paper", "--replicates", "1", "-o", str(tmp_path)]
    assert main(["experiment", str(file), *words]) == 0
    assert "rules" in capsys.readouterr().out
    for name in ("summary", "missions", "targets"):
        (row,) = csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines())
        assert (row["scenario"], row["rules"]) == ("open", "paper")
    assert "| mcts | paper |" in (tmp_path / "table.md").read_text()
    assert "are not reset-free" in (tmp_path / "report.html").read_text()


def test_a_repertoire_keeps_gaits_that_rock(tmp_path):
    for rules in ("paper", "reset-free"):
        words = ["--evaluations", "12", "--workers", "1", "-o", str(tmp_path / f"{rules}.yaml")]
        assert main(["repertoire", "build", "--rules", rules, *words]) == 0
    helped, usual = (load_repertoire(tmp_path / f"{name}.yaml") for name in ("paper", "reset-free"))
    assert (helped.made_by["rules"], "rules" in usual.made_by) == ("paper", False)
    assert len(helped) > len(usual)

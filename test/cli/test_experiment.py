import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from rte_ros.cli.main import main

NAME = "=<script>alert(1)</script>"
STUDY = f"""
replicates: 3
scenarios:
  - name: "{NAME}"
    robot: wheeled
    damage: wheel:right:0.5
    targets: 2
    iterations: 200
    method: [rte, mcts, gp-texplore]
    intact: {{method: mcts}}
    paper: {{rte: 20, intact: 15}}
  - {{name: hexapod, damage: "remove:4", targets: 1, replicates: 1}}
"""


def experiment(folder, *words):
    file = str(folder / "study.yaml")
    return main(["experiment", file, "-o", str(folder), "--workers", "1", *words])


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_small_experiment_is_reported_and_resumed(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    assert experiment(tmp_path) == 0
    check_the_statistics(tmp_path)
    check_every_method_got_the_same_targets(tmp_path)
    check_the_page_stands_alone_and_text_stays_text(tmp_path)
    check_only_lost_missions_are_run_again(tmp_path)


def check_the_statistics(folder):
    missions, (rte, mcts, _, intact, _) = (
        rows(folder / f"{n}.csv") for n in ("missions", "summary")
    )
    values = [
        [float(row["episodes_per_target"]) for row in missions if row["variant"] == name]
        for name in ("rte", "mcts")
    ]
    assert float(rte["median"]) == np.median(values[0])
    assert float(mcts["upper_quartile"]) == np.percentile(values[1], 75)
    assert float(mcts["p"]) == pytest.approx(mannwhitneyu(*values).pvalue, rel=1e-4)
    recovered = float(intact["median"]) / float(rte["median"])
    assert float(rte["recovered"]) == pytest.approx(recovered, rel=1e-4)
    assert float(rte["paper_recovered"]) == 0.75


def check_every_method_got_the_same_targets(folder):
    targets = [row for row in rows(folder / "targets.csv") if NAME in row["scenario"]]
    assert len(targets) == 4 * 3 * 2
    assert len({(row["seed"], row["target"], row["x"], row["y"]) for row in targets}) == 3 * 2


def check_the_page_stands_alone_and_text_stays_text(folder):
    page = (folder / "report.html").read_text()
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    assert page.count("<img") >= 5
    assert all(each.startswith(("data:", "#")) for each in re.findall('(?:src|href)="(.*?)"', page))
    assert rows(folder / "summary.csv")[0]["scenario"] == "'" + NAME


def check_only_lost_missions_are_run_again(folder):
    files = sorted(Path(folder, "missions").iterdir())
    ends = [json.loads(file.read_text())["ends"] for file in files]
    written = [file.stat().st_mtime_ns for file in files]
    files[0].unlink()
    files[1].write_text(files[1].read_text()[:100])
    assert experiment(folder) == 0
    assert [json.loads(file.read_text())["ends"] for file in files] == ends
    assert [file.stat().st_mtime_ns for file in files[2:]] == written[2:]


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["absent.yaml"], "absent.yaml"), (["quick", "--only", "hexapod"], "choose from wheeled")],
)
def test_bad_input_gets_one_message(words, cause, capsys):
    assert main(["experiment", *words]) == 2
    assert cause in capsys.readouterr().err

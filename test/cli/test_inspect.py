import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from rte_ros.cli.main import main
from rte_ros.repertoire.files import load_repertoire, save_repertoire

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def facts(capsys):
    def inspect(*words):
        assert main(["inspect", *map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return inspect


@pytest.mark.parametrize(
    ("at", "state"), [("-.1,-0.1", "occupied"), ("-0.9,1", "free"), ("-2,0", "outside")]
)
def test_a_map_at_negative_coordinates(facts, at, state):
    found = facts("--at", at, SAMPLES / "arena_v1.yaml")
    assert (found["kind"], found["width"], found["height"], found["at"]) == ("map", 80, 60, state)
    assert (found["occupied"] + found["free"], found["unknown"]) == (80 * 60, 0)


def test_the_other_kinds(facts, tmp_path):
    (tmp_path / "route.txt").write_text("y;x\n1,5;2\n")
    assert facts(tmp_path / "route.txt") == {"kind": "waypoints", "waypoints": [[2, 1.5]]}
    save_repertoire(load_repertoire(SAMPLES / "repertoire_v1.yaml"), tmp_path / "gaits.csv")
    for path in (SAMPLES / "repertoire_v1.yaml", tmp_path / "gaits.csv"):
        assert facts(path).items() >= {"kind": "repertoire", "gaits": 3}.items()
    assert facts(SAMPLES / "memory_v1.log").items() >= {"kind": "memory", "episodes": 3}.items()


def test_a_files_text_reaches_the_terminal_without_control_codes(tmp_path, capsys):
    text = (SAMPLES / "repertoire_v1.yaml").read_text().replace("made-up", r"\e[2J")
    (tmp_path / "gaits.yaml").write_text(text)
    assert main(["inspect", str(tmp_path / "gaits.yaml")]) == 0
    output = capsys.readouterr().out
    assert "[2J" in output and "\x1b" not in output


@pytest.mark.parametrize(
    ("text", "words", "cause"), [("x,y\n1,\n", [], "line 2"), ("1,2\n", ["--at", "1,1"], "maps")]
)
def test_bad_input_is_one_message_and_status_2(tmp_path, capsys, text, words, cause):
    (tmp_path / "route.csv").write_text(text)
    assert main(["inspect", str(tmp_path / "route.csv"), "--json", *words]) == 2
    output, message = capsys.readouterr()
    assert not output and message.count("\n") == 1 and "route.csv" in message and cause in message


def test_it_imports_no_heavy_library():
    script = (
        "import sys; from rte_ros.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, "inspect", SAMPLES / "arena_v1.yaml"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "yaml" in loaded and not loaded & {"scipy", "numba", "PIL", "rich", "rclpy", "pybullet"}


def test_an_atlas(facts):
    found = facts(SAMPLES / "atlas_v1.npz")
    assert found["kind"] == "atlas"
    assert found["robots"] > 1 and found["gaits"] > 1 and found["faults"]


def test_a_memory_file_that_an_editor_saved_as_utf16_is_named(tmp_path, capsys):
    (tmp_path / "memory").write_text((SAMPLES / "memory_v1.log").read_text(), encoding="utf-16")
    assert main(["inspect", str(tmp_path / "memory")]) == 2
    assert "save it as UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("test/samples/calibration_v1.yaml", "calibration"),
        ("config/driver.yaml", "parameters"),
        ("config/planner.yaml", "parameters"),
        ("config/experiments/quick.yaml", "experiment"),
        ("config/rte.rviz", "rviz"),
        ("launch/sim.launch.yaml", "launch"),
    ],
)
def test_our_other_files_are_described(facts, name, kind):
    assert facts(SAMPLES.parents[1] / name)["kind"] == kind


def test_a_result_and_a_route_among_parameters(facts, tmp_path):
    result = {"format": "1", "rte_ros": "0.1.0", "settings": {"seed": 3}, "gaits": [1]}
    (tmp_path / "a.json").write_text(json.dumps(result))
    assert facts(tmp_path / "a.json")["settings"] == {"seed": "3"}
    (tmp_path / "a.yaml").write_text("/**:\n  ros__parameters: {xs: [1, 2], ys: [0, 3]}")
    assert facts(tmp_path / "a.yaml")["waypoints"] == [[1, 0], [2, 3]]


@pytest.mark.parametrize("kind", ["arena", "calibration", "repertoire", "experiment"])
def test_a_version_may_be_in_quotes(facts, tmp_path, capsys, kind):
    study = "format: 1\nreplicates: '1'\nscenarios: [{name: a, robot: wheeled, method: rte}]"
    text = study if kind == "experiment" else (SAMPLES / f"{kind}_v1.yaml").read_text()
    found = []
    for version in ("1", '"1"', "'9'"):
        (path := tmp_path / "file.yaml").write_text(
            re.sub("(version|format): 1", rf"\1: {version}", text)
        )
        found += [main(["inspect", str(path)]) if "9" in version else facts(path)]
    assert found == [found[0], found[0], 2]
    assert "upgrade rte_ros" in capsys.readouterr().err


@pytest.mark.parametrize("yaw", ["-nan", "nan", ".NaN", "-nan(ind)"])
def test_a_map_savers_nan_yaw_is_zero_with_a_warning(facts, tmp_path, caplog, capsys, yaw):
    (tmp_path / "m.pgm").write_text("P2 2 1 255 0 254\n")
    text = "image: m.pgm\nresolution: 1\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    (tmp_path / "m.yaml").write_text(f"{text}origin: [-5, -5, {yaw}]")
    assert facts(tmp_path / "m.yaml")["origin"] == [-5, -5, 0]
    assert "read as 0" in caplog.text
    (tmp_path / "m.yaml").write_text(f"{text}origin: [{yaw}, -5, 0]")
    assert main(["inspect", str(tmp_path / "m.yaml")]) == 2
    assert "lower left corner" in capsys.readouterr().err


def test_a_calibration_without_its_version_is_named(tmp_path, capsys):
    text = (SAMPLES / "calibration_v1.yaml").read_text().replace("calibration_version: 1", "")
    (tmp_path / "c.yaml").write_text(text)
    assert main(["inspect", str(tmp_path / "c.yaml")]) == 2
    assert "no calibration_version" in capsys.readouterr().err

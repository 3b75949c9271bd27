import json
import math
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.gaits import tripod

from rte_ros.cli.main import main
from rte_ros.gaits.gait import joint_angles
from rte_ros.model.body_file import load_body
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.simulation.rollout import motions, rollout, tilts

EXAMPLE = str(Path(__file__).resolve().parents[2] / "examples/hexapod.urdf.xacro")


def test_the_example_is_imported_and_walks(tmp_path, capfd):
    hints = ["--servo", "xl430", "--mass", "1.5", "--forward", "-x"]
    assert main(["robot", "import", EXAMPLE, "-o", str(tmp_path), "--json", *hints]) == 0
    facts = json.loads(capfd.readouterr().out)
    assert facts["mass"] == pytest.approx(1.5, abs=1e-4)
    assert facts["joints"][3:6] == [f"right_middle_{k}_joint" for k in ("coxa", "femur", "tibia")]
    assert facts["standing"][3:6] == pytest.approx([0, 0, math.pi / 2], abs=1e-4)
    assert any("standing pose" in warning for warning in facts["warnings"])
    assert "xacro:" not in (tmp_path / "robot.urdf").read_text()
    with Image.open(tmp_path / "body.png") as picture:
        assert np.asarray(picture).std() > 5

    body = load_body(tmp_path / "body.yaml")
    assert body.servo.name == "XL430-W250"
    steps = np.arange(150)
    goals = joint_angles(tripod(), 2 * steps) * np.minimum(steps / 50, 1)[:, None]
    robot = SampledRobot(body, physics=Physics(engine="mujoco", servo_model="motor"))
    poses = rollout(robot, goals[None]).poses
    assert motions(poses)[0, 0] > 0.3
    assert tilts(poses).max() < 0.25


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.urdf"], "absent.urdf: cannot be read"),
        ([EXAMPLE, "--servo", "SG90"], "is not MX-28, XL430-W250, or TORQUE,SPEED"),
        ([EXAMPLE, "--package", "six=absent"], "absent: is not a folder"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, capsys, words, cause):
    assert main(["robot", "import", *words, "-o", str(tmp_path / "six")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "six").exists()

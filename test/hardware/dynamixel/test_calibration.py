import math
from dataclasses import replace
from pathlib import Path

import pytest
from support.servos import USUAL

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.calibration import load_calibration, save_calibration

SAMPLE = Path(__file__).parents[2] / "samples" / "calibration_v1.yaml"


def test_version_1_is_still_read():
    calibration = load_calibration(SAMPLE)
    assert calibration.servo_ids[12:15] == (5, 15, 25)
    assert calibration.servo_angle(2, 0.5) == pytest.approx(1.5 * math.pi - 0.5, abs=1e-4)


def test_what_is_saved_is_read_back(tmp_path):
    calibration = replace(USUAL, zeros=(0.0, 3.0, math.tau) * 6, directions=(1, -1) * 9)
    save_calibration(calibration, tmp_path / "saved.yaml")
    read = load_calibration(tmp_path / "saved.yaml")
    assert read.zeros == pytest.approx(calibration.zeros, abs=1e-5)
    assert (read.servo_ids, read.directions) == (calibration.servo_ids, calibration.directions)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 2", "calibration_version: .*version 2, newer than version 1"),
        ("calibration_version", "version", "not a calibration"),
        ("1, 11, 21,", "1, 11,", "servo_ids: needs a list of 18"),
        ("1, 11, 21,", "1, 11, 11,", "femur and leg 0 .* knee both have ID 11"),
        ("1, 11, 21,", "1, 11, 254,", "not an ID from 0 to 252"),
        ("2.74889", "157.5", "zeros: leg 0 .* hip has 157.5.*radians"),
        ("2.74889", ".nan", "zeros: leg 0"),
        ("1, 1, -1", "1, 0, -1", "directions: .* not 1 or -1"),
        ("directions", "direction", "directions: needs a list"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, old, new, message):
    path = tmp_path / "bad.yaml"
    path.write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"bad.yaml.*{message}"):
        load_calibration(path)

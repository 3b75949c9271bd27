import math

import pytest
from support.descriptions import hexapod, pose

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.calibration import Calibration
from rte_ros.importer.assembly import import_robot
from rte_ros.importer.folder import write_folder
from rte_ros.model.body_file import load_body


def test_the_file_holds_the_whole_body_and_an_edit_is_never_lost(tmp_path):
    text = hexapod(scramble=3, base=pose((0.1, 0, 0.2), (0, 0, 1)))
    (tmp_path / "robot.urdf").write_text(text.replace('"six"', '"no: #&#10;{six}"'))
    imported, folder = import_robot(tmp_path / "robot.urdf"), tmp_path / "six"
    with pytest.raises(InputError, match=r"robot\.urdf: was edited, or not written by an import"):
        write_folder(tmp_path, imported, b"")
    write_folder(folder, imported, b"")
    write_folder(folder, imported, b"")
    file = folder / "body.yaml"
    assert load_body(file) == imported.body
    centred = Calibration.of(imported.body)
    servo_angles = centred.zeros + centred.directions * imported.body.from_urdf_angles([0.1] * 18)
    assert servo_angles == pytest.approx(math.pi + 0.1, abs=1e-3)

    file.write_text(edited := file.read_text().replace("direction: -1", "direction: 2", 1))
    with pytest.raises(InputError, match=r"line \d+: direction is 2, not 1 or -1"):
        load_body(file)
    with pytest.raises(InputError, match=r"body\.yaml: was edited"):
        write_folder(folder, imported, b"")
    assert file.read_text() == edited
    write_folder(folder, imported, b"", force=True)
    assert load_body(file) == imported.body
    assert (folder / "body.yaml.bak").read_text() == edited

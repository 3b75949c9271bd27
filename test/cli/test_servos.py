import json
import re
import signal
import subprocess
import sys

import pytest
from support import servos

from rte_ros.cli.main import main
from rte_ros.hardware.dynamixel.calibration import Calibration, load_calibration

bench = servos.bench


def test_scan_finds_an_emulator_that_takes_faults_as_it_runs(capsys):
    words = ["emulate", "--models", "XL430-W250", "--baud-rate", "115200", "--fault", "drop:leg4"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "rte_ros", "servos", *words]
    with subprocess.Popen(command, text=True, **pipes) as emulator:
        try:
            port = emulator.stdout.readline().strip()
            emulator.stdin.write("melt:1\noverheat:21\n")
            emulator.stdin.close()
            said = [emulator.stderr.readline() for _ in range(3)]
            assert main(["servos", "scan", "--port", port, "--json"]) == 0
        finally:
            emulator.send_signal(signal.SIGINT)
    assert emulator.returncode == 0
    assert "unknown fault" in said[1]
    found = json.loads(capsys.readouterr().out)
    assert (found["baud_rate"], found["protocol"], found["missing"]) == (115_200, 2, [5, 15, 25])
    troubles = {servo["id"]: servo["trouble"] for servo in found["servos"] if servo["trouble"]}
    assert troubles == {21: "overheat"}


def test_scan_names_strangers_mutes_and_the_missing(bench, capsys):
    rig = bench()
    rig.servos[0]["id"], rig.servos[1]["return_level"] = 99, 0
    words = ["servos", "scan", "--port", rig.port, "--baud-rate", "1000000", "--protocol"]
    assert main([*words, "1"]) == 0
    shown = capsys.readouterr().out
    assert re.search(r"99 +MX-28", shown)
    assert re.search(r"11 .* status return level", shown)
    assert "Missing: 1, leg 0 (left rear) hip" in shown
    assert main([*words, "2"]) == 1
    assert "no servo answers" in capsys.readouterr().err


def calibrate(rig, monkeypatch, path, hand, *words):
    def answer(prompt):
        joint = re.match(r"leg (\d) \(.*\) (hip|femur|knee)", prompt)
        if joint:
            hand(3 * int(joint[1]) + ("hip", "femur", "knee").index(joint[2]))
        elif "standing pose" in prompt:
            servos.until(lambda: not any(servo.powered for servo in rig.servos), "torque off")

    monkeypatch.setattr("builtins.input", answer)
    return main(["servos", "calibrate", "--port", rig.port, "-o", str(path), *words])


def test_calibrate_recovers_zeros_and_directions(bench, monkeypatch, tmp_path):
    ids = tuple(range(101, 119))
    truth = Calibration(servo_ids=ids, zeros=(3.0, 3.3, 4.7) * 6, directions=(1, -1) * 9)
    rig = bench("AX-12A", "MX-28", "MX-64-2.0", faults="drop:leg5", calibration=truth)
    rig.servos[1]["goal_position"] = rig.servos[1].model.to_ticks(3.3)
    rig.servos[1]["torque_enable"] = 1

    def hand(joint):
        rig.inject(f"turn:{truth.servo_ids[joint]}:{0.35 * truth.directions[joint]}")

    option = "--ids=" + ",".join(map(str, ids))
    assert calibrate(rig, monkeypatch, tmp_path / "robot.yaml", hand, option) == 0
    found = load_calibration(tmp_path / "robot.yaml")
    assert found.servo_ids == ids
    zeros = truth.zeros[:15] + servos.USUAL.zeros[15:]
    assert found.zeros == pytest.approx(zeros, abs=servos.TICK)
    assert found.directions == (*truth.directions[:15], 1, 1, 1)


def test_calibrate_notices_mixed_up_ids(bench, monkeypatch, tmp_path, capsys):
    rig, path = bench(), tmp_path / "robot.yaml"
    assert calibrate(rig, monkeypatch, path, lambda joint: rig.inject("turn:12:0.3")) == 1
    assert "Servo 12 did" in capsys.readouterr().out
    assert not path.exists()


def test_calibrate_keeps_an_existing_file(bench, monkeypatch, tmp_path):
    rig, path = bench(), tmp_path / "robot.yaml"
    path.write_text("mine")
    assert calibrate(rig, monkeypatch, path, None) == 2
    assert (path.read_text(), rig.requests) == ("mine", [])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["scan", "--port", "absent"], "does not exist"),
        (["scan", "--ids", "1,2,3"], "--ids: needs a list of 18"),
        (["scan", "--ids", "x" + ",2" * 17], "--ids: leg 0 (left rear) hip has 'x'"),
        (["emulate", "--models", "MX-106"], "choose from AX-12A"),
        (["emulate", "--models", "AX-12A", "--protocol", "2"], "only protocol 1"),
    ],
)
def test_bad_input_gets_one_message(words, message, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main(["servos", *words]) == 2
    assert message in capsys.readouterr().err


def test_scan_and_calibrate_doubt_what_the_driver_doubts(bench, monkeypatch, tmp_path, capsys):
    rig, path = bench(faults="voltage:all:16.8"), tmp_path / "robot.yaml"
    for servo_id, servo in enumerate(rig.servos, 1):
        servo["id"] = servo_id
    line = ["--baud-rate", "1000000", "--protocol", "1"]
    assert main(["servos", "scan", "--port", rig.port, "--json", *line]) == 0
    found = json.loads(capsys.readouterr().out)
    volts = "now 16.8 V, and its limits are 6.0 to 16.0 V"
    assert sum(volts in servo["trouble"] for servo in found["servos"]) == 18
    assert calibrate(rig, monkeypatch, path, None, *line) == 1
    assert found["doubts"][0] in " ".join(capsys.readouterr().err.split())
    ids = "--ids=" + ",".join(map(str, range(1, 19)))
    assert calibrate(rig, monkeypatch, path, None, ids, "--zeros-only", *line) == 0
    assert volts in capsys.readouterr().out


def test_calibrate_skips_what_the_driver_refuses(bench, monkeypatch, tmp_path, capsys):
    faults = "turn:all:0.2,set:11:homing_offset:2048,set:21:return_level:0,set:2:homing_offset:100"
    rig, path = bench("XM430-W350", faults=faults), tmp_path / "robot.yaml"
    assert calibrate(rig, monkeypatch, path, None, "--zeros-only") == 0
    shown = capsys.readouterr().out
    assert re.search(r"Servo 11, .* Homing Offset of 2048.*\nServo 21, .* return level", shown)
    shifts = [
        new - old for new, old in zip(load_calibration(path).zeros, servos.USUAL.zeros, strict=True)
    ]
    assert shifts[:4] == pytest.approx([0.2, 0, 0, 0.353], abs=servos.TICK)

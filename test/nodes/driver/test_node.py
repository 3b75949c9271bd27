"""rte_driver in a process of its own, on the emulated bus."""

import re
import signal
import time
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64MultiArray, String
from support import servos
from support.servos import GAIT, TICK

from rte_ros.files.resources import shipped
from rte_ros.gaits.player import CROUCHING
from rte_ros.gaits.stride import tripod
from rte_ros.hardware.dynamixel.calibration import load_calibration
from rte_ros.nodes.common import qos

CALIBRATION = Path(__file__).parents[2] / "samples" / "calibration_v1.yaml"
COMMAND = Float64MultiArray(data=GAIT.tolist())
bench = servos.bench


def until_state(ros, states, word):
    ros.until(lambda: states and states[-1].data == word, f"the state {word}")


def latest(diagnostics, name):
    found = [each for array in diagnostics[-1:] for each in array.status if name in each.name]
    return found[0] if found else DiagnosticStatus()


def assert_lowered_and_released(ros, rig, driver, joints=range(18)):
    assert driver.wait() == 0
    ros.until(lambda: not any(servo.powered for servo in rig.servos), "torque off")
    for joint in joints:
        assert rig.goals[joint][-1] == pytest.approx(CROUCHING[joint], abs=TICK)


def test_in_a_namespace_it_reports_obeys_estop_and_survives_a_stall(ros, bench):
    rig = bench("XL430-W250", faults="drop:leg4", calibration=load_calibration(CALIBRATION))
    states, joints = ros.listen(String, "/a/gait_state"), ros.listen(JointState, "/a/joint_states")
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics")
    estop = ros.publisher(Bool, "/a/estop", qos.LATCHED, listeners=0)
    estop.publish(Bool(data=True))
    files = ["--params-file", shipped("config/driver.yaml"), "--params-file", CALIBRATION]
    driver = ros.start("rte_driver", "-r", "__ns:=/a", *files, port=rig.port)

    until_state(ros, states, "halted")
    ros.until(lambda: joints)
    names = {joint.name for joint in rig.calibration.body.joints}
    assert names - set(joints[-1].name) == {"body_leg_4", "leg_4_1_2", "leg_4_2_3"}
    estop.publish(Bool(data=False))
    commands = ros.publisher(Float64MultiArray, "/a/gait_command")
    until_state(ros, states, "idle")
    assert max(map(abs, joints[-1].position)) < TICK
    ros.until(lambda: "missing" in latest(diagnostics, "servo 15 ").message)
    assert latest(diagnostics, "servo 15 ").level == DiagnosticStatus.ERROR
    values = {pair.key: pair.value for pair in latest(diagnostics, "servo 11 ").values}
    assert (values["voltage"], values["temperature"], values["load"]) == ("12.0", "32", "0.0")
    bus = {pair.key: pair.value for pair in latest(diagnostics, "a/rte_driver: bus").values}
    assert (bus["missing"], bus["protocol"], bus["corrupt_replies"]) == ("5, 15, 25", "2", "0")
    assert "Unknown parameter" not in driver.output

    short = Float64MultiArray(data=[0.5] * 35)
    ros.keep_sending(commands, short, lambda: "36 values" in driver.output)
    commands.publish(COMMAND)
    until_state(ros, states, "walking")
    driver.signal(signal.SIGSTOP)
    commands.publish(COMMAND)
    time.sleep(0.7)
    heard = len(states)
    driver.signal(signal.SIGCONT)
    ros.until_logged(driver, "stalled")
    until_state(ros, states, "idle")
    words = [state.data for state in states[heard:]]
    assert "walking" not in words[words.index("fault") :]

    driver.signal(signal.SIGINT)
    assert_lowered_and_released(ros, rig, driver, joints=range(12))


def test_a_bare_sender_strides_it_without_a_jump_until_the_commands_stop(ros, bench):
    rig, states = bench("XM430-W350"), ros.listen(String, "gait_state")
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics")
    driver = ros.start("rte_driver", port=rig.port)
    strides, estop = (
        ros.publisher(Float64MultiArray, "stride_command"),
        ros.publisher(Bool, "estop"),
    )
    quick, slow = (Float64MultiArray(data=tripod(*each)) for each in [(0.32, 0.6), (0.9, 0.3)])

    def send(message, until):
        ros.until(lambda: strides.publish(message) or until())

    # Those that come while it rises are dropped, and that is no news.
    send(quick, lambda: states and states[-1].data == "walking")
    heard = len(states)
    for message in (quick, slow, quick):
        enough = len(rig.goals[0]) + 25
        send(message, lambda enough=enough: len(rig.goals[0]) > enough)
    assert {state.data for state in states[heard:]} == {"walking"}
    sent = len(rig.goals[0])
    until_state(ros, states, "idle")
    assert all(abs(goal) < TICK for goals in rig.goals for goal in goals[sent + 45 :] + goals[-1:])
    assert 0.09 < max(map(rig.largest_step, range(18))) < 4.8 * 0.02 + TICK
    assert "Ignored" not in driver.output

    send(COMMAND, lambda: "and a period, not 36" in driver.output)
    ros.keep_sending(estop, Bool(data=True), lambda: states[-1].data == "halted")
    send(quick, lambda: "halted until" in driver.output)
    assert all(abs(goals[-1]) < TICK for goals in rig.goals)
    values = {pair.key: pair.value for pair in latest(diagnostics, "servo 11 ").values}
    assert (values["temperature_limit"], values["condition"]) == ("80", "driven")


def test_a_signal_in_mid_read_lowers_the_body_and_then_releases_it(ros, bench):
    cases = []
    for name, signals in {"twice": [signal.SIGINT] * 2, "term": [signal.SIGTERM]}.items():
        # With this latency a reply is always outstanding.
        rig, states = bench(faults="latency:25"), ros.listen(String, f"/{name}/gait_state")
        driver = ros.start("rte_driver", "-r", f"__ns:=/{name}", port=rig.port)
        commands = ros.publisher(Float64MultiArray, f"/{name}/gait_command", listeners=0)
        cases.append((rig, driver, states, commands, signals))
    for _, driver, states, commands, signals in cases:
        until_state(ros, states, "idle")
        ros.keep_sending(commands, COMMAND, lambda states=states: states[-1].data == "walking")
        for number in signals:
            driver.signal(number)
            ros.until_logged(driver, "Lowering")
    for rig, driver, *_ in cases:
        assert_lowered_and_released(ros, rig, driver)
        assert "emergency" not in driver.output


def test_bad_settings_end_it_before_it_opens_the_port(ros, bench):
    rig = bench()
    text = CALIBRATION.read_text().replace("/**/rte_driver", "hexapod_driver")
    (ros.folder / "mine.yaml").write_text(text)
    cases = {
        r"parameter directions: leg 0 \(left rear\) femur has 2": f"directions:={[1, 2] * 9}",
        r"did you mean calibration_file\?": f"calibraton_file:={CALIBRATION}",
        r"absent\.yaml": "calibration_file:=absent.yaml",
    }
    drivers = {key: ros.start("rte_driver", "-p", cases[key], port=rig.port) for key in cases}
    drivers[r"'hexapod_driver'.*/\*\*/rte_driver"] = ros.start(
        "rte_driver", "--params-file", "mine.yaml", port=rig.port
    )
    for message, driver in drivers.items():
        assert driver.wait() == 2, message
        assert re.search(message, driver.output)
    assert not rig.requests

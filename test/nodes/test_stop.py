"""A stop is a stop, between real processes."""

import signal
import time

import numpy as np
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64MultiArray, String
from support import servos
from support.toy_robot import Operator, start_planner

from rte_ros.nodes.common import qos

COMMAND = Float64MultiArray(data=servos.GAIT.tolist())
bench = servos.bench


def until_state(ros, states, word):
    ros.until(lambda: states and states[-1].data == word, f"the state {word}")


def next_states(ros, states, count=8):
    seen = len(states)
    ros.until(lambda: len(states) >= seen + count, "more states")
    return {state.data for state in states[seen:]}


def rte(ros, *words, wait=60):
    command = ros.run("rte", *words, "--wait", wait)
    return command.wait(), command.output


def test_a_halt_reaches_every_node_and_outlives_the_command_and_a_restart(ros):
    operator, states = Operator(ros, "/a"), ros.listen(String, "/a/gait_state")
    ros.publisher(Bool, "/a/estop", qos.LATCHED, listeners=0).publish(Bool(data=False))
    sim = ros.start("rte_sim", "-r", "__ns:=/a")
    planner = start_planner(ros, "-r", "__ns:=/a", "-r", "estop:=only_the_planner")
    until_state(ros, states, "idle")
    operator.until("idle")
    elsewhere = ros.run("rte", "stop", "--wait", 1)
    button = ros.publisher(Bool, "/a/only_the_planner")
    ros.keep_sending(button, Bool(data=True), lambda: states[-1].data == "halted")
    button.publish(Bool(data=False))
    until_state(ros, states, "idle")

    assert rte(ros, "stop", "--namespace", "a") == (0, "Halted: /a/rte_planner, /a/rte_sim\n")
    assert (elsewhere.wait(), "no node was found" in elsewhere.output) == (1, True)
    sim.signal(signal.SIGTERM)
    sim.wait()
    states.clear()
    ros.start("rte_sim", "-r", "__ns:=/a")
    until_state(ros, states, "halted")
    assert next_states(ros, states) == {"halted"}
    assert rte(ros, "resume", "--namespace", "a") == (0, "Released: /a/rte_planner, /a/rte_sim\n")
    until_state(ros, states, "idle")
    operator.until("idle")

    # Too old to confirm, or hung: it is known by its name alone.
    planner.kill()
    ros.start("rte_sim", "-r", "__ns:=/a", "-r", "__node:=rte_driver", "-r", "estop_state:=deaf")
    ros.until(lambda: "rte_driver" in ros.node.get_node_names(), "the third node")
    code, output = rte(ros, "stop", "--namespace", "a", wait=4)
    assert (code, "/a/rte_driver does not answer" in output) == (1, True)
    until_state(ros, states, "halted")


def test_a_steady_false_releases_nothing_and_the_simulated_joints_hold(ros):
    states, joints = ros.listen(String, "gait_state"), ros.listen(JointState, "joint_states")
    sim = ros.start("rte_sim")
    steady, button = (ros.publisher(Bool, "estop", listeners=2) for _ in range(2))
    commands, stops = (
        ros.publisher(Float64MultiArray, "gait_command"),
        ros.publisher(String, "gait_stop"),
    )
    ros.node.create_timer(0.05, lambda: steady.publish(Bool(data=False)))
    until_state(ros, states, "idle")
    ros.keep_sending(commands, COMMAND, lambda: states[-1].data == "walking")
    next_states(ros, states)
    button.publish(Bool(data=True))
    ros.until_logged(sim, "two sources disagree")
    until_state(ros, states, "halted")
    assert next_states(ros, states) == {"halted"}
    held = np.array(ros.until(lambda: joints)[-1].position)
    stops.publish(String(data="crouch"))
    seen = len(joints)
    assert next_states(ros, states) == {"halted"}
    assert max(np.abs(each.position - held).max() for each in joints[seen:]) < 0.05
    button.publish(Bool(data=False))
    until_state(ros, states, "idle")

    # A command that sat out a stall is dropped.
    sim.signal(signal.SIGSTOP)
    time.sleep(0.2)
    commands.publish(COMMAND)
    time.sleep(0.8)
    sim.signal(signal.SIGCONT)
    ros.until_logged(sim, "stale")
    assert next_states(ros, states) == {"idle"}


def test_the_robot_stands_when_the_planner_dies_and_then_obeys_a_bare_sender(ros):
    operator, states = Operator(ros), ros.listen(String, "gait_state")
    # So slow that an episode cannot end by itself meanwhile.
    sim = ros.start("rte_sim", real_time_factor=0.3)
    planner = ros.start("rte_planner")
    commands = ros.publisher(Float64MultiArray, "gait_command")
    operator.send((1.0, 3.5))
    until_state(ros, states, "walking")
    planner.kill()
    ros.until_logged(sim, "heartbeat has stopped")
    until_state(ros, states, "idle")
    ros.keep_sending(commands, COMMAND, lambda: states[-1].data == "walking")
    assert next_states(ros, states) == {"walking"}


def test_under_estop_no_servo_moves_for_a_crouch_a_restart_or_ctrl_c(ros, bench):
    rig, states = bench(), ros.listen(String, "gait_state")
    ros.start("rte_sim", "-r", "gait_state:=other")  # It keeps the halt while the driver is away.
    driver = ros.start("rte_driver", port=rig.port)
    stops = ros.publisher(String, "gait_stop", listeners=2)
    until_state(ros, states, "idle")
    assert rte(ros, "stop") == (0, "Halted: /rte_driver, /rte_sim\n")
    held, seen = [rig.angle(joint) for joint in range(18)], [len(each) for each in rig.goals]
    stops.publish(String(data="crouch"))
    next_states(ros, states)
    driver.ctrl_c()
    assert driver.wait() == 0
    assert "Lowering" not in driver.output

    driver = ros.start("rte_driver", "-r", "joint_states:=servos", port=rig.port)
    joints = ros.listen(JointState, "servos")
    ros.until(lambda: len(joints) > 20, "the new driver to read the servos")
    until_state(ros, states, "halted")
    for joint, goals in enumerate(rig.goals):
        assert all(abs(goal - held[joint]) < 2 * servos.TICK for goal in goals[seen[joint] :])

import math
import time

import numpy as np
import psutil
import pytest
from geometry_msgs.msg import PoseArray, PoseStamped
from nav_msgs.msg import OccupancyGrid
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64MultiArray, String
from support.gaits import tripod
from support.toy_robot import Operator

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import map_from, planar_message

TRIPOD = Float64MultiArray(data=tripod(0.25).tolist())


class Sim:
    def __init__(self, ros, first_state="idle", **parameters):
        self.ros, self.process = ros, ros.start("rte_sim", **parameters)
        self.heard = ros.listen(String, "gait_state")
        self.commands = ros.publisher(Float64MultiArray, "gait_command")
        self.until(first_state)

    @property
    def states(self):
        return [message.data for message in self.heard]

    def until(self, state):
        self.ros.until(lambda: self.states[-1:] == [state], f"the state {state}")

    def walk(self):
        self.heard.clear()
        self.ros.keep_sending(self.commands, TRIPOD, lambda: "walking" in self.states)

    def repeats(self, count=5):
        """The states of the next half second."""
        self.heard.clear()
        self.ros.until(lambda: len(self.heard) >= count, "more states")
        return set(self.states)


def place(message):
    return (message.pose.position.x, message.pose.position.y)


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def test_it_walks_in_mujoco_on_motors_and_publishes_what_a_robot_would(ros):
    sim = Sim(
        ros,
        damage="remove:4",
        real_time_factor=3,
        start="[1,1,0]",
        engine="mujoco",
        servo_model="motor",
    )
    assert any("libmujoco" in each.path for each in psutil.Process(sim.process.pid).memory_maps())
    poses, clocks = ros.listen(PoseStamped, "pose", qos.SENSOR), ros.listen(Clock, "/clock")
    joints, maps = (
        ros.listen(JointState, "joint_states"),
        ros.listen(OccupancyGrid, "map", qos.LATCHED),
    )
    ros.until(lambda: poses and clocks and joints and maps, "every topic")
    assert place(poses[-1]) == pytest.approx((1, 1), abs=0.05)
    assert map_from(maps[0]).state_at(2.0, 2.5) == "occupied"
    assert len(joints[-1].name) == len(joints[-1].position) == 15
    assert "body_leg_4" not in joints[-1].name

    sim.walk()
    sim.until("idle")
    assert "settling" in sim.states
    ros.until(lambda: math.dist(place(poses[-1]), (1, 1)) > 0.15, "the robot to have moved")
    assert seconds(clocks[-1].clock) > 3


def malformed_messages_are_logged_and_ignored(ros, sim):
    sim.heard.clear()
    for data, cause in (
        ([0.5] * 35, "36 values"),
        ([math.nan] * 36, "nan"),
        ([0.5] * 9000, "bytes"),
    ):
        ros.keep_sending(
            sim.commands,
            Float64MultiArray(data=data),
            lambda cause=cause: cause in sim.process.output,
        )
    stops = ros.publisher(String, "gait_stop")
    ros.keep_sending(stops, String(data="dance"), lambda: "dance" in sim.process.output)
    cut_short = b"\0\1\0\0\xff\0\0\0abcd"
    ros.keep_sending(stops, cut_short, lambda: "not a readable" in sim.process.output)
    assert "walking" not in sim.states

    sim.walk()
    stops.publish(String(data="crouch"))
    ros.until(lambda: "settling" in sim.states, "the crouch")


def test_with_no_planner_it_hears_every_kind_of_estop_and_ignores_malformed_messages(ros):
    released, latched = (ros.publisher(Bool, "estop", qos.LATCHED, listeners=0) for _ in range(2))
    released.publish(Bool(data=False))
    latched.publish(Bool(data=True))
    commands = ros.publisher(Float64MultiArray, "gait_command", listeners=0)
    sim = Sim(ros, first_state="halted")
    ros.keep_sending(commands, TRIPOD, lambda: "halted until" in sim.process.output)
    assert sim.repeats() == {"halted"}
    latched.publish(Bool(data=False))
    sim.until("idle")

    for profile in (qos.RELIABLE, qos.SENSOR):
        estop = ros.publisher(Bool, "estop", profile)
        sim.walk()
        ros.keep_sending(estop, Bool(data=True), lambda: "halted" in sim.states)
        estop.publish(Bool(data=False))
        sim.until("idle")
        assert "walking" not in sim.states[sim.states.index("halted") :]
    malformed_messages_are_logged_and_ignored(ros, sim)


def test_a_tracked_obstacle_is_solid(ros):
    sim, operator = Sim(ros, real_time_factor=10), Operator(ros)
    assert operator.diagnosis("body")["contacts"] == "0"
    ring = [
        planar_message(3.5 + 0.6 * math.cos(a), 1 + 0.6 * math.sin(a)) for a in np.arange(12) / 1.9
    ]
    ros.publisher(PoseArray, "obstacles", qos.LATCHED).publish(PoseArray(poses=ring))
    for _ in range(3):
        sim.walk()
        sim.until("idle")
    body = operator.diagnosis("body")
    assert int(body["contacts"]) > 0
    assert math.dist((float(body["x"]), float(body["y"])), (3.5, 1)) < 0.3
    sim.process.ctrl_c()
    assert sim.process.wait() == 0


def it_waits_for_a_slow_planner_but_not_for_a_dead_one(ros):
    steps, echo = ros.listen(Clock, "sim_step"), ros.publisher(Clock, "sim_step_done")
    ros.until(lambda: steps, "a step")

    def held_for_a_while():
        before = steps[-1]
        echo.publish(before)
        time.sleep(0.4)
        return seconds(steps[-1].clock) - seconds(before.clock) == pytest.approx(0.04)

    ros.until(held_for_a_while, "the simulator to stay two steps ahead")
    held = len(steps)
    ros.until(lambda: len(steps) > held + 50, "the simulator to go on alone")


def test_poses_can_be_noisy_and_drop_out_and_it_keeps_step_with_a_planner(ros):
    Sim(ros, real_time_factor=4, pose_noise=0.01, dropout_rate=2, dropout_seconds=0.2)
    poses = ros.listen(PoseStamped, "pose", qos.QoSProfile(depth=1000))
    ros.until(lambda: len(poses) > 200, "poses")
    gaps = np.diff([seconds(message.header.stamp) for message in poses[:200]])
    assert np.std([place(message)[0] for message in poses[:200]]) == pytest.approx(0.01, rel=0.3)
    assert np.median(gaps) == pytest.approx(0.02)
    assert np.isclose(gaps, 0.22).any()
    it_waits_for_a_slow_planner_but_not_for_a_dead_one(ros)

"""`method:=stride` in the launch file, and what the planner makes of the servos' reports."""

import math
import time
from itertools import groupby

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, Twist, Vector3
from nav_msgs.msg import Path
from std_msgs.msg import Float64MultiArray, Header, String
from std_srvs.srv import Trigger
from support.robots import BODY
from support.toy_robot import Operator
from visualization_msgs.msg import MarkerArray

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import status
from rte_ros.nodes.common.messages import planar_message
from rte_ros.nodes.planner.servo_input import LostLegs

NAMES = [joint.name for joint in BODY.joints]


def goal(x, y):
    return PoseStamped(header=Header(frame_id="map"), pose=planar_message(x, y))


def servo_report(owner, celsius):
    values = {"temperature": celsius, "temperature_limit": 80, "condition": "driven"}
    return DiagnosticArray(status=[status(f"{owner}: servo 1 ({NAMES[0]})", b"\0", "", values)])


def test_a_five_legged_robot_takes_a_new_goal_and_a_velocity_on_the_move(ros):
    (ros.folder / "hall.yaml").write_text("bounds: [-9, -9, 9, 9]\n")
    operator, states = Operator(ros), ros.listen(String, "gait_state")
    poses, plans = ros.listen(PoseStamped, "pose", qos.SENSOR), ros.listen(Path, "plan")
    strides = ros.listen(Float64MultiArray, "stride_command")
    markers = ros.listen(MarkerArray, "markers")
    place = {"map": "hall.yaml", "start": "0,0,0", "memory": "memory"}
    launch = ros.launch("sim.launch.yaml", method="stride", damage="remove:4", **place)
    operator.until("idle")
    goals, velocities = ros.publisher(PoseStamped, "goal_pose"), ros.publisher(Twist, "cmd_vel")
    reports = ros.publisher(DiagnosticArray, "/diagnostics")

    def here():
        return poses[-1].pose.position.x, poses[-1].pose.position.y

    def drive(twist, until):
        ros.until(lambda: velocities.publish(twist) or until(), "the effect of cmd_vel")

    ros.until(lambda: operator.diagnosis("learning")["lost_legs"] == "4", "the missing joints")
    ros.keep_sending(goals, goal(8, 0), lambda: operator.now.waypoints)
    drive(Twist(), lambda: here()[0] > 1)
    goals.publish(goal(2.5, 0.5))
    drive(Twist(), lambda: operator.now.state == "reached")
    ros.until(lambda: states[-1].data == "idle", "it to stand")
    assert math.dist(here(), (2.5, 0.5)) < 0.5
    walks = [word for word, _ in groupby(state.data for state in states) if word == "walking"]
    # On a loaded machine, a lapse of the heartbeat stands the robot. So may the guard.
    excused = sum(map(launch.output.count, ["heartbeat", "tipped", "resting"]))
    assert len(walks) <= 1 + 2 * excused, launch.output
    assert {len(stride.data) for stride in strides} == {37}
    assert 2 <= sum(bool(plan.poses) for plan in plans) < len(strides)
    assert "chosen outcome" in {marker.ns for each in markers for marker in each.markers}

    goals.publish(goal(-8, 0))
    operator.until("walking")
    backwards = Twist(linear=Vector3(x=-0.3))
    drive(backwards, lambda: operator.now.reason == "on cmd_vel")
    assert (operator.now.waypoints, operator.now.request) == (0, "cmd_vel")
    start = here()
    drive(backwards, lambda: math.dist(here(), start) > 0.5)
    operator.until("idle")
    ros.until(lambda: states[-1].data == "idle", "it to stand without cmd_vel")
    drive(Twist(linear=Vector3(x=math.nan)), lambda: "is no velocity" in launch.output)

    def heat():
        reports.publish(servo_report("rte_driver", 74))
        reports.publish(servo_report("other/rte_driver", 80))
        time.sleep(0.1)
        return float(operator.diagnosis("learning")["heat"])

    assert ros.until(heat) == pytest.approx(0.6)
    assert int(operator.diagnosis("learning")["episodes"]) > 5
    assert ros.call(Trigger, "forget").success
    assert "Unknown parameter" not in launch.output


def test_a_leg_is_lost_only_on_lasting_evidence():
    lost, clock = LostLegs(BODY), iter(range(10_000))

    def hear(names, seconds):
        for _ in range(round(seconds * 50)):
            lost.on_joints(names, next(clock) / 50)
        return lost.legs

    assert hear(NAMES, 1) == hear(NAMES[3:], 0.5) == hear(NAMES, 1) == ()
    assert hear(["camera_pan"], 5) == hear(NAMES, 0.1) == ()
    assert hear(NAMES[:-1], 1) == hear(NAMES, 0.2) == (5,)
    assert hear(NAMES, 1) == hear(NAMES[::3], 2) == hear(NAMES, 1) == ()
    for expected in [(), (1,)]:
        lost.on_limp([NAMES[4]], next(clock) / 50)
        assert hear(NAMES, 1) == expected

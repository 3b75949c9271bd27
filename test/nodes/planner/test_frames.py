"""A planner among other publishers of TF."""

import math

import pytest
from geometry_msgs.msg import PoseArray, PoseStamped, TransformStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from std_msgs.msg import Header
from support.toy_robot import Operator, ToyRobot, room, start_planner
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import planar_message


def link(parent, child, x, y, yaw=0.0):
    message = TransformStamped(header=Header(frame_id=parent), child_frame_id=child)
    place, turn = message.transform.translation, message.transform.rotation
    place.x, place.y, turn.z, turn.w = x, y, math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def at(frame, x, y):
    return PoseStamped(header=Header(frame_id=frame), pose=planar_message(x, y))


def test_all_is_moved_onto_the_map_and_nothing_by_a_stale_transform(ros):
    """The toy's poses are in `world`, which hangs from a localiser's `odom`."""
    fixed = [link("odom", "world", 1.0, 0.0), link("map", "door", 6.0, 2.0, math.pi / 2)]
    static = ros.publisher(TFMessage, "/tf_static", qos.LATCHED, listeners=0)
    static.publish(TFMessage(transforms=[*fixed, link("map", "floor", -1.0, 0.0)]))
    dynamic = ros.publisher(TFMessage, "/tf", listeners=0)
    localised = TFMessage(transforms=[link("map", "odom", 0.0, 2.0)])
    localiser = ros.node.create_timer(0.05, lambda: dynamic.publish(localised))
    frames, odom = ros.listen(TFMessage, "/tf"), ros.listen(Odometry, "odom")
    plans, markers = ros.listen(Path, "plan", qos.LATCHED), ros.listen(MarkerArray, "markers")
    robot, operator, planner = ToyRobot(ros, rate=30), Operator(ros), start_planner(ros)

    def drawn(name):
        return next((each for each in markers[-1].markers if each.ns == name), None)

    def goal_is(x, y):
        goal = drawn("waypoints")
        return goal and math.dist((goal.points[0].x, goal.points[0].y), (x, y)) < 1e-6

    ros.until(lambda: markers and (d := drawn("robot")) and d.pose.position.y == 3.0, "the robot")
    assert drawn("robot").pose.position.x == 2.0
    ros.until(lambda: odom and odom[-1].header.frame_id == "odom", "odom")
    assert (odom[-1].pose.pose.position.y, odom[-1].child_frame_id) == (1.0, "base_link")

    goals = ros.publisher(PoseStamped, "goal_pose")
    ros.keep_sending(goals, at("nowhere", 1, 1), lambda: "'nowhere'" in planner.output)
    post = PoseArray(header=Header(frame_id="door"), poses=[planar_message(5, 0)])
    ros.keep_sending(ros.publisher(PoseArray, "obstacles"), post, lambda: drawn("obstacles"))
    assert drawn("obstacles").pose.position.y == pytest.approx(7.0)
    ros.keep_sending(goals, at("door", 1, -4), lambda: goal_is(10, 3))
    ros.until(lambda: plans and odom[-1].twist.twist.linear.x > 0.05, "a velocity")

    (elsewhere := room()).header.frame_id = "floor"
    ros.keep_sending(ros.publisher(OccupancyGrid, "map"), elsewhere, lambda: goal_is(11, 3))
    ours = ros.until(lambda: [m for m in frames if m != localised], "the planner's transforms")
    pairs = {(t.header.frame_id, t.child_frame_id) for m in ours for t in m.transforms}
    assert pairs == {("odom", "base_link"), ("base_link", "body")}

    localiser.cancel()
    operator.until("waiting", "'odom' is stale")
    ros.until(lambda: robot.state == "idle", "a stand")
    ros.keep_sending(goals, at("world", 0, 0), lambda: "goal_pose: the transform" in planner.output)
    assert goal_is(11, 3)

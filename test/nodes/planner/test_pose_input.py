"""Motion capture as it comes over the wire."""

import math
import signal
import time

import pytest
from geometry_msgs.msg import PoseArray, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from support.toy_robot import Operator, ToyRobot, assert_signals_end_it_cleanly, start_planner

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import pose_message


def as_is(message):
    return message


def wrapped(kind):
    def report(message):
        other = kind(header=message.header)
        other.pose.pose = message.pose
        return other

    return report


def moved_to(x, y, z):
    def report(message):
        message.pose = pose_message((x, y, z), (0, 0, 0, 1))
        return message

    return report


def y_up_millimetres(message):
    place = message.pose.position
    place.x, place.y, place.z = 1000 * place.x, 1000 * place.z, -1000 * place.y
    return message


def marked_askew(message):
    """By markers 10 cm ahead of the centre and turned to the left; negated and not unit, too."""
    place = message.pose.position
    message.pose = pose_message((place.x + 0.1, place.y, place.z), (0, 0, -0.72, -0.72))
    message.header.frame_id, message.header.stamp.sec = "map", int(time.time()) + 3600
    return message


ODOMETRY, COVARIANCE = Odometry, PoseWithCovarianceStamped
SOURCES = {
    "odometry, reliable, 30 Hz": (
        {"kind": ODOMETRY, "report": wrapped(ODOMETRY), "pose_qos": qos.RELIABLE, "rate": 30},
        {"pose_type": "odometry"},
    ),
    "covariance, y up, millimetres": (
        {"kind": COVARIANCE, "report": lambda each: wrapped(COVARIANCE)(y_up_millimetres(each))},
        {"pose_type": "covariance", "pose_up_axis": "y", "pose_scale": 0.001},
    ),
    "markers askew, stamps ahead, 500 Hz": (
        {"report": marked_askew, "rate": 500},
        {"marker_offset": "[0.1, 0, 0]", "marker_rotation": "[0, 0, 1.5708]"},
    ),
}


@pytest.mark.parametrize(("source", "parameters"), SOURCES.values(), ids=SOURCES)
def test_any_source_steers_the_robot_to_the_true_place(ros, source, parameters):
    robot, operator = ToyRobot(ros, **source), Operator(ros)
    start_planner(ros, goal_tolerance=0.15, **parameters)
    operator.send((1.4, 1))
    arrival = operator.until("reached")
    assert math.dist((robot.x, robot.y), (1.4, 1)) <= 0.15
    assert arrival.last_end == pytest.approx((robot.x, robot.y, 0), abs=0.005)
    if "pose_scale" in parameters:
        obstacle = pose_message((5000, 100, -3000), (0, 0, 0, 1))
        ros.publisher(PoseArray, "obstacles", qos.LATCHED).publish(PoseArray(poses=[obstacle]))
        operator.send((5, 3))
        operator.until("failed", "in an obstacle")


def test_wrong_sources_and_lost_tracking_are_named_even_with_no_clock(ros):
    operator = Operator(ros)
    planner = start_planner(ros, use_sim_time=True)
    other_type = ros.publisher(Odometry, "pose", listeners=0)
    ros.until(lambda: "pose_type to odometry" in operator.diagnosis("tracking")["message"])
    ros.node.destroy_publisher(other_type)
    # The executor's thread may still hold it, and with it the topic's type.
    ros.until(lambda: not ros.node.count_publishers("/pose"), "the publisher's end")
    time.sleep(0.2)
    robot = ToyRobot(ros, report=moved_to(1000, 1000, 150))
    wrong_axes_or_units_are_named_and_the_robot_does_not_move(robot, operator)
    robot.report = as_is
    lost_tracking_stops_the_robot_teaches_nothing_and_passes(ros, robot, operator)
    ros.until_logged(planner, "nothing has come on /clock")
    robot.report = as_is
    assert_signals_end_it_cleanly(ros, robot, planner, signal.SIGTERM)


def wrong_axes_or_units_are_named_and_the_robot_does_not_move(robot, operator):
    operator.send((2, 1))
    operator.until("waiting", "pose_scale")
    robot.report = moved_to(1, 0.15, -1)
    operator.until("waiting", "pose_up_axis")
    assert not robot.commands


def lost_tracking_stops_the_robot_teaches_nothing_and_passes(ros, robot, operator):
    operator.send((0, 0))
    for lose, reason in (
        (lambda: lambda _: None, "tracking lost"),
        (lambda: moved_to(math.nan, 1, 0.15), "NaN"),
        (lambda: moved_to(0, 0, 0), "zeros"),
        (lambda: moved_to(robot.x, robot.y, 0.15), "froze"),
    ):
        ros.until(lambda: robot.state == "walking", "an episode")
        robot.stops.clear()
        robot.report = lose()
        operator.until("waiting", reason)
        ros.until(lambda: robot.state == "idle", "the robot to stand")
        assert set(robot.stops) == {"stand"}
        last, robot.report = robot.report, as_is
    ros.until(lambda: robot.state == "walking", "the mission to go on")
    robot.report = last
    assert operator.now.reached == 0
    assert operator.diagnosis("learning")["episodes"] == "0"


def test_a_short_flip_or_jump_is_ignored_and_a_lasting_jump_is_accepted(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    planner = start_planner(ros)
    operator.send((12, 1))
    ros.until(lambda: robot.state == "walking", "an episode")
    glitches = (
        [((0, 0), (0, 0, 1, 0))] * 3 + [((0, 0), (0, 0, 0, 1))] * 3 + [((11, 0), (0, 0, 0, 1))] * 3
    )

    def glitching(message):
        if glitches:
            (east, north), turn = glitches.pop()
            message.pose = pose_message((robot.x + east, robot.y + north, 0.15), turn)
        return message

    robot.report = glitching
    ros.until(lambda: operator.diagnosis("tracking")["ignored_poses"] == "6", "six ignored poses")
    assert (operator.now.reached, robot.stops) == (0, [])

    episodes = operator.now.episodes
    ros.until(lambda: operator.now.episodes > episodes and robot.state == "walking", "an episode")
    robot.y += 5
    ros.until_logged(planner, "The robot was moved")
    ros.until(lambda: operator.now.episodes > episodes + 1, "the episode's end")
    assert operator.now.last_ending == "interrupted"
    assert_signals_end_it_cleanly(ros, robot, planner, signal.SIGINT)

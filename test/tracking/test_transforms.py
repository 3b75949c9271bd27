import math

import pytest

from rte_ros.geometry import yaw_quaternion
from rte_ros.nodes.planner.frames import after_axes
from rte_ros.nodes.planner.odometry import body_velocity
from rte_ros.tracking.pose_frames import Placement, PoseFrame
from rte_ros.tracking.transforms import IDENTITY, Edge, FrameTree, StaleError, from_rpy, moved


def test_a_chain_is_as_fresh_as_its_oldest_link_and_others_hide_our_own():
    tree = FrameTree()
    tree.add(Edge("earth", "map", from_rpy((1, 0, 0), (0, 0, math.pi / 2))), math.inf)
    tree.add(Edge("earth", "door", from_rpy((1, 2, 0), (0, 0, 0))), 5.0)
    tree.add(Edge("map", "door", IDENTITY), math.inf, own=True)
    tree.add(Edge("map", "odom", IDENTITY), math.inf, own=True)
    assert moved(tree.lookup("map", "door", 4.0, own=True), (1, 0, 0)) == pytest.approx((2, -1, 0))
    assert tree.lookup("map", "odom", 4.0, own=False) is None
    with pytest.raises(StaleError, match="'door' is stale"):
        tree.lookup("map", "door", 6.0, own=True)


def test_loops_end_and_a_malformed_transform_is_not_used():
    tree = FrameTree()
    tree.add(Edge("a", "b", IDENTITY), 1.0)
    tree.add(Edge("b", "a", IDENTITY), 1.0)
    tree.add(Edge("map", "c", Placement((math.nan, 0, 0), (0, 0, 0, 1))), 1.0)
    assert tree.lookup("map", "a", 0.0, own=False) is None
    with pytest.raises(StaleError, match="malformed"):
        tree.lookup("map", "c", 0.0, own=False)


def test_a_y_up_source_is_stood_up_once_whether_or_not_tf_does_it_too():
    axes = PoseFrame(pose_up_axis="y")
    seen = axes.body((1.0, 0.15, -2.0), (0, 0, 0, 1)).position
    for roll in (0.0, math.pi / 2):
        link = after_axes(from_rpy((3, 0, 0), (roll, 0, 0)), axes)
        assert moved(link, seen) == pytest.approx((4, 2, 0.15))


def test_the_velocity_on_an_arc_is_straight_ahead():
    def on_circle(angle):
        return Placement((math.sin(angle), -math.cos(angle), 0.1), yaw_quaternion(angle))

    linear, angular = body_velocity(on_circle(3.0), on_circle(3.2 - math.tau), 0.4)
    assert (*linear, *angular) == pytest.approx((0.5, 0, 0, 0, 0, 0.5), abs=1e-3)

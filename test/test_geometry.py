import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from rte_ros.geometry import BodyPose, Pose, along_arc, compose, relative, wrap_angle

lengths, angles = st.floats(-50, 50), st.floats(-3.1, 3.1)
poses = st.builds(Pose, lengths, lengths, angles)


def assert_same(one, other):
    assert one[:2] == pytest.approx(other[:2], abs=1e-8)
    assert wrap_angle(one[2] - other[2]) == pytest.approx(0, abs=1e-8)


def test_a_motion_is_taken_in_the_frame_of_the_start():
    assert_same(compose(Pose(1, 2, math.pi / 2), Pose(3, 1, math.pi)), (0, 5, -math.pi / 2))


@given(poses, poses, poses)
def test_composition_is_associative(a, b, c):
    assert_same(compose(compose(a, b), c), compose(a, compose(b, c)))


@given(poses, poses)
def test_relative_undoes_compose(start, motion):
    assert_same(relative(start, compose(start, motion)), motion)


@given(poses)
def test_three_thirds_of_an_arc_are_the_whole(motion):
    third = Pose(*along_arc(np.array(motion), 1 / 3))
    assert_same(compose(compose(third, third), third), motion)
    assert_same(along_arc(np.array(third), 3.0), motion)


@given(angles, st.floats(-1.5, 1.5), angles, st.sampled_from([1.0, -1.0, 0.97, -3.0]))
def test_angles_agree_with_scipy_for_any_sign_and_length_of_quaternion(yaw, pitch, roll, scale):
    rotation = Rotation.from_euler("ZYX", [yaw, pitch, roll])
    pose = BodyPose.from_quaternion(0, 0, tuple(scale * rotation.as_quat()))
    assert pose[2:] == pytest.approx((yaw, roll, pitch), abs=1e-7)
    assert math.cos(pose.tilt) == pytest.approx(rotation.as_matrix()[2, 2], abs=1e-7)
    assert abs(np.dot(pose.quaternion, rotation.as_quat())) == pytest.approx(1)

"""Inputs that would have the planner walk blind, between real processes."""

import time
from collections import deque
from itertools import count

from support.toy_robot import Operator, ToyRobot, room, start_planner


def test_walls_of_one_another_frame_repeats_two_bodies_and_late_poses(ros):
    frames, queue = count(), deque()

    def in_odom(message):
        message.header.frame_id = "odom"
        return message

    def two_bodies(message):
        message.pose.position.y += 3 * (next(frames) % 2)
        return message

    def late(message):
        queue.append((time.monotonic(), message))
        while len(queue) > 1 and queue[1][0] < time.monotonic() - 1.5:
            queue.popleft()
        return queue[0][1]

    robot, operator = ToyRobot(ros), Operator(ros)
    planner = start_planner(ros, grid=room((5, 5, 6, 6), value=1))
    operator.send((5.5, 5.5))
    operator.until("failed", "in an obstacle")
    assert "highest value is 1" in planner.output
    ros.until(lambda: operator.diagnosis("tracking")["message"] == "tracking", "poses in world")
    robot.report = in_odom
    ros.until_logged(planner, "the frame 'odom' and the map is in 'map'")

    operator.send((12, 1))
    ros.until(lambda: operator.send((12, 1)) or operator.now.episodes > 1, "two episodes")

    robot.report = two_bodies
    operator.until("waiting", "two bodies")
    ros.until(lambda: robot.state == "idle", "the robot to stand")
    learned = operator.diagnosis("learning")["episodes"]
    robot.report = late
    operator.until("waiting", "s late")
    assert (robot.state, operator.diagnosis("learning")["episodes"]) == ("idle", learned)

"""The planner's topics, with a robot that is not our simulator."""

import math
import signal

from geometry_msgs.msg import PointStamped, PoseArray, PoseStamped, TwistStamped
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.duration import Duration
from std_msgs.msg import Bool, Header, String
from std_srvs.srv import Trigger
from support.toy_robot import Operator, ToyRobot, assert_signals_end_it_cleanly, room, start_planner
from visualization_msgs.msg import MarkerArray

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import path_message, planar_message


def goal(x, y, frame="map"):
    return PoseStamped(header=Header(frame_id=frame), pose=planar_message(x, y))


def test_it_steers_another_robot_in_real_time_learns_and_forgets(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    plans, trails = ros.listen(Path, "plan"), ros.listen(Path, "trail")
    markers = ros.listen(MarkerArray, "markers")
    planner = start_planner(
        ros, "--params-file", "toy.yaml", memory_file="memory", enable_stamped_cmd_vel=True
    )
    operator.until("idle")
    goals = ros.publisher(PoseStamped, "goal_pose")
    clicks, click = ros.publisher(PointStamped, "clicked_point"), PointStamped()
    click.point.x, click.point.y = 2.2, 1.7
    ros.keep_sending(goals, goal(2.2, 1, "world"), lambda: operator.now.waypoints)
    ros.keep_sending(clicks, click, lambda: operator.now.waypoints > 1)
    ros.until(lambda: operator.now.state == "reached", "both waypoints")

    assert operator.now.reached >= 2
    assert math.dist((robot.x, robot.y), (2.2, 1.7)) <= 0.25
    assert "32 gaits" in planner.output
    assert "Unknown parameter" not in planner.output
    assert (2.2, 1.0) in {
        (p.poses[-1].pose.position.x, p.poses[-1].pose.position.y) for p in plans if p.poses
    }
    assert len(trails[-1].poses) > 10
    drawn = {marker.ns for message in markers for marker in message.markers}
    assert {"robot", "waypoints", "predicted outcomes"} <= drawn

    velocities, velocity = ros.publisher(TwistStamped, "cmd_vel"), TwistStamped()
    velocity.twist.linear.x = 0.2
    ros.until(lambda: velocities.publish(velocity) or "needs method:=stride" in planner.output)
    assert operator.now.state == "reached"

    assert int(operator.diagnosis("learning")["episodes"]) > 0
    assert ros.call(Trigger, "forget").success
    inspection = ros.run("rte", "inspect", "memory", "--json")
    assert inspection.wait() == 0
    assert '"episodes": 0' in inspection.output
    assert planner.output.count("cmd_vel") == 1


def test_what_ends_an_episode(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    start_planner(ros)
    a_new_map_or_a_moved_obstacle_reaches_the_guard_in_mid_episode(ros, robot, operator)
    estop_a_tilt_and_an_empty_route_each_end_the_episode(ros, robot, operator)


def test_what_is_refused_and_ctrl_c_again_and_again(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    planner = start_planner(ros, grid=False)
    a_late_volatile_map_with_a_turned_origin_puts_obstacles_where_rviz_does(ros, robot, operator)
    maps = ros.publisher(OccupancyGrid, "map", qos.LATCHED)
    waypoints_that_cannot_be_reached_are_refused(ros, robot, operator, maps)
    malformed_messages_are_logged_and_leave_the_mission_alone(ros, operator, planner)
    assert_signals_end_it_cleanly(ros, robot, planner, *[signal.SIGINT] * 20)


def estop_a_tilt_and_an_empty_route_each_end_the_episode(ros, robot, operator):
    robot.stops.clear()
    estop = ros.publisher(Bool, "estop")
    operator.send((12, 1))
    ros.until(lambda: robot.state == "walking", "an episode")

    ros.keep_sending(estop, Bool(data=True), lambda: operator.now.state == "halted")
    ros.until(lambda: robot.state == "idle" and robot.stops, "the robot to stand")
    commands = len(robot.commands)
    assert operator.diagnosis("mission")["message"] == "halted"
    assert len(robot.commands) == commands
    estop.publish(Bool(data=False))
    ros.until(lambda: robot.state == "walking", "the mission to go on")

    robot.roll = 0.5
    ros.until(lambda: "crouch" in robot.stops, "a crouch")
    robot.roll, commands = 0.0, len(robot.commands)
    ros.until(lambda: len(robot.commands) > commands, "the next episode")

    robot.stops.clear()
    operator.send()
    # A stop that overtakes its command is sent again, so there may be two.
    ros.until(lambda: set(robot.stops) == {"stand"}, "the robot to stand")
    assert operator.now.state == "idle"

    operator.send((12, 1))
    robot.roll = 1.3
    operator.until("failed", "fallen")


def malformed_messages_are_logged_and_leave_the_mission_alone(ros, operator, planner):
    huge = room()
    huge.info.width = huge.info.height = 2**31
    click = PointStamped()
    click.point.x = math.inf
    malformed = [
        ("goal_pose", goal(math.nan, 1), "nan"),
        ("goal_pose", goal(1, 1, "camera"), "'camera'"),
        ("clicked_point", click, "inf"),
        ("route", path_message(Header(), [(2, 2), (1, 1e300)]), "1e+300"),
        ("route", Path(poses=[goal(2, 2)] * 30_000), "limit"),
        ("map", huge, "limit"),
        ("obstacles", PoseArray(poses=[planar_message(math.nan, 0)]), "nan"),
        ("gait_state", String(data="dancing"), "'dancing'"),
    ]
    publishers = [ros.publisher(type(each), topic, listeners=0) for topic, each, _ in malformed]
    operator.send((-4, 9))
    mission = operator.until("walking")
    for publisher, (topic, message, cause) in zip(publishers, malformed, strict=True):

        def logged(topic=topic, cause=cause):
            lines = planner.output.splitlines()
            return any(f"Ignored a message on {topic}" in line and cause in line for line in lines)

        ros.keep_sending(publisher, message, logged)
    now = operator.until("walking")
    assert (now.request, now.waypoints) == (mission.request, 1)


def waypoints_that_cannot_be_reached_are_refused(ros, robot, operator, maps):
    grid = room((3, -5, 4, 15))
    grid.data[150 * 200 : 160 * 200] = room((-5, 10, 15, 11), value=-1).data[150 * 200 : 160 * 200]
    maps.publish(grid)
    assert maps.wait_for_all_acked(Duration(seconds=60))
    operator.diagnosis("mission")  # So that no route overtakes the map.
    for waypoints, reason in (
        ([(3.5, 1)], "in an obstacle"),
        ([(1, 10.5)], "unknown space"),
        ([(2, 1), (-6, 1)], "waypoint 2 (-6, 1): it is outside the map"),
        ([(6, 1)], "cut off"),
        ([(1, 13)], "cut off"),
    ):
        operator.send(*waypoints)
        operator.until("failed", reason)
    assert not robot.commands


def a_late_volatile_map_with_a_turned_origin_puts_obstacles_where_rviz_does(ros, robot, operator):
    operator.send((-1.5, 7.5))
    operator.until("waiting", "no map")
    # A quarter turn about (5, -5) takes the block from (7..8, 1..2) to (-2..-1, 7..8).
    turned = room((7, 1, 8, 2))
    turned.info.origin = planar_message(5, -5, math.pi / 2)
    maps = ros.publisher(OccupancyGrid, "map", qos.RELIABLE)
    ros.keep_sending(maps, turned, lambda: operator.now.state == "failed")
    assert "in an obstacle" in operator.now.reason
    assert not robot.commands


def a_new_map_or_a_moved_obstacle_reaches_the_guard_in_mid_episode(ros, robot, operator):
    maps = ros.publisher(OccupancyGrid, "map", qos.LATCHED)
    obstacles = ros.publisher(PoseArray, "obstacles", qos.SENSOR)

    def wall():
        maps.publish(room((robot.x + 0.45, robot.y - 1, robot.x + 0.8, robot.y + 1)))

    def post():
        obstacles.publish(PoseArray(poses=[planar_message(robot.x + 0.7, robot.y)]))

    def ending_at(block):
        operator.send((12, 1))
        start, request = robot.x, operator.now.request
        ros.until(lambda: robot.x > start + 0.02, "an episode")
        edge, stops = robot.x + 0.45, len(robot.stops)
        block()
        ros.until(lambda: len(robot.stops) > stops, "a stop")
        assert robot.x < edge - 0.2
        ros.until(lambda: operator.now.episodes, "the episode's end")
        first = next(each for each in operator.history if each.episodes and each.request == request)
        operator.send()
        maps.publish(room())
        obstacles.publish(PoseArray())
        ros.until(lambda: robot.state == "idle", "the robot to stand")
        # By then the planner has the open map, and will not set off round the wall.
        operator.diagnosis("mission")
        operator.diagnosis("mission")
        return first.last_ending

    for block in (wall, post):
        # On a busy computer the robot's own poses may lapse, which rightly interrupts an episode.
        endings = (ending_at(block) for _ in range(4))
        assert next((each for each in endings if each != "interrupted"), None) == "obstacle"

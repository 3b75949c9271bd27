"""What the page is told, from messages and a clock that the test sets."""

import base64
import io
import json
import math

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from PIL import Image
from sensor_msgs.msg import JointState
from std_msgs.msg import Empty, Header
from support.folders import write_robot
from support.recordings import pose, wire
from visualization_msgs.msg import Marker, MarkerArray

from rte_ros.geometry import ORIGIN
from rte_ros.model.body_file import default_body
from rte_ros.model.folder import body_in
from rte_ros.nodes.common.base import status
from rte_ros.nodes.common.messages import map_message, planar_message
from rte_ros.nodes.view.live import Live
from rte_ros.world.grid import OccupancyMap


class Watched:
    def __init__(self):
        self.now = 100.0
        self.live = Live(default_body(), "/lab", lambda: self.now)

    def hear(self, topic, message):
        self.now += 0.001
        self.live.hear(topic, *wire(message))
        return self.frame()

    def frame(self):
        return json.loads(json.dumps(self.live.frame(), allow_nan=False))


@pytest.fixture
def page():
    return Watched()


def test_a_silent_planner_is_stale_well_within_a_second(page):
    assert page.frame()["stale"]["planner"] is None
    assert "planner" not in page.hear("planner_heartbeat", Empty())["stale"]
    page.now += 0.7
    assert page.frame()["stale"]["planner"] == 1


def test_the_planners_pose_wins_while_it_comes(page):
    odom = Odometry()
    odom.pose.pose = planar_message(2, 0)
    page.hear("odom", odom)
    assert page.hear("pose", pose(2000))["pose"]["at"] == [2, 0]
    for x, shown in [(2.05, 2), (5, 5)]:  # The second is a frame that has drifted.
        markers = MarkerArray(markers=[Marker(ns="robot", pose=planar_message(x, 0))])
        assert page.hear("markers", markers)["pose"]["at"] == [shown, 0]
    page.now += 1
    assert page.hear("pose", pose(3))["pose"]["at"] == [3, 0]


def test_speed_goes_by_the_simulated_clock_and_only_a_minute_is_kept(page):
    for tick in range(1000):
        page.now += 0.25
        page.live.hear("pose", *wire(pose(0.3 * 2 * tick, stamp=2.0 * tick)))
    speeds = page.frame()["speeds"]
    assert 100 < len(speeds) <= 120
    assert {speed for _, speed in speeds} == {0.3}


def test_only_this_robots_servos_are_shown(page):
    def report(owner, celsius):
        readings = {"load": -0.25, "temperature": celsius}
        bus = status(f"{owner}: bus", DiagnosticStatus.OK, "", {})
        servo = status(f"{owner}: servo 12 (leg_1_1_2)", DiagnosticStatus.ERROR, "limp", readings)
        return page.hear("/diagnostics", DiagnosticArray(status=[bus, servo]))

    report("lab/rte_driver", 71)
    servo = report("other/rte_driver", 30)["driver"]["servos"][4]
    assert servo == {"id": "12", "says": "limp", "well": False, "load": -0.25, "temperature": 71}


def test_bad_messages_are_named_and_spoil_nothing_else(page):
    assert page.hear("pose", pose(math.nan))["unreadable"] == ["pose"]
    page.live.hear("map", "nav_msgs/msg/OccupancyGrid", b"\0\1\0\0\xff\xff")
    frame = page.hear("pose", pose(1))
    assert (frame["unreadable"], frame["pose"]["at"]) == (["map"], [1, 0])
    joints = JointState(name=["body_leg_0", "leg_0_1_2", "x"], position=[math.inf, 0.5])
    assert page.hear("joint_states", joints)["joint_states"]["angles"][:3] == [None, 0.5, None]
    joints.name = ["wheel"]
    assert page.hear("joint_states", joints)["joint_states"]["foreign"]


def test_a_large_map_keeps_its_thinnest_wall(page):
    cells = np.zeros((10, 5000), np.int8)
    cells[:, 4000], cells[:, :30] = 100, -1
    grid = OccupancyMap(cells=cells, resolution=0.05, origin=ORIGIN)
    shown = page.hear("map", map_message(Header(), grid))["map"]
    row = np.array(Image.open(io.BytesIO(base64.b64decode(shown["png"]))))[0]
    assert (row[0], row[20]) == (1, 0)
    assert np.flatnonzero(row == 2) * shown["cell"] == pytest.approx([200], abs=0.15)


def test_an_imported_bodys_angles_are_drawn_from_standing(tmp_path):
    body = body_in(write_robot(tmp_path / "robot"))
    angles = body.to_urdf_angles(np.full(18, 0.2)).tolist()
    live = Live(body, "")
    live.hear("joint_states", *wire(JointState(name=[f"j{n}" for n in range(18)], position=angles)))
    assert live.frame()["joint_states"]["angles"] == [0.2] * 18

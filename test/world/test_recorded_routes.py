"""Routes as other tools write them."""

import pytest
import yaml

from rte_ros.errors import InputError
from rte_ros.world.waypoints import load_waypoints

ROUTE = [(1.5, -2.25), (3.0, 0.35)]
HEADER = {"stamp": {"sec": 1700000000, "nanosec": 5}, "frame_id": "map"}
LEVEL = {"x": 0.0, "y": 0.0, "z": 0.6, "w": 0.8}
POINTS = [{"x": x, "y": y, "z": 0.1} for x, y in ROUTE]
POSES = [{"position": point, "orientation": LEVEL} for point in POINTS]
STAMPED = [{"header": HEADER, "pose": pose} for pose in POSES]
UNSURE = [{"pose": pose, "covariance": [0.0] * 36} for pose in POSES]
TWIST = {"twist": {"linear": POINTS[1], "angular": POINTS[0]}, "covariance": [0.0] * 36}
PATH = {"header": HEADER, "poses": STAMPED}
MESSAGES = {
    "Point": POINTS,
    "Pose": POSES,
    "PointStamped": [{"header": HEADER, "point": point} for point in POINTS],
    "PoseStamped": STAMPED,
    "no frame": [{"header": {**HEADER, "frame_id": ""}, "pose": pose} for pose in POSES],
    "PoseWithCovarianceStamped": [{"header": HEADER, "pose": pose} for pose in UNSURE],
    "Odometry": [
        {"header": HEADER, "child_frame_id": "base", "pose": pose, "twist": TWIST}
        for pose in UNSURE
    ],
    "Path": [PATH],
    "Path, empty and then repeated": [{**PATH, "poses": []}, PATH, PATH],
    "PoseArray": [{"header": HEADER, "poses": POSES}],
}


def as_yaml(messages):
    return "".join(yaml.safe_dump(message, sort_keys=False) + "---\n" for message in messages)


def as_csv(messages):
    def flat(value):
        inner = list(value.values()) if isinstance(value, dict) else value
        return ",".join(map(flat, inner)) if isinstance(inner, list) else str(value)

    return "".join(flat(message) + "\n" for message in messages)


@pytest.fixture
def load(tmp_path):
    def write_and_load(text):
        (tmp_path / "route.txt").write_text(text)
        return load_waypoints(tmp_path / "route.txt")

    return write_and_load


@pytest.mark.parametrize("form", [as_yaml, as_csv])
@pytest.mark.parametrize("kind", MESSAGES)
def test_what_ros2_topic_echo_prints(load, form, kind):
    assert load(form(MESSAGES[kind])) == ROUTE
    notice = "WARNING: topic [/a] does not appear to be published yet\n"
    assert load(notice + form(MESSAGES[kind])) == ROUTE


@pytest.mark.parametrize("form", [as_yaml, as_csv])
@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        ([{**PATH, "poses": [*STAMPED * 64, "..."]}], "--full-length"),
        ([PATH, {**PATH, "poses": STAMPED[:1]}], "different route"),
        (
            [STAMPED[0], {**STAMPED[1], "header": {**HEADER, "frame_id": "odom"}}],
            "'map' and 'odom'",
        ),
        ([STAMPED[0], {"header": HEADER, "pose": {"position": {"x": 1.0}}}], "not a whole|y is"),
        ([{"header": HEADER, "twist": TWIST["twist"]}], "not a route|ambiguous"),
    ],
)
def test_an_echo_that_is_not_one_whole_route_is_refused(load, form, messages, cause):
    with pytest.raises(InputError, match=rf"route.txt, line \d+: .*({cause})"):
        load(form(messages))


@pytest.mark.parametrize(
    "text",
    [
        "# timestamp tx ty tz qx qy qz qw\n1700000000.1 1.5 -2.25 0 0 0 0 1\n"
        "1700000000.2 3 .35 0 0 0 0 1",
        "0.1 1.5 -2.25 0.1 0 0 0 1\n0.2 3 .35 0.1 0 0 0.6 0.8",
        "#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], q_RS_x [], v_RS_R_x [m s^-1]\n"
        "1403636580838555648,1.5,-2.25,0,0\n1403636580843555328,3,0.35,0,0",
        "%time,field.pose.position.x,field.pose.position.y\n17,1.5,-2.25\n18,3,0.35",
        "__time,/odom/pose/position/x,/odom/pose/position/y,/odom/twist/linear/x\n"
        "0,1.5,-2.25,9\n1,3,0.35,9",
        "\x1b[32m# t tx ty tz\x1b[0m\n0 1.5 -2.25 0\n1 3 0.35 0",
        "tx,ty,x,y\n7,7,1.5,-2.25\n8,8,3,0.35",
        "duration,x,y,z,yaw\n2.5,1.5,-2.25,0.3,0\n2.5,3,0.35,0.3,1.57",
        "1.5,-2.25,0deg\n3,0.35,90deg",
        "xs: [1.5, 3]\nys: [-2.25, 0.35]",
        "goal_x: [1.5, 3]\ngoal_y: [-2.25, 0.35]\ngoal_yaw: [0, 1]",
        "waypoints:\n  x_mm: [1500, 3000]\n  y_mm: [-2250, 350]",
        "patrol:\n  ros__parameters:\n    waypoints_x: [1.5, 3.0]\n    waypoints_y: [-2.25, 0.35]",
    ],
)
def test_trajectories_exports_and_parallel_lists(load, text):
    assert load(text) == ROUTE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2.5,1,0,0.3,0\n2.5,1,2,0.3,1.57", "ambiguous.*duration,x,y,z,yaw"),
        ("0.0,1.0,2.0\n0.5,1.2,2.5\n1.0,1.4,3.0", "ambiguous.*t,x,y"),
        ("1700000000.5,1.0,2.0\n1700000001.5,1.2,2.5", "ambiguous.*t,x,y"),
        ("0.5,1,2,0,0,0,1\n1.5,3,4,0,0,0,1", "ambiguous"),
        ("1 0 0 1.5 0 1 0 0 0 0 1 2\n1 0 0 3 0 1 0 0 0 0 1 4", "KITTI.*header x,y"),
        ("time stamp x y z\n0.5 1 2 3", "more headings than values"),
        ("latitude,longitude\n48.1,11.5", "latitude.*metres"),
        ("# lat lon\n48.1 11.5", "latitude.*metres"),
        ("48.13712,11.57541\n48.13731,11.57566", "latitude.*metres"),
        ("waypoints:\n- {latitude: 38.1, longitude: -122.4, yaw: 0}", "latitude.*metres"),
        ("waypoints:\n  lat: [38.1, 38.2]\n  lon: [12.4, 12.5]", "latitude.*metres"),
        ("xs: [1, 2, 3]\nys: [0, 3]", "line 2.*list of 3.*list of 2"),
        ("waypoints: {wx: [1, 2], wy: [0, 3]}", "'wx' may list every x"),
        ("time north east\n3 1 2\n1 2 2", "no columns named x and y"),
        ("1,2,door,0.5,0.1,0.2", "ambiguous"),
        ("waypoints: [1.0, 2.0, 3.0, 4.0]", r"must be \[x, y\]"),
    ],
)
def test_what_could_be_misread_is_refused_with_the_cure(load, text, cause):
    with pytest.raises(InputError, match=f"route.txt.*{cause}"):
        load(text)


def test_whole_numbers_and_a_name_are_no_message_header(load):
    assert load("1,0,door\n3,0,dock\n3,4,hall") == [(1, 0), (3, 0), (3, 4)]

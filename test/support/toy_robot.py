"""A robot that shares no code with our simulator: a point that speaks the robot-side topics.

It runs in real time, and covers less ground than its repertoire promises.
"""

import math
import threading
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Path
from std_msgs.msg import Float64MultiArray, Header, String
from support.robots import HEXAPOD

from rte_ros.geometry import Pose
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import map_message, path_message, unique_stamp
from rte_ros.nodes.common.progress import Progress, request_name
from rte_ros.repertoire.files import save_repertoire
from rte_ros.repertoire.table import Repertoire
from rte_ros.world.grid import OccupancyMap

OUTCOMES = np.array(
    [
        (length * math.cos(angle), length * math.sin(angle), 0.0)
        for length in (0.4, 1.0)
        for angle in np.arange(16) * math.tau / 16
    ]
)
GRIP = 0.8


def toy_repertoire(path):
    parameters = np.full((len(OUTCOMES), 36), 0.5)
    parameters[:, 0] = np.arange(len(OUTCOMES)) / 100
    save_repertoire(Repertoire(robot=HEXAPOD, parameters=parameters, outcomes=OUTCOMES), path)
    return path


def room(*blocks, value=100):
    """A map of x and y from -5 to 15, with blocks given as (x0, y0, x1, y1)."""
    cells = np.zeros((200, 200), dtype=np.int8)
    for block in blocks:
        left, bottom, right, top = (round((edge + 5) * 10) for edge in block)
        cells[bottom:top, left:right] = value
    grid = OccupancyMap(cells=cells, resolution=0.1, origin=Pose(-5.0, -5.0, 0.0))
    return map_message(Header(frame_id="map"), grid)


class ToyRobot:
    """`report` turns its true pose into the message to publish, or into None."""

    def __init__(self, ros, *, rate=60, kind=PoseStamped, pose_qos=qos.SENSOR, report=None):
        self.x, self.y, self.roll = 1.0, 1.0, 0.0
        self.state, self.report = "idle", report or (lambda message: message)
        self.commands, self.stops = [], []
        self._velocity, self._until, self._period = (0.0, 0.0), 0.0, 1 / rate
        self._lock, self._closing = threading.Lock(), threading.Event()
        self._poses = ros.node.create_publisher(kind, "pose", pose_qos)
        self._states = ros.node.create_publisher(String, "gait_state", 10)
        ros.node.create_subscription(Float64MultiArray, "gait_command", self._walk, 10)
        ros.node.create_subscription(String, "gait_stop", self._stop, 10)
        self._thread = threading.Thread(target=self._live, daemon=True)
        self._thread.start()
        ros.before_closing(self.close)

    def close(self):
        self._closing.set()
        self._thread.join()

    def _walk(self, message):
        with self._lock:
            self.commands.append(message.data)
            if self.state == "idle":
                self._velocity = OUTCOMES[round(message.data[0] * 100), :2] * GRIP / 3
                self._enter("walking", 3.0)

    def _stop(self, message):
        with self._lock:
            self.stops.append(message.data)
            if self.state == "walking":
                self._enter("settling", 0.2)

    def _enter(self, state, seconds=math.inf):
        self.state, self._until = state, time.monotonic() + seconds
        self._states.publish(String(data=state))

    def _live(self):
        last = repeated = time.monotonic()
        while not self._closing.wait(self._period):
            with self._lock:
                now = time.monotonic()
                if self.state == "walking":
                    self.x += float(self._velocity[0]) * (now - last)
                    self.y += float(self._velocity[1]) * (now - last)
                if self.state != "idle" and now > self._until:
                    self._enter(*(("settling", 0.2) if self.state == "walking" else ("idle",)))
                if now - repeated > 0.1:
                    self._states.publish(String(data=self.state))
                    repeated = now
                last = now
            if (message := self.report(self._truth())) is not None:
                self._poses.publish(message)

    def _truth(self):
        message = PoseStamped(header=Header(frame_id="world"))
        place, turn = message.pose.position, message.pose.orientation
        place.x, place.y, place.z = self.x, self.y, 0.15
        turn.x, turn.w = math.sin(self.roll / 2), math.cos(self.roll / 2)
        return message


class Operator:
    """Sends routes to a planner, and keeps what it says."""

    def __init__(self, ros, namespace=""):
        self._ros = ros
        self._heard = ros.listen(DiagnosticStatus, f"{namespace}/mission_status", qos.LATCHED)
        self._diagnostics = ros.listen(DiagnosticArray, "/diagnostics")
        self._routes = ros.node.create_publisher(Path, f"{namespace}/route", 10)

    @property
    def history(self):
        return [Progress.from_message(message) for message in list(self._heard)]

    @property
    def now(self):
        return Progress.from_message(self._heard[-1]) if self._heard else Progress(state="")

    def until(self, state, reason=""):
        def met():
            return (now := self.now).state == state and reason in now.reason and now

        return self._ros.until(met, f"the mission to be {state}: {reason}")

    def send(self, *waypoints):
        """Returns once a planner has taken the route."""
        route = path_message(Header(stamp=unique_stamp(), frame_id="map"), waypoints)
        self._ros.keep_sending(
            self._routes, route, lambda: self.now.request == request_name(route.header.stamp)
        )

    def diagnosis(self, name):
        """The next status that ends in `name`, as its message and its values."""
        seen = len(self._diagnostics)

        def fresh():
            arrays = self._diagnostics[seen:]
            return [each for array in arrays for each in array.status if each.name.endswith(name)]

        status = self._ros.until(fresh, f"diagnostics of {name}")[-1]
        return {"message": status.message} | {pair.key: pair.value for pair in status.values}


def assert_signals_end_it_cleanly(ros, robot, planner, *numbers, others=()):
    """Sent in mid-episode, they leave the robot standing, and each process exits with 0."""
    ros.until(lambda: robot.state == "walking", "an episode")
    robot.stops.clear()
    for number in numbers:
        for process in (planner, *others):
            process.signal(number)
        time.sleep(0.02)
    assert all(process.wait() == 0 for process in (planner, *others))
    ros.until(lambda: "stand" in robot.stops, "the last stop")


def start_planner(ros, *ros_args, grid=None, **parameters):
    """A planner on the toy repertoire, with a map that was latched before it started."""
    maps = ros.publisher(OccupancyGrid, "map", qos.LATCHED, listeners=0)
    if grid is not False:
        maps.publish(grid or room())
    file = toy_repertoire(ros.folder / "toy.yaml")
    if "--params-file" not in ros_args:
        parameters = {"repertoire_file": file, **parameters}
    return ros.start("rte_planner", *ros_args, **{"method": "rte", **parameters})

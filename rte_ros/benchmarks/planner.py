"""The real planner node: how soon it is ready, what it costs at rest, and how quickly it stops."""

import math
import random
import statistics
import time
from contextlib import nullcontext
from functools import partial

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from std_msgs.msg import Float64MultiArray, String
from visualization_msgs.msg import MarkerArray

from rte_ros.benchmarks.watched_node import Company, watched, watcher
from rte_ros.files.resources import shipped
from rte_ros.model.body_file import default_body
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import planar_message, pose_message
from rte_ros.nodes.common.progress import Progress

IDLE_HZ, GUARD_HZ = 100, 240
PLACE, GOAL = (3.5, 1.0), (1.0, 3.5)
TIPPING_ROLL = 0.6
LEAST_STOPS = 3


class TippingRobot:
    """Stands in one place, and seems to tip at a random moment of each episode."""

    def __init__(self, node: RteNode) -> None:
        self.rate, self._place = IDLE_HZ, (*PLACE, default_body().standing_height)
        self.stop_seconds: list[float] = []
        """From just before the first tilted pose was published, to the stop's own send time."""
        self._node, self._rng = node, random.Random(0)
        self._state, self._tips_at, self._tipped_ns = "idle", math.inf, 0
        self._poses = node.create_publisher(PoseStamped, "pose", qos.SENSOR)
        self._states = node.create_publisher(String, "gait_state", qos.RELIABLE)
        node.subscribe(Float64MultiArray, "gait_command", self._walk)
        node.subscribe(String, "gait_stop", self._stop)
        node.loop.every(0.1, lambda: self._enter(self._state))
        for rate in (IDLE_HZ, GUARD_HZ):
            node.loop.every(1 / rate, partial(self._publish_pose, rate))

    def _enter(self, state: str) -> None:
        self._state = state
        self._states.publish(String(data=state))

    def _walk(self, _command: Float64MultiArray) -> None:
        self._tips_at = time.monotonic() + self._rng.uniform(0.05, 0.2)
        self._enter("walking")

    def _stop(self, message: String) -> None:
        if message.data == "crouch" and self._tipped_ns:
            self.stop_seconds.append((self._node.sent_at - self._tipped_ns) / 1e9)
        self._tips_at, self._tipped_ns = math.inf, 0
        self._enter("idle")

    def _publish_pose(self, rate: int) -> None:
        if rate != self.rate:
            return
        roll = TIPPING_ROLL if time.monotonic() > self._tips_at else 0.0
        position = [each + self._rng.gauss(0, 2e-4) for each in self._place]
        pose = pose_message(position, (math.sin(roll / 2), 0, 0, math.cos(roll / 2)))
        message = PoseStamped(pose=pose)
        if roll and not self._tipped_ns:
            self._tipped_ns = time.time_ns()
        self._poses.publish(message)


def measure(seconds: float = 10.0, company: Company = nullcontext) -> dict[str, float]:
    """Half of `seconds` is spent idle, and half in a mission with RViz's markers switched on."""
    arena = shipped("config/arenas/hexapod.yaml")
    with watcher() as node, company(node):
        statuses: list[DiagnosticStatus] = []
        node.subscribe(DiagnosticStatus, "mission_status", statuses.append, qos.LATCHED)
        with watched(node, "rte_planner", map_file=arena) as planner:
            planner.until(lambda: statuses, "the status of the planner that compiles the search")
        node.loop.turn()
        statuses.clear()

        began = time.monotonic()
        with watched(node, "rte_planner", map_file=arena) as planner:
            planner.until(lambda: statuses, "the planner's first status")
            figures = {"ready_s": time.monotonic() - began}
            robot = TippingRobot(node)
            planner.until(lambda: not Progress.from_message(statuses[-1]).reason, "a trusted pose")
            figures["idle_cpu_share"] = planner.cpu_share(seconds / 2)

            robot.rate, stops = GUARD_HZ, robot.stop_seconds
            _keep_on_a_mission(node, statuses)
            end = time.monotonic() + seconds / 2
            planner.until(lambda: time.monotonic() > end and len(stops) >= LEAST_STOPS, "a stop")
            return figures | {
                "memory_mb": planner.peak_megabytes,
                "stop_median_ms": 1000 * statistics.median(stops),
                "stop_worst_ms": 1000 * max(stops),
            }


def _keep_on_a_mission(node: RteNode, statuses: list[DiagnosticStatus]) -> None:
    """The robot never gets anywhere, so the planner keeps giving up."""
    goals = node.create_publisher(PoseStamped, "goal_pose", qos.RELIABLE)

    def renew() -> None:
        if statuses[-1].message in ("idle", "failed"):
            goals.publish(PoseStamped(pose=planar_message(*GOAL)))

    node.loop.every(0.2, renew)
    node.create_subscription(MarkerArray, "markers", lambda *_: None, qos.NEWEST, raw=True)

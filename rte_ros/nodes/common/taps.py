"""Listening to the public topics without decoding them, for the page and for recordings."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from rte_ros.nodes.common.base import RteNode

LOOK_SECONDS = 0.2


class Topic(NamedTuple):
    """The message types that a topic may carry, and how it is delivered."""

    types: tuple[str, ...]
    latched: bool = False
    rare: bool = False
    """Each message counts, so it is also taken reliably."""
    on_sight: bool = False
    """Subscribed to only once it has a publisher."""


def _topic(*types: str, **delivery: bool) -> Topic:
    full = tuple(each.replace("/", "/msg/") for each in types)
    return Topic(full, **{"on_sight": len(types) > 1, **delivery})


TOPICS = {
    "pose": _topic(
        "geometry_msgs/PoseStamped", "geometry_msgs/PoseWithCovarianceStamped", "nav_msgs/Odometry"
    ),
    "odom": _topic("nav_msgs/Odometry"),
    "map": _topic("nav_msgs/OccupancyGrid", latched=True, rare=True),
    "obstacles": _topic("geometry_msgs/PoseArray", latched=True),
    "goal_pose": _topic("geometry_msgs/PoseStamped", rare=True),
    "route": _topic("nav_msgs/Path", rare=True),
    "clicked_point": _topic("geometry_msgs/PointStamped", rare=True),
    "cmd_vel": _topic("geometry_msgs/Twist", "geometry_msgs/TwistStamped"),
    # `ros2 topic pub --once` sends as soon as anyone listens, and that must be the robot.
    "estop": _topic("std_msgs/Bool", latched=True, on_sight=True),
    "estop_state": _topic("diagnostic_msgs/DiagnosticStatus", latched=True),
    "planner_heartbeat": _topic("std_msgs/Empty"),
    "gait_command": _topic("std_msgs/Float64MultiArray", rare=True),
    "stride_command": _topic("std_msgs/Float64MultiArray"),
    "joint_commands": _topic("std_msgs/Float64MultiArray"),
    "gait_stop": _topic("std_msgs/String", rare=True),
    "gait_state": _topic("std_msgs/String"),
    "joint_states": _topic("sensor_msgs/JointState"),
    "robot_description": _topic("std_msgs/String", latched=True),
    "mission_status": _topic("diagnostic_msgs/DiagnosticStatus", latched=True),
    "plan": _topic("nav_msgs/Path", latched=True),
    "trail": _topic("nav_msgs/Path", latched=True),
    "markers": _topic("visualization_msgs/MarkerArray", latched=True),
    "sim_damage": _topic("std_msgs/String", rare=True),
    "bus_fault": _topic("std_msgs/String", rare=True),
    "/diagnostics": _topic("diagnostic_msgs/DiagnosticArray"),
    "/rosout": _topic("rcl_interfaces/Log", latched=True),
    "/clock": _topic("rosgraph_msgs/Clock"),
    "/tf": _topic("tf2_msgs/TFMessage", on_sight=True),
    "/tf_static": _topic("tf2_msgs/TFMessage", latched=True, on_sight=True),
}

Hear = Callable[[str, str, bytes, int], None]
"""Takes a key of `TOPICS`, a type's name, a message as CDR, and its sender's clock in ns."""


def message_class(type_name: str) -> Any:
    """The class of a type such as `std_msgs/msg/Bool`."""
    package, *_, name = type_name.split("/")
    return getattr(import_module(f"{package}.msg"), name)


class Taps:
    """Hands each message on `names` to `hear` once. Up to `depth` may wait on each topic."""

    def __init__(self, node: RteNode, names: Iterable[str], hear: Hear, *, depth: int) -> None:
        self._node, self._hear, self._depth = node, hear, depth
        self._awaited = []
        for name in names:
            if TOPICS[name].on_sight:
                self._awaited.append(name)
            else:
                self._subscribe(name, TOPICS[name].types[0])
        node.loop.every(LOOK_SECONDS, self._look)

    def _look(self) -> None:
        for name in list(self._awaited):
            ends = self._node.get_publishers_info_by_topic(self._node.resolve_topic_name(name))
            if offered := [end.topic_type for end in ends if end.topic_type in TOPICS[name].types]:
                self._awaited.remove(name)
                try:
                    self._subscribe(name, offered[0])
                except ImportError:
                    self._node.warn(f"{name} is left out, since {offered[0]} is not installed")

    def _subscribe(self, name: str, type_name: str) -> None:
        topic, kind, depth = TOPICS[name], message_class(type_name), self._depth
        # Best effort matches every publisher, and never makes one wait or send again.
        profiles = [QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)]
        if topic.rare:
            profiles.append(QoSProfile(depth=depth))
        if topic.latched:
            profiles.append(QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL))
        seen: deque[tuple[int, int]] = deque(maxlen=4 * depth)

        def receive(data: bytes, info: Mapping[str, Any]) -> None:
            sent_at = info["source_timestamp"]
            if len(profiles) > 1 and sent_at:
                if (identity := (sent_at, len(data))) in seen:
                    return
                seen.append(identity)
            self._hear(name, type_name, data, sent_at)

        taker: Any = receive
        for profile in profiles:
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            self._node.create_subscription(
                kind, name, taker, profile, raw=True, event_callbacks=quiet
            )

"""Small recordings, written by the project's own writer from messages made here."""

from geometry_msgs.msg import PoseStamped
from rclpy.serialization import serialize_message
from std_msgs.msg import Empty, String

from rte_ros.nodes.common.messages import planar_message
from rte_ros.nodes.record.bodies import body_path
from rte_ros.nodes.record.writer import BagWriter

START = 1_800_000_000


def wire(message):
    """The type's name and the CDR."""
    kind = type(message)
    return f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}", serialize_message(message)


def pose(x, y=0.0, stamp=0.0):
    message = PoseStamped(pose=planar_message(x, y))
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(stamp * 1e9), 10**9)
    return message


def walk(path, seconds=6, extra=(), body=None):
    """An open writer, after a walk along x at 0.5 m/s whose planner falls silent half-way."""
    bag = BagWriter(path, body or body_path("").read_bytes())
    for tick in range(10 * seconds):
        messages = [("pose", pose(tick / 20)), ("gait_state", String(data="walking"))]
        messages += [("planner_heartbeat", Empty())] * (tick < 5 * seconds)
        for name, message in [*messages, *(extra if tick == 0 else ())]:
            at = START * 10**9 + tick * 10**8
            topic = name if name.startswith("/") else f"/lab/{name}"
            bag.add(name, topic, *wire(message), at, at)
        if tick % 10 == 9:
            bag.save()
    return bag

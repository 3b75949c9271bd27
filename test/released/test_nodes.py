"""The executables, and each node's topics, services and parameters, as the ROS graph shows them."""

import time

from diagnostic_msgs.msg import DiagnosticStatus
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile
from released.record import RECORDING, assert_kept, breaks, recorded

NODES = ("rte_driver", "rte_planner", "rte_rig", "rte_sim")
DISCOVERY_SECONDS = 5 if RECORDING else 30


def ask(ros, kind, service, request):
    """Asks again each second, since an answer that is sent during discovery may be lost."""
    client, asked, due = ros.node.create_client(kind, service), [], 0.0

    def answer():
        nonlocal due
        if client.service_is_ready() and time.monotonic() > due:
            asked.append(client.call_async(request))
            due = time.monotonic() + 1
        return next((future.result() for future in asked if future.done()), None)

    return ros.until(answer, f"an answer from {service}")


def parameters(ros, node):
    listed = ask(ros, ListParameters, f"/{node}/{node}/list_parameters", ListParameters.Request())
    names = listed.result.names
    request = GetParameters.Request(names=names)
    answer = ask(ros, GetParameters, f"/{node}/{node}/get_parameters", request)
    values = dict(zip(names, map(parameter_value_to_python, answer.values), strict=True))
    values.pop("start_type_description_service", None)  # rclpy's own.
    return {k: v if isinstance(v, str | int | float | None) else list(v) for k, v in values.items()}


def endpoints(node, info_by_topic, topics):
    found = {}
    for topic in topics:
        kinds = {
            f"{e.topic_type} {e.qos_profile.reliability.name} {e.qos_profile.durability.name}"
            for e in info_by_topic(topic)
            if e.node_name == node
        }
        if kinds and topic not in ("/rosout", "/parameter_events"):
            found[topic.removeprefix(f"/{node}/")] = {"includes": sorted(kinds)}
    return found


def connections(watcher, node):
    """Names that are relative to the node's namespace have no leading slash."""
    if (node, f"/{node}") not in watcher.get_node_names_and_namespaces():
        return {}
    topics = dict(watcher.get_topic_names_and_types())
    services = watcher.get_service_names_and_types_by_node(node, f"/{node}")
    return {
        "publishes": endpoints(node, watcher.get_publishers_info_by_topic, topics),
        "subscribes": endpoints(node, watcher.get_subscriptions_info_by_topic, topics),
        "services": {
            name.removeprefix(f"/{node}/"): kind
            for name, (kind,) in services
            if not kind.startswith(("rcl_interfaces/", "type_description_interfaces/"))
        },
    }


def test_every_node_keeps_its_interface(ros):
    for node in NODES:
        # The driver's default port could be a real robot.
        given = {"port": "no-such-port"} if node == "rte_driver" else {}
        ros.start(node, "-r", f"__ns:=/{node}", **given)  # Apart, so that none steers another.
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    statuses = ros.listen(DiagnosticStatus, "/rte_planner/mission_status", latched)

    defaults = {node: parameters(ros, node) for node in NODES}
    assert defaults["rte_driver"].pop("port") == "no-such-port"
    assert_kept("parameters", defaults)

    status = ros.until(lambda: statuses, "mission_status")[0]
    keys = {"includes": [pair.key for pair in status.values]}
    assert_kept("mission_status", {"name": status.name, "message": status.message, "keys": keys})

    deadline = time.monotonic() + DISCOVERY_SECONDS
    while True:
        graph = {node: connections(ros.node, node) for node in NODES}
        whole = not RECORDING and not list(breaks(recorded("topics"), graph))
        if whole or time.monotonic() > deadline:
            break
        time.sleep(0.1)
    assert_kept("topics", graph)

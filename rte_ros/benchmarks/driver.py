"""The real driver node, walking with a leg absent and 16 ms of reply latency."""

import itertools
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, String

from rte_ros.benchmarks.watched_node import Company, watched, watcher
from rte_ros.gaits.gait import GAIT_PARAMETERS
from rte_ros.hardware.dynamixel.calibration import Calibration
from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus, hexapod_servos
from rte_ros.hardware.dynamixel.emulator.faults import Faults
from rte_ros.hardware.dynamixel.emulator.packets import Instruction, Request
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal
from rte_ros.hardware.dynamixel.tables import model_named
from rte_ros.model.body_file import default_body
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode


def measure(
    seconds: float = 10.0, model_name: str = "MX-28", company: Company = nullcontext
) -> dict[str, float]:
    """Goal writes are timed where they reach the emulated bus. The CPU share is of one core."""
    model = model_named(model_name)
    bus = EmulatedBus(hexapod_servos([model], Calibration.of(default_body())))
    goal_address, written_at = model.table.items["goal_position"].address, []

    def note(now: float, request: Request) -> None:
        if request.instruction == Instruction.SYNC_WRITE and request.parameters[0] == goal_address:
            written_at.append(now)

    bus.on_request = note
    with (
        watcher() as node,
        tempfile.TemporaryDirectory() as folder,
        Terminal(bus, Path(folder, "bus")) as terminal,
    ):
        Faults(terminal).inject("drop:leg4,latency:16")
        states = _keep_walking(node)
        with company(node), watched(node, "rte_driver", port=terminal.link) as driver:
            driver.until(lambda: "walking" in states, "rte_driver's first step")
            began = time.monotonic()
            cpu_share = driver.cpu_share(seconds)
            ended = time.monotonic()
    times = [each for each in written_at if began <= each <= ended]
    return {
        "rate_hz": len(times) / (ended - began),
        "largest_gap_ms": 1000 * max(b - a for a, b in itertools.pairwise([began, *times, ended])),
        "cpu_share": cpu_share,
    }


def _keep_walking(node: RteNode) -> set[str]:
    """Answers each `idle` with a random gait. The set grows by each state that is heard."""
    gaits = node.create_publisher(Float64MultiArray, "gait_command", qos.NEWEST)
    rng, states = np.random.default_rng(0), set()

    def hear(message: String) -> None:
        states.add(message.data)
        if message.data == "idle":
            gaits.publish(Float64MultiArray(data=rng.random(GAIT_PARAMETERS).tolist()))

    node.subscribe(String, "gait_state", hear)
    # With a listener, the driver pays for publishing them.
    node.subscribe(JointState, "joint_states", lambda _: None)
    return states

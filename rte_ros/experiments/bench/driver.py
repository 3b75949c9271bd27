"""The real driver node, walking with a leg absent and 16 ms of reply latency."""

import itertools
import os
import tempfile
import time
from pathlib import Path

import numpy as np

from rte_ros.errors import RteError
from rte_ros.hardware.calibration import Calibration
from rte_ros.hardware.emulator.bus import EmulatedBus, hexapod_servos
from rte_ros.hardware.emulator.faults import Faults
from rte_ros.hardware.emulator.packets import Instruction, Request
from rte_ros.hardware.emulator.terminal import Terminal
from rte_ros.hardware.tables import model_named
from rte_ros.nodes.domain import private_domain
from rte_ros.nodes.processes import NodeCommand, running
from rte_ros.robots.gait import GAIT_PARAMETERS

START_SECONDS = 60.0


def measure(seconds: float = 10.0, model_name: str = "MX-28") -> dict[str, float]:
    """Goal writes are timed where they reach the emulated bus. The CPU share is of one core."""
    # Imported late, so that the other benchmarks run without ROS.
    import rclpy
    from rclpy.executors import SingleThreadedExecutor
    from sensor_msgs.msg import JointState
    from std_msgs.msg import Float64MultiArray, String

    model = model_named(model_name)
    bus = EmulatedBus(hexapod_servos([model], Calibration()))
    goal_address, written_at = model.table.items["goal_position"].address, []

    def note(now: float, request: Request) -> None:
        if request.instruction == Instruction.SYNC_WRITE and request.parameters[0] == goal_address:
            written_at.append(now)

    bus.on_request = note
    with (
        private_domain() as domain,
        tempfile.TemporaryDirectory() as folder,
        Path(folder, "log").open("wb") as log,
        Terminal(bus, Path(folder, "bus")) as terminal,
    ):
        Faults(terminal).inject("drop:leg4,latency:16")
        command = NodeCommand("rte_driver", ["--ros-args", "-p", f"port:={terminal.link}"])
        context = rclpy.Context()
        context.init([], domain_id=domain, initialize_logging=False)
        try:
            node = rclpy.create_node("bench", context=context, enable_rosout=False)
            executor = SingleThreadedExecutor(context=context)
            executor.add_node(node)
            gaits = node.create_publisher(Float64MultiArray, "gait_command", 1)
            random, states = np.random.default_rng(0), []

            def keep_walking(message: String) -> None:
                states.append(message.data)
                if message.data == "idle":
                    gaits.publish(Float64MultiArray(data=random.random(GAIT_PARAMETERS).tolist()))

            node.create_subscription(String, "gait_state", keep_walking, 10)
            # With a listener, the driver pays for publishing them.
            node.create_subscription(JointState, "joint_states", lambda _: None, 1, raw=True)
            with running([command], log) as (driver,):
                deadline = time.monotonic() + START_SECONDS
                while "walking" not in states:
                    if time.monotonic() > deadline or driver.poll() is not None:
                        raise RteError(f"rte_driver did not walk: {Path(log.name).read_text()}")
                    executor.spin_once(0.1)
                began, used = time.monotonic(), _cpu_seconds(driver.pid)
                while time.monotonic() < began + seconds:
                    executor.spin_once(0.1)
                ended, used = time.monotonic(), _cpu_seconds(driver.pid) - used
            executor.shutdown()
            node.destroy_node()
        finally:
            context.shutdown()
    times = [each for each in written_at if began <= each <= ended]
    return {
        "rate_hz": len(times) / (ended - began),
        "largest_gap_ms": 1000 * max(b - a for a, b in itertools.pairwise([began, *times, ended])),
        "cpu_share": used / (ended - began),
    }


def _cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

"""Real nodes in their own processes, watched by a plain rclpy node, in a domain for each test."""

import os
import signal
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor

from rte_ros.nodes.common.qos import RELIABLE
from rte_ros.nodes.common.runtime import PARENT_VARIABLE
from rte_ros.nodes.launcher.domain import private_domain
from rte_ros.nodes.launcher.processes import find_executable

PATIENCE = 90.0


class Process:
    """Leads a process group of its own, as a command in a terminal does."""

    def __init__(self, words, log_path, cwd):
        self.log_path = log_path
        with log_path.open("wb") as log:
            self.popen = subprocess.Popen(
                words,
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                env={**os.environ, PARENT_VARIABLE: str(os.getpid()), "PYTHONUNBUFFERED": "1"},
            )
        self.pid = self.popen.pid

    @property
    def output(self):
        return self.log_path.read_text(errors="replace")

    @property
    def alive(self):
        return self.popen.poll() is None

    def children(self):
        return psutil.Process(self.pid).children(recursive=True)

    def signal(self, number):
        self.popen.send_signal(number)

    def ctrl_c(self):
        os.killpg(self.pid, signal.SIGINT)

    def wait(self, seconds=PATIENCE):
        return self.popen.wait(seconds)

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


class Graph:
    def __init__(self, domain, folder):
        self.folder, self.processes, self._closers = folder, [], []
        self._context = rclpy.Context()
        self._context.init([], domain_id=domain, initialize_logging=False)
        self.node = rclpy.create_node(
            "test", context=self._context, enable_rosout=False, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()

    def run(self, executable, *words):
        """Start any of our executables, in the test's own folder."""
        log = self.folder / f"{len(self.processes)}-{Path(executable).name}.log"
        words = [find_executable(executable), *map(str, words)]
        self.processes.append(Process(words, log, self.folder))
        return self.processes[-1]

    def start(self, executable, *ros_args, **parameters):
        """Start a node: `start("rte_sim", "-r", "__ns:=/a", damage="remove:4")`."""
        pairs = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        return self.run(executable, "--ros-args", *ros_args, *pairs)

    def launch(self, file, **arguments):
        return self.run("rte", "launch", file, *(f"{k}:={v}" for k, v in arguments.items()))

    def listen(self, kind, topic, qos=RELIABLE):
        """A list that grows by each message."""
        heard = []
        self.node.create_subscription(kind, topic, lambda message: heard.append(message), qos)
        return heard

    def publisher(self, kind, topic, qos=RELIABLE, *, listeners=1):
        """A publisher, once this many subscriptions are matched with it."""
        publisher = self.node.create_publisher(kind, topic, qos)
        if listeners:
            self.until(lambda: publisher.get_subscription_count() >= listeners, f"ears on {topic}")
            time.sleep(0.3)  # The other side may learn of the match a moment later.
        return publisher

    def call(self, kind, service, request=None):
        """Ask until an answer comes: one sent before the server has seen this client is lost."""
        client, futures, due = self.node.create_client(kind, service), [], 0.0
        self.until(client.service_is_ready, f"the service {service}")

        def answered():
            nonlocal due
            done = next((future for future in futures if future.done()), None)
            if done is None and time.monotonic() > due:
                futures.append(client.call_async(request or kind.Request()))
                due = time.monotonic() + 2.0
            return done

        return self.until(answered, f"an answer from {service}").result()

    def until(self, condition, what="the condition", seconds=PATIENCE):
        """Wait for `condition()` to be true and give its value. A traceback fails at once."""
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            if time.monotonic() > deadline or self._crashed():
                pytest.fail(f"gave up waiting for {what}\n{self.logs()}")
            time.sleep(0.02)
        return value

    def keep_sending(self, publisher, message, until):
        """Publish once a second `until()`, since what is sent during discovery may be lost."""
        due = 0.0

        def heard():
            nonlocal due
            if not (value := until()) and time.monotonic() > due:
                publisher.publish(message)
                due = time.monotonic() + (1.0 if publisher.get_subscription_count() else 0.1)
            return value

        return self.until(heard, f"the effect of a message on {publisher.topic_name}")

    def before_closing(self, close):
        self._closers.append(close)

    def until_logged(self, process, text):
        self.until(lambda: text in process.output, f"{text!r} in the log")

    def logs(self):
        return "\n".join(f"--- {p.log_path.name}\n{p.output[-4000:]}" for p in self.processes)

    def close(self):
        for close in self._closers:
            close()
        self._closing.set()
        self._thread.join()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()
        # A clean exit gives Fast DDS's shared memory back.
        for process in self.processes:
            process.signal(signal.SIGTERM)
        for process in self.processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(15)
            process.kill()

    def _crashed(self):
        return any(not p.alive and "Traceback" in p.output for p in self.processes)

    def _spin(self):
        while not self._closing.is_set():
            self._executor.spin_once(0.05)


@pytest.fixture
def ros(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "ros-log"))
    with private_domain() as domain:
        graph = Graph(domain, tmp_path)
        try:
            yield graph
        finally:
            graph.close()
    assert not any("Traceback" in process.output for process in graph.processes), graph.logs()

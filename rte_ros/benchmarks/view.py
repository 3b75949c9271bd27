"""The driver and the guard beside a viewer with pages open, and an hour of the viewer's memory."""

import asyncio
import base64
import math
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import aiohttp
from geometry_msgs.msg import PoseStamped
from rclpy.serialization import serialize_message
from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from rte_ros.benchmarks import driver, planner
from rte_ros.benchmarks.child import in_child
from rte_ros.benchmarks.watched_node import watched
from rte_ros.model.body_file import default_body
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import path_message, planar_message
from rte_ros.nodes.view.live import Live
from rte_ros.nodes.view.server import PageServer

FRAME_HZ = 2
"""Of the long viewing. At a page's own 20, an hour would take minutes of the CPU."""
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET_BROWSER = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)


def find_browser() -> str | None:
    """The path of Chromium or Chrome, if one is installed."""
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def measure(seconds: float, viewing_seconds: float) -> dict[str, float]:
    """The `driver` and `planner` sections again, each with a live page and a stuck one open."""
    viewer: dict[str, float] = {}
    driving = driver.measure(seconds, company=partial(_pages, viewer))
    guarding = planner.measure(seconds, company=partial(_pages, viewer))
    return {
        **{name: driving[name] for name in ("rate_hz", "largest_gap_ms")},
        **{name: guarding[name] for name in ("stop_median_ms", "stop_worst_ms")},
        **viewer,
        **in_child(long_viewing, viewing_seconds),
    }


@contextmanager
def _pages(figures: dict[str, float], node: RteNode) -> Iterator[None]:
    """Runs `rte_view` with its pages until the block ends, and notes what it used."""
    with watched(node, "rte_view") as viewer, ExitStack() as pages:
        viewer.until(lambda: "token=" in viewer.output, "the viewer's address")
        address = re.findall(r"http://\S+", viewer.output)[0]
        if browser := find_browser():
            pages.enter_context(_browser(browser, address))
            viewer.until(lambda: "1 open" in viewer.output, "the browser's page")
        pages.enter_context(stuck_page(address))
        began, used = time.monotonic(), viewer.cpu_seconds
        yield
        figures["browsers"] = float(bool(browser))
        figures["cpu_share"] = (viewer.cpu_seconds - used) / (time.monotonic() - began)
        figures["memory_mb"] = viewer.peak_megabytes


@contextmanager
def _browser(program: str, address: str) -> Iterator[None]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        words = [program, "--headless", *QUIET_BROWSER, f"--user-data-dir={profile}"]
        words += ["--window-size=1280,800", *["--no-sandbox"] * (os.geteuid() == 0)]
        quiet = subprocess.DEVNULL
        # A group, to end it by. In a new session, it would get its own share of the CPU.
        process = subprocess.Popen(
            [*words, address], stdin=quiet, stdout=quiet, stderr=quiet, preexec_fn=os.setpgrp
        )
        try:
            yield
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@contextmanager
def stuck_page(address: str) -> Iterator[None]:
    """A connection that asks for a thousand frames, and reads none."""
    url = urlsplit(address)
    key = base64.b64encode(os.urandom(16)).decode()
    with socket.socket() as page:
        page.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        page.connect((url.hostname, url.port))
        request = (
            f"GET /frames?{url.query} HTTP/1.1\r\nHost: {url.netloc}\r\nConnection: Upgrade\r\n"
            f"Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {key}\r\n\r\n"
        )
        page.sendall(request.encode())
        page.recv(1)
        page.sendall(b"\x81\x81\0\0\0\x000" * 1000)  # Text frames that hold "0".
        yield


def long_viewing(seconds: float) -> dict[str, float]:
    """That much of a walk goes through the viewer to a client, as fast as they can take it."""
    clock, body = [0.0], default_body()
    live = Live(body, "", lambda: clock[0])
    names = [joint.name for joint in body.joints]

    def hear(topic: str, message: object) -> None:
        kind = f"{type(message).__module__.partition('.')[0]}/msg/{type(message).__name__}"
        live.hear(topic, kind, serialize_message(message))

    async def watch(address: str) -> list[float]:
        sizes, frames = [], round(seconds * FRAME_HZ)
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(address.replace("/?", "/frames?")) as page,
        ):
            for frame in range(frames):
                clock[0] = now = frame / FRAME_HZ
                hear("pose", PoseStamped(pose=planar_message(math.cos(now), math.sin(now), now)))
                hear("joint_states", JointState(name=names, position=[math.sin(now)] * len(names)))
                if frame % (10 * FRAME_HZ) == 0:
                    hear("trail", path_message(Header(), [(now, step) for step in range(100)]))
                await page.send_str("0")
                await page.receive_str()
                if frame in (frames // 10, frames - 1):
                    pages = int(Path("/proc/self/statm").read_text().split()[1])
                    sizes.append(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
        return sizes

    with closing(PageServer(live.frame)) as server, stuck_page(server.address):
        early, late = asyncio.run(watch(server.address))
    return {"memory_growth_mb": max(late - early, 0.0)}

"""The page in real headless Chromium: beside the simulated launch, then on its recording."""

import math
import re
import signal
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.parse import urlsplit

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from playwright.sync_api import expect, sync_playwright
from rosbags.highlevel import AnyReader
from std_msgs.msg import String

from rte_ros.benchmarks.view import QUIET_BROWSER, find_browser
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.progress import Progress

GOAL = (2.4, 1.0)
MARKUP = '<img src=x onerror="document.title=1">'
PIXEL_OF = "async (place) => (await import('./app.js')).world.camera.project(place)"
# Where the pixels of the torso's colour are, as a place on the floor.
DRAWN_AT = """async () => {
  const { canvas, camera } = (await import('./app.js')).world;
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  let [u, v, n] = [0, 0, 0];
  for (let i = 0; i < data.length / 4; i++)
    if (data[4 * i] === 0 && data[4 * i + 1] === 0x72 && data[4 * i + 2] === 0xb2)
      [u, v, n] = [u + (i % canvas.width), v + i / canvas.width, n + 1];
  const drop = camera.project([0, 0, 0])[1] - camera.project([0, 0, 0.16])[1];
  return n > 10 ? camera.onFloor([u / n, v / n + drop]) : null;
}"""
INTRUDE = """async (address) => {
  const post = { method: 'POST', mode: 'no-cors', body: '{"do": "resume"}' };
  await fetch(address.replace('/?', '/command?'), post).catch(() => {});
  const socket = new WebSocket(address.replace('http', 'ws').replace('/?', '/frames?'));
  return new Promise((done) => (socket.onopen = socket.onerror = (event) => done(event.type)));
}"""


class BlankPage(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()


@pytest.fixture
def other_site():
    with HTTPServer(("127.0.0.1", 0), BlankPage) as server:
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page():
    assert find_browser(), "install Chromium: `make browser`"
    expect.set_options(timeout=90_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_BROWSER)
        page = browser.new_context(viewport={"width": 1000, "height": 700}).new_page()
        page.set_default_timeout(90_000)
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        browser.close()
    assert not errors


def address_of(ros, process):
    return ros.until(lambda: re.search(r"(http://\S+)\n", process.output), "the address")[1]


def test_an_operator_watches_steers_stops_and_replays(ros, page, other_site, tmp_path):
    def drawn_near(place):
        return (at := page.evaluate(DRAWN_AT)) and math.dist(at, place) < 0.15

    def place():
        return poses[-1].pose.position.x, poses[-1].pose.position.y

    def insist(action, outcome):
        """On a loaded machine, the page may rightly refuse a command as out of date."""

        def done():
            action()
            expect(answer).not_to_have_class("pending")
            return outcome in answer.text_content()

        ros.until(done, outcome)

    recording = tmp_path / "my run.mcap"
    launch = ros.launch("sim", view="true", record=recording, speed=4, namespace="lab")
    poses = ros.listen(PoseStamped, "/lab/pose", qos.SENSOR)
    states = ros.listen(String, "/lab/gait_state")
    address, requests = address_of(ros, launch), []
    page.on("request", lambda request: requests.append(request.url))
    state, alarm, answer = (page.locator(f"#{name}") for name in ("state", "alarm", "answer"))
    assert page.goto(f"{address}x").status == 403
    page.goto(address)
    ros.until(lambda: "Mission idle" in launch.output, "the search to compile", seconds=300)
    expect(state).to_have_text("Ready")
    start = ros.until(lambda: poses and place(), "a pose")
    ros.until(lambda: drawn_near(start), "the robot to be drawn")

    def click():
        position = dict(zip("xy", page.evaluate(PIXEL_OF, list(GOAL)), strict=False))
        page.locator("#world").click(position=position)

    insist(click, "Sent the waypoint")
    legs = page.locator("#close-up")
    first = legs.evaluate("canvas => canvas.toDataURL()")
    ros.until(lambda: states[-1].data == "walking", "a step")
    insist(page.locator("#stop").click, "Stopped. Confirmed by lab/rte_planner and lab/rte_sim")
    expect(state).to_have_text("Stopped")
    ros.until(lambda: states[-1].data == "halted", "the halt")

    (intruder := page.context.new_page()).goto(other_site)
    assert intruder.evaluate(INTRUDE, address) == "error"
    intruder.close()
    held, heard = place(), len(poses)
    ros.until(lambda: len(poses) > heard + 100, "two simulated seconds")
    assert math.dist(place(), held) < 0.05
    assert states[-1].data == "halted"

    leg = page.locator("#legs tr").nth(4)
    insist(leg.get_by_text("Break").click, "damage to remove:4")
    expect(leg).to_contain_text("missing")
    insist(page.locator("#resume").click, "Resumed. Confirmed by")
    expect(state).to_have_text("Arrived")
    assert math.dist(place(), GOAL) < 0.35
    ros.until(lambda: drawn_near(place()), "the robot to be drawn at its goal")
    assert legs.evaluate("canvas => canvas.toDataURL()") != first
    expect(page.locator("#learned")).to_contain_text("It has learned from")
    insist(leg.get_by_text("Repair").click, "damage to none")
    expect(leg).to_contain_text(re.compile(r"right middle(suspect)?\d+%"))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    def node(name):
        return next(each for each in launch.children() if name in " ".join(each.cmdline()))

    node("rte_planner").kill()
    expect(alarm).to_contain_text("The planner has been silent")
    expect(state).to_contain_text("Last heard")
    statuses = ros.publisher(DiagnosticStatus, "/lab/mission_status", listeners=0)
    failure, reason = Progress(state="failed", reason=MARKUP).message(), page.locator("#reason")
    ros.keep_sending(statuses, failure, lambda: MARKUP in reason.text_content())
    assert not page.locator("img").count()
    (viewer := node("rte_view")).send_signal(signal.SIGSTOP)
    expect(alarm).to_contain_text("connection to the viewer is lost")
    viewer.send_signal(signal.SIGCONT)
    expect(alarm).not_to_contain_text("connection")
    assert {urlsplit(url).netloc for url in requests} <= {urlsplit(address).netloc, ""}

    node("rte_record").kill()
    launch.ctrl_c()
    with AnyReader([recording]) as bag:
        topics = {c.topic for c, _, data in bag.messages() if bag.deserialize(data, c.msgtype)}
        first_message = bag.start_time
        times = [(each.topic, at) for each, at, _ in bag.messages()]
    last_beat = max(at for topic, at in times if topic == "/lab/planner_heartbeat")
    last_pose = max(at for topic, at in times if topic == "/lab/pose" and at < last_beat)
    names = "pose map goal_pose gait_command joint_states mission_status plan estop_state"
    assert {"/diagnostics", *(f"/lab/{name}" for name in names.split())} <= topics

    recording.write_bytes(recording.read_bytes()[:-50])
    page.set_viewport_size({"width": 1000, "height": 700})
    page.goto(address_of(ros, replay := ros.run("rte", "view", recording)))
    expect(page.locator("#mode")).to_have_text("Replay · my run.mcap · cut short")
    expect(page.locator("#stop")).to_be_hidden()
    page.locator("#time").fill(f"{(last_pose - first_message) / 1e9:.2f}".rstrip("0").rstrip("."))
    expect(page.locator("#learned")).to_contain_text("It has learned from")
    ros.until(lambda: drawn_near(place()), "the robot at the replay's end")
    page.locator("#time").press("Home")
    expect(page.locator("#learned")).to_contain_text("Nothing yet")
    page.locator("#play").click()
    expect(page.locator("#clock")).not_to_contain_text("0:00.0 /")
    replay.ctrl_c()
    assert (launch.wait(), replay.wait()) == (0, 0)

// Asks the viewer for frames, draws what has changed, and sends the operator's commands.

import { Panel, alarms, element, sentence, write } from "./panel.js";
import { CloseUp, World } from "./world.js";

const FRAME_MS = 50;
const HIDDEN_FRAME_MS = 500;
const LOST_MS = 700;
const RECONNECT_MS = 5000;
const ANSWER_MS = 10000;

/** The last of each part that the viewer has sent. Nothing else is kept. */
const parts = {};
const link = { socket: null, heardAt: performance.now(), lost: false, refused: false };
const player = { at: 0, playing: true, tickedAt: null };
let drawing = false;
let lastCommand = 0;

const isReplay = () => Boolean(parts.about && "seconds" in parts.about);
const isStale = (name) => link.lost || name in parts.stale;
const canBreak = () => !isReplay() && parts.simulator?.body?.damage !== undefined && !("simulator" in parts.stale);
const faults = () => (parts.simulator?.body?.damage ?? "").split(",").filter((each) => each.includes(":"));
const isOnLeg = (fault, leg) => new RegExp(`^(remove|shorten|lock|limp|weak):${leg}\\b`).test(fault);
const isDamaged = (leg) => faults().some((fault) => isOnLeg(fault, leg));

export const world = new World(element("world"), sendWaypoint, redraw);
const closeUp = new CloseUp(element("close-up"), toggleLeg);
const panel = new Panel(toggleLeg);

function redraw() {
  if (drawing) return;
  drawing = true;
  requestAnimationFrame(() => {
    drawing = false;
    showAlarms();
    if (parts.shape) draw();
  });
}

function showAlarms() {
  let lines = parts.stale ? alarms(parts) : [];
  if (link.lost) lines = ["The connection to the viewer is lost. What you see is old, and Stop may not work."];
  if (link.refused) lines = ["The viewer has restarted. Open the new address that it printed."];
  const alarm = element("alarm");
  write(alarm, lines.join(" "));
  alarm.hidden = !lines.length;
  if (lines.length) document.body.style.setProperty("--alarm-height", `${alarm.offsetHeight + 8}px`);
}

function draw() {
  const stale = Object.fromEntries(["planner", "pose", "joints", "servos"].map((name) => [name, isStale(name)]));
  const { about, mission_status: mission } = parts;
  document.body.classList.toggle("replay", isReplay());
  document.body.classList.toggle("can-break", canBreak());
  const mode = isReplay() ? "Replay" : link.lost ? "Offline" : "Live";
  write(element("mode"), [mode, about.name, about.cut_short && "cut short"].filter(Boolean).join(" · "));
  write(element("legs-hint"), canBreak() ? "Click one to break it." : "");
  element("resume").hidden = parts.gait_state !== "halted" && mission?.state !== "halted";
  element("resume").disabled = link.lost;
  element("cancel").disabled = stale.planner || !parts.markers?.waypoints.length;
  element("player").hidden = !isReplay();
  panel.show(parts, stale, isDamaged);
  world.draw(parts, stale);
  closeUp.draw(parts, stale, world.camera.yaw);
}

function answer(text, kind) {
  const box = Object.assign(element("answer"), { textContent: text, className: kind, hidden: false });
  clearTimeout(box.timer);
  // A failure stays until the next command.
  if (!kind) box.timer = setTimeout(() => (box.hidden = true), ANSWER_MS);
}

async function send(command, pending = "Sending…", failure = "Not done") {
  const number = ++lastCommand;
  answer(pending, "pending");
  let [done, text] = [false, "the viewer did not answer"];
  try {
    const body = JSON.stringify({ ...command, seen: parts.now });
    const signal = AbortSignal.timeout(ANSWER_MS);
    const response = await fetch(`/command${location.search}`, { method: "POST", body, signal, referrerPolicy: "same-origin" });
    [done, text] = [response.ok, await response.text()];
  } catch {
    // The text above says so.
  }
  if (number !== lastCommand && command.do !== "stop") return;
  answer(done ? text : sentence(`${failure}: ${text}`), done ? "" : "failed");
}

function sendWaypoint([x, y], event) {
  if (!parts.shape || isReplay()) return;
  if (isStale("planner")) return answer("Not sent: the planner cannot be heard.", "failed");
  send({ do: event.shiftKey || element("append").checked ? "add" : "go", x, y });
}

function toggleLeg(leg) {
  if (!canBreak()) return;
  const kind = element("fault").value;
  const added = kind === "limp" ? [`limp:${leg}:femur`, `limp:${leg}:knee`] : [`${kind}:${leg}`];
  const spec = isDamaged(leg) ? faults().filter((fault) => !isOnLeg(fault, leg)) : [...faults(), ...added];
  send({ do: "damage", spec: spec.join(",") });
}

/** Moves a replay on by the time since the last call. */
function advance() {
  const [now, end] = [performance.now(), parts.about.seconds];
  if (player.playing) player.at = Math.min(player.at + (now - (player.tickedAt ?? now)) / 1000, end);
  player.tickedAt = now;
  player.playing &&= player.at < end;
  const minutes = (seconds) => `${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(1).padStart(4, "0")}`;
  Object.assign(element("time"), { max: end, value: player.at });
  write(element("clock"), `${minutes(player.at)} / ${minutes(end)}`);
  write(element("play"), player.playing ? "Pause" : "Play");
}

function connect() {
  const socket = (link.socket = new WebSocket(`ws://${location.host}/frames${location.search}`));
  const ask = () => {
    if (isReplay()) advance();
    if (socket.readyState === WebSocket.OPEN) socket.send(String(player.at));
  };
  link.triedAt = performance.now();
  socket.onopen = ask;
  socket.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    Object.assign(parts, news);
    if (link.lost || Object.keys(news).some((name) => name !== "now")) redraw();
    Object.assign(link, { heardAt: performance.now(), lost: false, refused: false });
    setTimeout(ask, document.hidden ? HIDDEN_FRAME_MS : FRAME_MS);
  };
  socket.onclose = async () => {
    const response = await fetch(location.href, { method: "HEAD" }).catch(() => null);
    link.refused = response?.status === 403;
    redraw();
  };
}

function watchLink() {
  const now = performance.now();
  if (!link.lost && now - link.heardAt > LOST_MS) {
    link.lost = true;
    redraw();
  }
  const patience = link.socket.readyState === WebSocket.CLOSED ? 1000 : RECONNECT_MS;
  if (!link.refused && !document.hidden && now - Math.max(link.heardAt, link.triedAt) > patience) {
    link.socket.close();
    connect();
  }
}

element("stop").onclick = () => send({ do: "stop" }, "Stopping…", "The stop is NOT confirmed");
element("resume").onclick = () => send({ do: "resume" }, "Resuming…", "Not resumed");
element("cancel").onclick = () => send({ do: "cancel" });
element("zoom-in").onclick = () => world.zoomBy(1.5);
element("zoom-out").onclick = () => world.zoomBy(1 / 1.5);
element("time").oninput = ({ target }) => Object.assign(player, { at: Number(target.value), playing: false });
element("play").onclick = () => {
  if (player.at >= parts.about.seconds) player.at = 0;
  player.playing = !player.playing;
};
new ResizeObserver(redraw).observe(element("floor"));
connect();
setInterval(watchLink, 100);

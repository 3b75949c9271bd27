// The words and numbers beside the 3-D views. All text goes in through textContent.

import { freshPen } from "./camera.js";
import { legsOf, servosOf } from "./robot.js";

const SPAN_SECONDS = 60;
const HIGH_LOAD = 0.5;
const HEAT_MARGIN = 10;

export const element = (id) => document.getElementById(id);

export function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export const sentence = (text) => text && `${text[0].toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;
const counted = (count, noun) => `${count} ${noun}${Number(count) === 1 ? "" : "s"}`;

/** The mission's state as a heading, and a line that explains it. */
function missionWords({ mission_status: mission, gait_state: gait, about }) {
  const live = !("seconds" in about);
  if (gait === "halted" || mission?.state === "halted") {
    return ["Stopped", live ? "It holds still until you press Resume." : "It holds still."];
  }
  if (!mission) return ["Waiting for the planner", ""];
  const { state, reason, waypoints, reached, episodes, seconds } = mission;
  const spent = seconds ? `${seconds.toFixed(1)} s` : counted(episodes, "episode");
  const walking = waypoints ? `Walking to waypoint ${reached + 1} of ${waypoints}` : "Walking";
  const words = {
    idle: ["Ready", "It has nowhere to go yet."],
    waiting: ["Waiting", ""],
    walking: [walking, seconds || !episodes ? "" : `${spent} so far.`],
    reached: ["Arrived", `It reached ${counted(reached, "waypoint")} in ${spent}.`],
    failed: ["The mission failed", ""],
  };
  if (reason === "on cmd_vel") return ["Steered by hand", "It follows cmd_vel."];
  if (state === "waiting" && reason === "planning") return words.walking;
  const [heading, usual] = Object.hasOwn(words, state) ? words[state] : [state, ""];
  return [heading, reason && reason !== "planning" ? sentence(reason) : usual];
}

/** What is silent or wrong, most serious first. */
export function alarms({ stale, unreadable, driver, joint_states: joints }) {
  const silence = (name, never, since) =>
    name in stale && (stale[name] === null ? never : `${since} for ${stale[name]} s.`);
  return [
    silence("planner", "No planner has been heard yet.", "The planner has been silent"),
    silence("robot", "No robot has been heard yet.", "The robot has been silent"),
    !("robot" in stale) && silence("pose", "No pose has come yet.", "No pose has come"),
    driver?.bus && !driver.bus.well && !/servos answer/.test(driver.bus.says) && sentence(driver.bus.says),
    joints?.foreign && "The joints are another robot's: start the viewer with --robot DIR.",
    unreadable.length && `The last message on ${unreadable.join(" and ")} could not be read.`,
  ].filter(Boolean);
}

function learnedWords(learning) {
  if (!learning) return "Nothing yet.";
  const { episodes, speed_left: speed, suspect_leg: legs, changed, well, says } = learning;
  const unit = says.endsWith(" strides") ? "stride" : "episode";
  return [
    Number(episodes) ? `It has learned from ${counted(episodes, unit)}.` : "Nothing yet: it learns as it walks.",
    speed && `It expects ${speed} of an intact robot's speed.`,
    legs && (legs === "none" ? "It suspects no leg." : `It suspects leg ${legs}.`),
    changed && `It noticed a change in its body ${changed}.`,
    !well && sentence(says),
  ].filter(Boolean).join("\n");
}

function drawChart(speeds) {
  const canvas = element("chart");
  const [pen, left, right, floor] = [freshPen(canvas), 34, canvas.clientWidth - 2, canvas.clientHeight - 16];
  const top = Math.max(0.2, Math.ceil(5 * Math.max(0, ...speeds.map(([, speed]) => speed))) / 5);
  const height = (speed) => floor - ((floor - 6) * speed) / top;
  pen.fillStyle = "#55626e";
  pen.textAlign = "right";
  pen.fillText("now", right, floor + 14);
  for (const speed of [0, top / 2, top]) pen.fillText(speed.toFixed(1), left - 6, height(speed) + 4);
  pen.textAlign = "left";
  pen.fillText("a minute ago", left, floor + 14);
  pen.fillStyle = "#dde3e9";
  for (const speed of [0, top / 2, top]) pen.fillRect(left, height(speed), right - left, 1);
  pen.beginPath();
  speeds.forEach(([ago, speed], i) => {
    const point = [right + ((right - left) * ago) / SPAN_SECONDS, height(speed)];
    if (i && ago - speeds[i - 1][0] < 2) pen.lineTo(...point);
    else pen.moveTo(...point);
  });
  pen.strokeStyle = "#0072b2";
  pen.lineWidth = 2;
  pen.stroke();
}

export class Panel {
  #charted = null;

  /** `onLeg` gets the number of a leg whose button is pressed. */
  constructor(onLeg) {
    this.onLeg = onLeg;
  }

  /** `damaged` says of a leg whether the simulator has a fault for it. */
  show(parts, stale, damaged) {
    const [heading, reason] = missionWords(parts);
    const doubted = stale.planner && parts.mission_status;
    write(element("state"), doubted ? `Last heard: ${heading.toLowerCase()}` : heading);
    write(element("reason"), reason);
    write(element("learned"), learnedWords(parts.planner?.learning));
    const [ago, speed] = parts.speeds.at(-1) ?? [-Infinity, 0];
    write(element("speed"), ago > -2 && !stale.pose ? `${speed.toFixed(2)} m/s` : "unknown");
    const key = JSON.stringify([parts.speeds, element("chart").clientWidth]);
    if (key !== this.#charted) drawChart(parts.speeds);
    this.#charted = key;
    this.#showLegs(parts, damaged);
    const greyed = { mission: doubted, "learned-card": stale.planner, "speed-card": stale.pose, legs: stale.servos };
    for (const [id, is] of Object.entries(greyed)) element(id).classList.toggle("stale", Boolean(is));
  }

  #showLegs(parts, damaged) {
    const notes = [];
    for (const leg of legsOf(parts)) {
      const row = element("legs").rows[leg.index] ?? this.#addRow(leg);
      row.className = leg.health;
      write(row.querySelector("b"), leg.mark);
      write(row.querySelector("button"), damaged(leg.index) ? "Repair" : "Break");
      leg.servos.forEach((servo, joint) => {
        const [cell, load, celsius] = [row.cells[joint + 1], servo?.load ?? null, servo?.temperature ?? null];
        const percent = `${Math.round(100 * Math.abs(load))}%`;
        const readings = [load !== null && percent, celsius !== null && `${Math.round(celsius)}°`];
        write(cell, (!leg.missing && readings.filter(Boolean).join(" ")) || "–");
        cell.style.setProperty("--load", leg.missing ? "0%" : percent);
        cell.classList.toggle("high", Math.abs(load) > HIGH_LOAD || celsius > (servo?.temperature_limit ?? Infinity) - HEAT_MARGIN);
        cell.classList.toggle("unwell", servo?.well === false && !leg.missing);
        cell.title = servo ? `Servo ${servo.id}: ${servo.says}` : "";
        if (parts.driver && servo?.well === false && !leg.missing) notes.push(sentence(cell.title));
      });
    }
    const heated = servosOf(parts).some((servo) => Number.isFinite(servo?.temperature));
    write(element("readings"), heated ? "Load, °C" : "Servo load");
    notes.push(`Load is a share of stall torque.${parts.simulator && !parts.driver ? " Heat is not simulated." : ""}`);
    write(element("servo-notes"), notes.join("\n"));
  }

  #addRow({ index, place }) {
    const row = element("legs").insertRow();
    row.appendChild(document.createElement("th")).append(`${index} ${place}`, document.createElement("b"));
    for (let joint = 0; joint < 3; joint++) row.insertCell().className = "servo";
    const cell = Object.assign(row.insertCell(), { className: "simulated" });
    cell.appendChild(document.createElement("button")).onclick = () => this.onLeg(index);
    return row;
  }
}

// The robot: what is known of each leg, its kinematics, and its picture.

import { about, add, product, rotated, scaled } from "./camera.js";

const COLOURS = { sound: "#34495c", suspect: "#e69f00", broken: "#d5331f", stale: "#a3adb6" };
const CORNERS = [[1, 1], [-1, 1], [-1, -1], [1, -1]];

export const servosOf = (parts) => (parts.driver ?? parts.simulator)?.servos ?? [];

/** For each leg: its angles, how much of its tibia is left, and what is wrong with it. */
export function legsOf(parts) {
  const joints = parts.joint_states?.foreign ? null : parts.joint_states;
  const suspects = parts.planner?.learning?.suspect_leg?.match(/\d+/g) ?? [];
  const tibias = parts.simulator?.body?.tibias?.split(",").map(Number) ?? [];
  return parts.shape.legs.map((leg, index) => {
    const angles = joints?.angles.slice(3 * index, 3 * index + 3) ?? [0, 0, 0];
    const servos = [0, 1, 2].map((joint) => servosOf(parts)[3 * index + joint]);
    const absent = angles.filter((angle) => angle === null).length;
    const tibia = tibias[index] < 1 ? Math.max(tibias[index], 0) : 1;
    const says = (word) => servos.some((servo) => servo?.says.startsWith(word));
    let fault = ["limp", "locked", "weak", "not driven"].find(says) ?? (tibia < 1 ? "short" : "");
    if (absent) fault = absent === 3 ? "missing" : "no reply";
    const suspect = suspects.includes(String(index));
    const mark = fault || (suspect ? "suspect" : "");
    const health = fault ? "broken" : suspect ? "suspect" : "sound";
    return { ...leg, index, angles, servos, tibia, mark, health, missing: absent === 3 };
  });
}

/** The torso's corners and each leg's joints in the world, with the lowest of them on the floor. */
function posed(parts, legs) {
  const { at, turn } = parts.pose ?? { at: [0, 0], turn: [0, 0, 0, 1] };
  const onTorso = (point) => rotated(turn, point.map((each, i) => (each * parts.shape.torso[i]) / 2));
  const chains = legs.map((leg) => {
    const chain = [rotated(turn, leg.position)];
    let frame = product(turn, about([0, 0, 1], leg.yaw));
    leg.links.forEach((link, i) => {
      frame = product(frame, about(leg.joints[i].axis, leg.angles[i] ?? 0));
      chain.push(add(chain[i], rotated(frame, scaled(link.end, i === 2 ? leg.tibia : 1))));
    });
    return chain;
  });
  const [below, above] = [-1, 1].map((z) => CORNERS.map((corner) => onTorso([...corner, z])));
  const arrow = [[0.8, 0, 1], [0.1, 0.45, 1], [0.1, -0.45, 1]].map(onTorso);
  const solid = [...below, ...above, ...chains.filter((_, i) => !legs[i].missing).flat()];
  const shift = [...at, -Math.min(...solid.map((point) => point[2]))];
  const placed = (points) => points.map((point) => add(point, shift));
  const sides = CORNERS.map((_, i) => [below[i], below[(i + 1) % 4], above[(i + 1) % 4], above[i]]);
  return {
    centre: shift,
    chains: chains.map(placed),
    faces: [above, below, ...sides].map(placed),
    arrow: placed(arrow),
  };
}

/** Draws the robot, far parts first. Gives each leg's joints in pixels. */
export function drawRobot(pen, camera, parts, { stale, labels }) {
  const legs = legsOf(parts);
  const { centre, chains, faces, arrow } = posed(parts, legs);
  const nearness = (points) => points.reduce((sum, p) => sum + camera.project(p)[2], 0) / points.length;
  const fill = (points, colour) => {
    camera.trace(pen, points);
    pen.fillStyle = colour;
    pen.fill();
  };
  const drawTorso = () => {
    for (const face of [...faces].sort((a, b) => nearness(a) - nearness(b))) {
      if (nearness(face) < nearness([centre])) continue;
      const top = face === faces[0];
      fill(face, stale ? (top ? "#bcc4cb" : COLOURS.stale) : top ? "#0072b2" : "#00507e");
    }
    if (nearness(faces[0]) > nearness([centre])) fill(arrow, "#fff");
  };
  const drawLinks = (leg, chain) => {
    const colour = stale ? COLOURS.stale : COLOURS[leg.health];
    if (leg.missing) return camera.line(pen, chain, colour, 1.5, [3, 4]);
    const width = Math.max(2, 0.8 * leg.links[1].width * camera.scale);
    camera.line(pen, chain, colour, width);
    if (!labels) return;
    pen.fillStyle = "#dfe5ea";
    for (const joint of chain.slice(0, -1)) {
      pen.beginPath();
      pen.arc(...camera.project(joint).slice(0, 2), width / 4, 0, 2 * Math.PI);
      pen.fill();
    }
  };
  const jobs = legs.map((leg, i) => [nearness([chains[i][1]]), () => drawLinks(leg, chains[i].slice(1))]);
  // A coxa begins inside the torso.
  for (const leg of legs) drawLinks(leg, chains[leg.index].slice(0, 2));
  jobs.push([nearness([centre]), drawTorso]);
  for (const [, draw] of jobs.sort((a, b) => a[0] - b[0])) draw();
  const pixels = chains.map((chain) => chain.map((point) => camera.project(point)));
  for (const leg of labels ? legs : []) {
    // The foot of a far leg is behind the torso.
    const [knee, foot] = pixels[leg.index].slice(2);
    const [u, v] = knee[2] > camera.project(centre)[2] ? foot : add(knee, [0, -8, 0]);
    const left = u < camera.middle[0];
    pen.textAlign = left ? "right" : "left";
    pen.fillStyle = { sound: "#55626e", suspect: "#a86400", broken: "#c42b1c" }[leg.health];
    pen.fillText(`${leg.index} ${leg.mark}`.trim(), u + (left ? -9 : 9), v + 5);
  }
  return pixels;
}

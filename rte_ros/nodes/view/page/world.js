// The two 3-D views: the map with all that is on it, and the robot from close by.

import { Camera, add, freshPen } from "./camera.js";
import { drawRobot } from "./robot.js";

const WALL_HEIGHT = 0.15;
const WIDEST_START = 16; // Metres. On a larger map, the view starts near the robot.
const CLEAR = [0, 0, 0, 0];
// Each has a colour for free, unknown and occupied cells.
const LAYERS = {
  floor: [[255, 255, 255, 255], [218, 223, 228, 255], [255, 255, 255, 255]],
  side: [CLEAR, CLEAR, [122, 134, 146, 255]],
  top: [CLEAR, CLEAR, [170, 181, 191, 255]],
};

async function layersOf(map) {
  const picture = new Image();
  picture.src = `data:image/png;base64,${map.png}`;
  await picture.decode();
  const { width, height } = picture;
  const layers = { ...map, width, height };
  for (const [name, colours] of Object.entries(LAYERS)) {
    layers[name] = Object.assign(document.createElement("canvas"), { width, height });
    const pen = layers[name].getContext("2d");
    pen.drawImage(picture, 0, 0);
    const pixels = pen.getImageData(0, 0, width, height);
    for (let i = 0; i < pixels.data.length; i += 4) pixels.data.set(colours[pixels.data[i]] ?? CLEAR, i);
    pen.putImageData(pixels, 0, 0);
  }
  return layers;
}

/** Where a corner of a map's cell is in the world. */
function cellAt({ origin: [x, y, yaw], cell }, column, row, z = 0) {
  const [cos, sin] = [cell * Math.cos(yaw), cell * Math.sin(yaw)];
  return [x + cos * column - sin * row, y + sin * column + cos * row, z];
}

export class World {
  camera = new Camera();
  #zoom = null;
  #map = null;
  #layers = null;
  #backdrop = document.createElement("canvas");
  #backdropKey = "";

  /** `onClick` gets a place on the floor, and `onChange` is called when it needs drawing again. */
  constructor(canvas, onClick, onChange) {
    Object.assign(this, { canvas, onChange });
    let press = null;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      const { yaw, pitch } = this.camera;
      press = { x: event.clientX, y: event.clientY, yaw, pitch, dragged: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!press) return;
      const [right, down] = [event.clientX - press.x, event.clientY - press.y];
      if (!(press.dragged ||= Math.hypot(right, down) > 6)) return;
      this.camera.yaw = press.yaw - right / 200;
      this.camera.pitch = Math.min(Math.max(press.pitch + down / 200, 0.3), Math.PI / 2);
      onChange();
    };
    canvas.onpointerup = (event) => {
      if (press && !press.dragged) onClick(this.camera.onFloor([event.offsetX, event.offsetY]), event);
      press = null;
    };
    canvas.onpointercancel = () => (press = null);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.15 : 1 / 1.15);
    };
  }

  zoomBy(factor) {
    this.#zoom = Math.min(Math.max((this.#zoom ?? 1) * factor, 0.5), 500);
    this.onChange();
  }

  draw(parts, stale) {
    if (parts.map !== this.#map) this.#load(parts.map);
    const { camera, canvas } = this;
    const size = [canvas.clientWidth, canvas.clientHeight];
    this.#aim(size, parts.pose?.at);
    const pen = freshPen(canvas);
    const key = JSON.stringify([camera, size, devicePixelRatio]);
    if (key !== this.#backdropKey) this.#drawBackdrop(size);
    this.#backdropKey = key;
    pen.drawImage(this.#backdrop, 0, 0, ...size);
    pen.globalAlpha = stale.planner ? 0.3 : 1;
    camera.line(pen, parts.trail ?? [], "#56b4e9", 3);
    if (parts.markers?.waypoints.length) camera.line(pen, parts.plan ?? [], "#009e73", 3, [7, 7]);
    if (parts.markers) this.#drawMarkers(pen, parts.markers, parts.mission_status?.reached ?? 0);
    pen.globalAlpha = 1;
    if (parts.pose) drawRobot(pen, camera, parts, { stale: stale.pose });
  }

  async #load(map) {
    this.#map = map;
    const layers = map && (await layersOf(map));
    if (map !== this.#map) return;
    [this.#layers, this.#backdropKey] = [layers, ""];
    this.onChange();
  }

  /** Shows the whole map, or follows the robot when zoomed in. */
  #aim(size, robot) {
    const { camera } = this;
    const map = this.#layers ?? { origin: [-4, -4, 0], cell: 1, width: 8, height: 8 };
    const followed = camera.centre;
    const centre = cellAt(map, map.width / 2, map.height / 2).slice(0, 2);
    Object.assign(camera, { centre, scale: 1, middle: [0, 0] });
    const corners = [0, map.width].map((column) => camera.project(cellAt(map, column, 0)));
    const fits = [0, 1].map((i) => size[i] / Math.max(...corners.map((c) => Math.abs(c[i]))));
    if (this.#layers) this.#zoom ??= Math.max(1, (Math.max(map.width, map.height) * map.cell) / WIDEST_START);
    camera.scale = 0.47 * Math.min(...fits) * (this.#zoom ?? 1);
    camera.middle = size.map((each) => each / 2);
    if (!robot || (this.#layers && this.#zoom < 1.01)) return;
    camera.centre = followed;
    const seen = camera.project(robot);
    if ([0, 1].some((i) => Math.abs(seen[i] / size[i] - 0.5) > 0.3)) camera.centre = robot;
  }

  /** The floor and the walls change seldom, so they are kept as a picture. */
  #drawBackdrop(size) {
    const [camera, map, pen] = [this.camera, this.#layers, freshPen(this.#backdrop, ...size)];
    const lay = (picture, z) => {
      const [o, x, y] = [[0, 0], [1, 0], [0, 1]].map((at) => camera.project(cellAt(map, ...at, z)));
      pen.save();
      pen.imageSmoothingEnabled = map.cell * camera.scale < 8;
      pen.transform(x[0] - o[0], x[1] - o[1], y[0] - o[0], y[1] - o[1], o[0], o[1]);
      pen.drawImage(picture, 0, 0);
      pen.restore();
    };
    if (map) lay(map.floor, 0);
    pen.globalCompositeOperation = map ? "source-atop" : "source-over";
    const step = 10 ** Math.max(0, Math.ceil(Math.log10(15 / camera.scale)));
    camera.grid(pen, step, Math.hypot(...size) / camera.scale / Math.sin(camera.pitch), "#dde3e9");
    pen.globalCompositeOperation = "source-over";
    if (!map) return;
    const slices = Math.min(12, Math.ceil(WALL_HEIGHT * camera.scale * Math.cos(camera.pitch)));
    for (let i = 0; i < slices; i++) lay(map.side, (WALL_HEIGHT * i) / slices);
    lay(map.top, WALL_HEIGHT);
  }

  #drawMarkers(pen, { waypoints, reached, obstacles, tolerance }, done) {
    const { camera } = this;
    for (const [x, y, radius] of obstacles) {
      for (const share of [0, 0.25, 0.5, 0.75, 1]) {
        camera.circle(pen, [x, y, share * WALL_HEIGHT], radius);
        pen.fillStyle = share < 1 ? "#7a8692" : "#aab5bf";
        pen.fill();
      }
    }
    pen.textAlign = "center";
    pen.lineWidth = 2;
    const mark = (place, text, colour) => {
      camera.circle(pen, place, tolerance);
      pen.strokeStyle = pen.fillStyle = colour;
      pen.stroke();
      pen.fillText(text, ...add(camera.project(place).slice(0, 2), [0, 4]));
    };
    for (const place of reached) mark(place, "✓", "#8b98a4");
    waypoints.forEach((place, i) => mark(place, String(done + i + 1), "#7b4fb5"));
  }
}

export class CloseUp {
  #camera = new Camera();
  #legs = [];

  /** `onClick` gets the number of a leg. */
  constructor(canvas, onClick) {
    this.canvas = canvas;
    canvas.onclick = ({ offsetX, offsetY }) => {
      const away = ([u, v]) => Math.hypot(u - offsetX, v - offsetY);
      const gaps = this.#legs.map(([, ...joints]) => Math.min(...joints.map(away)));
      if (Math.min(...gaps) < 28) onClick(gaps.indexOf(Math.min(...gaps)));
    };
  }

  draw(parts, stale, yaw) {
    const [camera, pen, radius] = [this.#camera, freshPen(this.canvas), parts.shape.radius];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(camera, { yaw, pitch: 0.6, centre: parts.pose?.at ?? [0, 0] });
    Object.assign(camera, { scale: (0.62 * height) / radius, middle: [width / 2, 0.64 * height] });
    camera.grid(pen, radius / 1.5, 3 * radius, "#dde3e9");
    this.#legs = drawRobot(pen, camera, parts, { stale: stale.joints, labels: true });
  }
}

// Vectors, quaternions (x, y, z, w), and a parallel projection onto a canvas. Metres, with z up.

export const add = (a, b) => a.map((each, i) => each + b[i]);
export const scaled = (a, factor) => a.map((each) => each * factor);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

export function about(axis, angle) {
  return [...scaled(axis, Math.sin(angle / 2) / Math.hypot(...axis)), Math.cos(angle / 2)];
}

export function rotated([x, y, z, w], vector) {
  const twice = scaled(cross([x, y, z], vector), 2);
  return add(add(vector, scaled(twice, w)), cross([x, y, z], twice));
}

export function product([a, b, c, d], [x, y, z, w]) {
  const vector = add(add(scaled([x, y, z], d), scaled([a, b, c], w)), cross([a, b, c], [x, y, z]));
  return [...vector, d * w - a * x - b * y - c * z];
}

/** Sizes a canvas to its box and clears it. Its pen then draws in CSS pixels. */
export function freshPen(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const ratio = Math.min(devicePixelRatio, 2);
  const size = [width, height].map((each) => Math.max(1, Math.round(each * ratio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineCap = pen.lineJoin = "round";
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

export class Camera {
  yaw = 0.35;
  pitch = 0.85;
  centre = [0, 0];
  scale = 100; // Pixels in a metre.
  middle = [0, 0]; // Where the centre is on the canvas.

  /** A point's pixel, then how near it is. */
  project([x, y, z = 0]) {
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [east, north] = [x - this.centre[0], y - this.centre[1]];
    const [right, away] = [cos * east + sin * north, cos * north - sin * east];
    const up = away * Math.sin(this.pitch) + z * Math.cos(this.pitch);
    const near = z * Math.sin(this.pitch) - away * Math.cos(this.pitch);
    return [this.middle[0] + this.scale * right, this.middle[1] - this.scale * up, near];
  }

  /** The place on the floor under a pixel. */
  onFloor([u, v]) {
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const right = (u - this.middle[0]) / this.scale;
    const away = (this.middle[1] - v) / this.scale / Math.sin(this.pitch);
    return add(this.centre, [cos * right - sin * away, sin * right + cos * away]);
  }

  /** Begins a path through these points. */
  trace(pen, points) {
    pen.beginPath();
    for (const point of points) pen.lineTo(...this.project(point).slice(0, 2));
  }

  line(pen, points, colour, width, dashes = []) {
    this.trace(pen, points);
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    pen.stroke();
    pen.setLineDash([]);
  }

  /** Begins a path round a level circle. */
  circle(pen, centre, radius) {
    const [[u, v], wide] = [this.project(centre), radius * this.scale];
    pen.beginPath();
    pen.ellipse(u, v, wide, wide * Math.sin(this.pitch), 0, 0, 2 * Math.PI);
  }

  /** Lines on the floor every `step` metres, as far as `reach` from the centre. */
  grid(pen, step, reach, colour) {
    const [x, y] = this.centre.map((each) => Math.round(each / step) * step);
    const count = Math.ceil(reach / step);
    for (let at = -count * step, n = -count; n <= count; at += step, n++) {
      this.line(pen, [[x + at, y - reach], [x + at, y + reach]], colour, 1);
      this.line(pen, [[x - reach, y + at], [x + reach, y + at]], colour, 1);
    }
  }
}

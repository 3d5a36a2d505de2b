// Orbits the origin with z up. Lengths are in units of `radius`, that of the sphere to be shown.

import { clamp } from "needles/viewer/vector.js";

const DISTANCE = 4.2;

export class Camera {
  radius = 1;

  constructor(home) {
    this.settle(home);
  }

  /** `aspect` is how much wider than high the subject is; `lift` raises it when seen from above. */
  settle(home) {
    this.home = { zoom: 1, aspect: 1, lift: 0, ...home };
    this.reset();
  }

  reset() {
    Object.assign(this, this.home);
  }

  orbit(yaw, pitch) {
    this.yaw += yaw;
    this.pitch = clamp(this.pitch + pitch, -Math.PI / 2, Math.PI / 2);
  }

  zoomBy(factor) {
    this.zoom = clamp(this.zoom * factor, 0.5, 12);
  }

  /** Rows: right, up, and towards the eye. */
  get basis() {
    const [cy, sy] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [cp, sp] = [Math.cos(this.pitch), Math.sin(this.pitch)];
    return [-sy, cy, 0, -sp * cy, -sp * sy, cp, cp * cy, cp * sy, sp];
  }

  get eye() {
    return this.basis.slice(6).map((x) => x * DISTANCE * this.radius);
  }

  /** Pixels per unit of length, at the origin. */
  scale(width, height) {
    return (0.5 * Math.min(width / this.aspect, height) * this.zoom) / this.radius;
  }

  /** A function that writes a point's [x, y, nearness]: pixels from the middle, and -1 to 1. */
  projector(width, height) {
    const b = Float64Array.from(this.basis, (x) => x / this.radius);
    const focal = this.scale(width, height) * this.radius * DISTANCE;
    const lift = this.lift * Math.min(width, height) * Math.sin(2 * this.pitch);
    return (x, y, z, out, at) => {
      const nearness = b[6] * x + b[7] * y + b[8] * z;
      const scale = focal / Math.max(DISTANCE - nearness, 0.05);
      out[at] = scale * (b[0] * x + b[1] * y + b[2] * z);
      out[at + 1] = scale * (b[3] * x + b[4] * y + b[5] * z) + lift;
      out[at + 2] = nearness;
    };
  }
}

// Orbits the origin with z up. Lengths are in units of `radius`, that of the sphere to be shown.

const HOME = { yaw: 0.56, pitch: 0.33, zoom: 1 };
const DISTANCE = 4.2;
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

export class Camera {
  radius = 1;

  constructor() {
    this.reset();
  }

  reset() {
    Object.assign(this, HOME);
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

  /** A function that writes a point's [x, y, nearness]: pixels from the middle, and -1 to 1. */
  projector(width, height) {
    const b = this.basis.map((x) => x / this.radius);
    const focal = 0.5 * Math.min(width, height) * this.zoom * DISTANCE;
    // Seen from above, the nearest corner hangs low.
    const lift = 0.08 * Math.min(width, height) * Math.sin(2 * this.pitch);
    return (x, y, z, out, at) => {
      const nearness = b[6] * x + b[7] * y + b[8] * z;
      const scale = focal / Math.max(DISTANCE - nearness, 0.05);
      out[at] = scale * (b[0] * x + b[1] * y + b[2] * z);
      out[at + 1] = scale * (b[3] * x + b[4] * y + b[5] * z) + lift;
      out[at + 2] = nearness;
    };
  }
}

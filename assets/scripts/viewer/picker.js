// Stands in for `Strokes` to find the needle under a point. A pen's `needle` says whose stroke it is.

import { clamp } from "needles/viewer/vector.js";

// Of several needles near the point, the eye picks a near and bright one. Both are in pixels.
const FAVOUR_NEAR = 5;
const FAVOUR_BRIGHT = 3;

export class Picker {
  needle = null;
  #best = Infinity;
  #ends = new Float64Array(6);

  constructor(x, y, reach) {
    Object.assign(this, { x, y, reach });
  }

  begin(project) {
    this.project = project;
  }

  add(ax, ay, az, bx, by, bz, pen) {
    if (pen.needle === undefined) return;
    const ends = this.#ends;
    this.project(ax, ay, az, ends, 0);
    this.project(bx, by, bz, ends, 3);
    const dx = ends[3] - ends[0], dy = ends[4] - ends[1];
    const x = this.x - ends[0], y = this.y - ends[1];
    const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0, 1);
    const away = Math.hypot(x - along * dx, y - along * dy);
    const nearness = ends[2] + along * (ends[5] - ends[2]);
    const score = away - FAVOUR_NEAR * nearness - FAVOUR_BRIGHT * pen.alpha;
    if (away <= this.reach && score < this.#best) [this.needle, this.#best] = [pen.needle, score];
  }

  sortByDepth() {}
}

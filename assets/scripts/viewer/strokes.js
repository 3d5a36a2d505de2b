// A flat list of projected line segments: all that a renderer needs to know.

// x, y, nearness, width | x, y, nearness, fog | red, green, blue, alpha
export const STRIDE = 12;
const LAYERS = 512;

export class Strokes {
  data = new Float32Array(4096 * STRIDE);
  #spare = new Float32Array(0);
  count = 0;
  sorted = 0; // how many at the start are a crowd of thin lines, in order of depth

  /** Starts a new picture, with a `Camera.projector`. */
  begin(project) {
    this.project = project;
    this.count = this.sorted = 0;
  }

  /** `pen` is {colour: [r, g, b], alpha, width in pixels, fog from 0 to 1}. */
  add(ax, ay, az, bx, by, bz, pen) {
    const at = STRIDE * this.count++;
    if (at === this.data.length) {
      const larger = new Float32Array(2 * at);
      larger.set(this.data);
      this.data = larger;
    }
    const { data } = this;
    this.project(ax, ay, az, data, at);
    this.project(bx, by, bz, data, at + 4);
    data[at + 3] = pen.width;
    data[at + 7] = pen.fog;
    for (let c = 0; c < 3; c++) data[at + 8 + c] = pen.colour[c];
    data[at + 11] = pen.alpha;
  }

  /** Puts the strokes so far in order from back to front. Later ones are drawn over them. */
  sortByDepth({ roundEnds = false } = {}) {
    const { data, count } = this;
    const layerOf = (at) => {
      const layer = Math.floor(((data[at + 2] + data[at + 6]) / 4 + 0.5) * LAYERS);
      return Math.min(LAYERS - 1, Math.max(0, layer));
    };
    const starts = new Uint32Array(LAYERS + 1);
    for (let i = 0; i < count; i++) starts[layerOf(STRIDE * i) + 1]++;
    for (let layer = 0; layer < LAYERS; layer++) starts[layer + 1] += starts[layer];
    const sorted = this.#spare.length === data.length ? this.#spare : new Float32Array(data.length);
    for (let from = 0; from < STRIDE * count; from += STRIDE) {
      const to = STRIDE * starts[layerOf(from)]++;
      for (let k = 0; k < STRIDE; k++) sorted[to + k] = data[from + k];
    }
    [this.data, this.#spare] = [sorted, data];
    this.sorted = roundEnds ? 0 : count;
  }
}

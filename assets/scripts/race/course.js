// The samples of one race, as app/views/race/track.py sends them.

const LANES = 2;

export class Course {
  received = 0;

  constructor(description) {
    const { length, trails } = Object.assign(this, description);
    this.laneSize = 1 + 3 * trails;
    this.sampleSize = LANES * this.laneSize;
    this.data = new Float32Array(length * this.sampleSize);
  }

  /** Ignores what belongs to another race, or would leave a gap. */
  take(floats) {
    if (floats?.[0] !== this.serial || floats[1] > this.received) return;
    this.data.set(floats.subarray(2), floats[1] * this.sampleSize);
    this.received = Math.max(this.received, floats[1] + (floats.length - 2) / this.sampleSize);
  }

  /** The root-mean-square distance from the start. Here and below, `sample` need not be whole. */
  distance(lane, sample) {
    return this.#value(lane * this.laneSize, sample);
  }

  position(lane, trail, sample) {
    return [0, 1, 2].map((c) => this.#value(this.column(lane, trail) + c, sample));
  }

  /** Where in a sample a trail's x is. */
  column(lane, trail) {
    return lane * this.laneSize + 1 + 3 * trail;
  }

  #value(column, sample) {
    const [before, after] = [Math.floor, Math.ceil].map((round) => this.data[round(sample) * this.sampleSize + column]);
    return before + (sample % 1) * (after - before);
  }
}

// Hands the 3D view and the race what app/publish/reels.py has recorded, as their servers would.

/** @typedef {Record<string, any>} Values */

const WAITING = "Loading the recording…";

/** One value for each frame. @param {any} column @returns {any[]} */
function rowsOf(column) {
  if (Array.isArray(column)) return column;
  const [low, high] = [new Uint8Array(column.low), new Uint8Array(column.high)];
  const width = low.length / column.rows;
  const sums = new Uint8Array(width);
  return Array.from({ length: column.rows }, (_, row) => {
    const bytes = new Uint8Array(2 * width);
    for (let i = 0, at = row * width; i < width; i++, at++) {
      bytes[2 * i] = low[at];
      bytes[2 * i + 1] = sums[i] += high[at];
    }
    return bytes.buffer;
  });
}

/** The needles' frames, over and over. */
export class Projector {
  /** @type {Values | null} */
  #reel = null;
  /** @type {Values[]} */
  #frames = [];
  /** @type {Values | null} */
  #clip = null;
  #at = 0; // the last frame that was sent
  #serial = 0;
  #run = 0;
  #wanted = false;
  #sought = NaN;

  /** @param {Values} reel */
  load(reel) {
    const columns = Object.entries(reel.columns).map(([name, column]) => ({ name, rows: rowsOf(column) }));
    this.#frames = columns[0].rows.map((_, i) => Object.fromEntries(columns.map(({ name, rows }) => [name, rows[i]])));
    this.#reel = reel;
    this.#run += 1;
    this.rewind();
  }

  /** The last picture stays, dimmed, until the next reel is there. */
  unload() {
    this.#reel = null;
  }

  /** @param {number} [frame] */
  rewind(frame = 0) {
    if (this.#reel) this.#send(frame % this.#frames.length, frame % this.#frames.length, {});
  }

  /** @param {Values} message */
  receive({ drawn, seek }) {
    if (drawn === this.#serial) this.#wanted = true;
    if (seek === undefined) return;
    // The view counts in time steps, and a frame is several.
    const onwards = seek === this.#sought + 1 && !this.#clip?.rate;
    this.rewind(onwards ? this.#at + 1 : Math.max(this.#frames.findIndex(({ step }) => step >= seek), 0));
    this.#sought = seek;
  }

  /** For the view, with the next clip if that is due. @param {string} speed @param {boolean} paused */
  values(speed, paused) {
    const [rates, last] = [this.#reel?.rates, this.#frames.length - 1];
    const rate = paused ? 0 : rates?.[speed];
    if (rate && this.#wanted && this.#at === last) this.rewind();
    else if (rate && this.#wanted) {
      const [follows, end] = [this.#frames[this.#at].step, Math.min(this.#at + (rate > rates.normal ? 2 : 1), last)];
      this.#send(this.#at + 1, end, { follows, rate, seconds: (this.#frames[end].step - follows) / rate });
    }
    return { clip: this.#clip, moving: Boolean(rate), speed, message: this.#reel ? "" : WAITING };
  }

  /** @param {number} first @param {number} last @param {Values} pace */
  #send(first, last, pace) {
    [this.#at, this.#wanted] = [last, false];
    this.#clip = { ...this.#reel?.shared, ...pace, serial: ++this.#serial, run: this.#run, frames: this.#frames.slice(first, last + 1) };
  }
}

/** A race's samples, all at once. */
export class RaceReel {
  #samples = new ArrayBuffer(0);
  #serial = 0;

  /** @param {Values} reel */
  load(reel) {
    const rows = rowsOf(reel.samples).map((row) => new Float32Array(row));
    const floats = new Float32Array(2 + rows.length * rows[0].length);
    floats[0] = ++this.#serial;
    for (const [index, row] of rows.entries()) floats.set(row, 2 + index * row.length);
    this.#samples = floats.buffer;
  }

  /** @param {Values} course */
  values(course) {
    return { course: { ...course, serial: this.#serial }, samples: this.#samples };
  }
}

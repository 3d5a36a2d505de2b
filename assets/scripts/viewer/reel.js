// The frames that are still to be played, and the place in them that is shown.

import { between, decode } from "needles/viewer/frame.js";
import { Playhead } from "needles/viewer/motion.js";

const MOST_CLIPS = 4; // fewer than needles/runs/playback.py can go back

export class Reel {
  serial = null; // of the newest clip
  #frames = []; // the first is the last that has been reached
  #head = new Playhead();

  /**
   * A clip that `follows` the last step here is played at `rate` steps a second, and the next is
   * due in `seconds`. One without a rate takes the place of all that is here.
   */
  take(clip) {
    const [frames, goesOn] = [decode(clip), clip.rate && clip.run === this.#frames[0]?.run];
    if (goesOn && clip.follows !== this.#frames.at(-1).step) return; // it was on its way during a cut
    if (!goesOn) [this.#frames, this.#head] = [[], new Playhead(frames[0].step)];
    this.#frames.push(...frames);
    this.serial = clip.serial;
  }

  get hasRoom() {
    return new Set(this.#frames.slice(1).map((frame) => frame.serial)).size < MOST_CLIPS;
  }

  /** Whether there was anywhere to go. */
  advance(seconds) {
    const [next, newest] = [this.#frames[1], this.#frames.at(-1)];
    if (!next) return false;
    this.#head.advance(seconds, newest.step, next.rate, newest.seconds);
    while (this.#frames[1]?.step <= this.#head.position) this.#frames.shift();
    return true;
  }

  /** Goes to the nearest frame, so that a still picture is always a real state. */
  rest() {
    const [from, to] = this.#frames;
    if (to && this.#head.position > (from.step + to.step) / 2) this.#frames.shift();
    if (from) this.#head = new Playhead(this.#frames[0].step);
  }

  /** Comes to rest and forgets all that is later. Returns the step. */
  cut() {
    this.rest();
    this.#frames.length = 1;
    return this.#head.position;
  }

  /** Across more time than `longestGlide`, the way from one frame to the next is anyone's guess. */
  picture(longestGlide) {
    const [[from, to], { position }] = [this.#frames, this.#head];
    const glides = to && position > from.step && (to.step - from.step) * from.dt <= longestGlide;
    return glides ? between(from, to, (position - from.step) / (to.step - from.step)) : from;
  }
}

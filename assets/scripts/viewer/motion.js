// Steady motion through what arrives in bursts, for the 3D view and the race.

const EASING_SECONDS = 0.12;
const ARRIVED = 0.01; // of a step or a sample
const LONGEST_STRIDE_SECONDS = 0.25; // a slower browser sees slow motion, not jumps
const SMOOTH_GAP_MS = 42; // every third refresh of a 60 Hz screen, which is enough without a GPU
const SHARE_OF_THREAD = { usually: 1 / 2, toStaySmooth: 3 / 4, whileSliding: 1 / 5 };
const SLIDING_MS = 300;

let slidAt = -Infinity;
addEventListener("input", () => (slidAt = performance.now()), true);

export class Playhead {
  #speed = 0;

  constructor(position = 0) {
    this.position = position;
  }

  /** Goes at `rate`, but brakes when what is left would not last `reserve` seconds. Never passes `end`. */
  advance(seconds, end, rate, reserve) {
    const wanted = Math.min(rate, (end - this.position) / reserve);
    this.#speed += (wanted - this.#speed) * (1 - Math.exp(-seconds / EASING_SECONDS));
    this.position += this.#speed * seconds;
    if (this.position > end - ARRIVED) this.position = end;
  }
}

/**
 * Returns a function that sets things going: `advance(seconds)` is then called for each picture,
 * until it returns false or the stages are out of sight. Drawing leaves the plots their time.
 */
export function animator(stages, advance) {
  let [request, last] = [null, null];
  const start = () => (request ??= requestAnimationFrame(tick));

  function tick(now) {
    request = null;
    const cost = stages.reduce((sum, stage) => sum + stage.cost, 0);
    const wanted = Math.min(stages[0].renderer.accelerated ? cost / SHARE_OF_THREAD.usually : Infinity, SMOOTH_GAP_MS);
    const gap = Math.max(wanted, cost / SHARE_OF_THREAD[now - slidAt < SLIDING_MS ? "whileSliding" : "toStaySmooth"]);
    if (last !== null && now - last < gap) return start();
    const seconds = Math.min((now - (last ?? now)) / 1000, LONGEST_STRIDE_SECONDS);
    last = stages.some((stage) => stage.inSight) && advance(seconds) ? now : null;
    if (last !== null) start();
  }
  return start;
}

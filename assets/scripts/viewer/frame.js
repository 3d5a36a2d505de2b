// Reads what app/viewer/encoding.py writes.

const HEADER = 7;

export function decode(bytes) {
  const raw = ArrayBuffer.isView(bytes) ? bytes.slice().buffer : bytes;
  if (!raw?.byteLength) return null;
  const floats = new Float32Array(raw);
  const [serial, run, time, box, count, tagged, trailCount] = floats;
  let offset = HEADER;
  const vectors = (n) => floats.subarray(offset, (offset += 3 * n));
  const [centres, axes, trail] = [vectors(count), vectors(count), vectors(trailCount)];
  return { serial, run, time, box, count, tagged, centres, axes, trail };
}

/** A coordinate's periodic image in [-box/2, box/2]. */
export function wrap(x, box) {
  return x - box * Math.round(x / box);
}

/** A picture between two frames of one run, which hides the gaps between their arrivals. */
export function between(from, to, share) {
  if (share >= 1 || from?.run !== to.run) return to;
  const centres = new Float32Array(to.centres.length);
  const axes = new Float32Array(to.axes.length);
  for (let i = 0; i < centres.length; i++) {
    const move = wrap(to.centres[i] - from.centres[i], to.box);
    centres[i] = wrap(from.centres[i] + share * move, to.box);
    axes[i] = from.axes[i] + share * (to.axes[i] - from.axes[i]);
  }
  return { ...to, centres, axes };
}

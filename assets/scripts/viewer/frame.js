// Reads what app/viewer/encoding.py writes.

const HEADER = 11;

/** The float32 values in a `param.Bytes`, or null if it is empty. */
export function floatsOf(bytes) {
  const raw = ArrayBuffer.isView(bytes) ? bytes.slice().buffer : bytes;
  return raw?.byteLength ? new Float32Array(raw) : null;
}

export function decode(bytes) {
  const floats = floatsOf(bytes);
  if (!floats) return null;
  const [serial, run, time, dt, box, tagged, count, trail, recent, contacts, partners] = floats;
  let offset = HEADER;
  const take = (n) => floats.subarray(offset, (offset += n));
  const rows = (n, width) => Array.from({ length: n }, () => [...take(width)]);
  return {
    serial, run, time, dt, box, count, tagged,
    tube: take(6), // origin and axis
    centres: take(3 * count),
    axes: take(3 * count),
    trail: take(3 * trail),
    // These, and the tube's origin, are relative to the tagged needle's centre.
    recent: rows(recent, 3),
    contacts: rows(contacts, 4).map((row) => ({ point: row.slice(0, 3), stepsAgo: row[3] })),
    confining: new Map(rows(partners, 4).map((row) => [row[3], row.slice(0, 3)])),
  };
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

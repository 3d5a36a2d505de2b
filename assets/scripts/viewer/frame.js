// Reads what app/ui/viewer/encoding.py writes, and makes the pictures between two frames.

import { addScaled, mix, row, unit } from "needles/viewer/vector.js";

export function decode({ frames, ...clip }) {
  return frames.map(({ step, poses, around, bends, widest = 0 }) => {
    const [scaled, floats] = [new Float32Array(new Int16Array(poses)), new Float32Array(around)];
    const count = scaled.length / 6;
    for (let i = 0; i < scaled.length; i++) scaled[i] *= i < 3 * count ? clip.box / 2 ** 16 : 1 / (2 ** 15 - 1);
    let offset = 0;
    const take = (n) => [...floats.subarray(offset, (offset += n))];
    const rows = (n, width) => Array.from({ length: n }, () => take(width));
    const [trail, recent, contacts, partners, spine] = take(5);
    return {
      ...clip, step, count, widest,
      bends: bends ? Float32Array.from(new Int8Array(bends), (x) => (x * widest) / 127) : null,
      firstNeighbour: clip.movers < count ? clip.movers : 0, // swimmers in a frozen crowd never meet
      centres: scaled.subarray(0, 3 * count),
      axes: scaled.subarray(3 * count),
      // From here on, points are relative to the tagged needle's centre.
      tube: { origin: take(3), along: take(3) },
      trail: rows(trail, 3),
      recent: rows(recent, 3),
      contacts: rows(contacts, 4).map((row) => ({ point: row.slice(0, 3), stepsAgo: row[3] })),
      confining: new Map(rows(partners, 4).map((row) => [row[3], row.slice(0, 3)])),
      spine: rows(spine, 3),
    };
  });
}

/** Of the needles that the tagged one can meet. */
export function density({ count, firstNeighbour, box }) {
  return (count - firstNeighbour) / box ** 3;
}

/** A coordinate's periodic image in [-box/2, box/2]. */
export function wrap(x, box) {
  return x - box * Math.round(x / box);
}

/** Every needle `share` of the way to the next frame. What has happened so far is that of `from`. */
export function between(from, to, share) {
  const { box, tagged } = from;
  const [centres, axes] = [from.centres.slice(), from.axes.slice()];
  for (let at = 0; at < centres.length; at += 3) {
    let length2 = 0;
    for (let i = at; i < at + 3; i++) {
      centres[i] = wrap(centres[i] + share * wrap(to.centres[i] - centres[i], box), box);
      axes[i] += share * (to.axes[i] - axes[i]);
      length2 += axes[i] * axes[i];
    }
    for (let i = at, length = Math.sqrt(length2); i < at + 3; i++) axes[i] /= length;
  }
  const moved = addScaled(row(centres, tagged), row(from.centres, tagged), -1).map((x) => wrap(x, box));
  const leftBehind = (point) => addScaled(point, moved, -1);
  return {
    ...from, centres, axes,
    bends: from.bends && from.bends.map((x, i) => x + share * (to.bends[i] - x)),
    spine: from.spine.map((point, i) => mix(point, to.spine[i], share)),
    step: from.step + share * (to.step - from.step),
    tube: { origin: mix(from.tube.origin, to.tube.origin, share), along: unit(mix(from.tube.along, to.tube.along, share)) },
    trail: [...from.trail.map(leftBehind), [0, 0, 0]],
    recent: from.recent.map(leftBehind),
    contacts: from.contacts.map((contact) => ({ ...contact, point: leftBehind(contact.point) })),
  };
}

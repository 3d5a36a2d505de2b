// The shapes of needles, and of filaments that bend: chains of nodes from tail to head.

/** @typedef {number[]} Point */
/** @typedef {{ count: number, axes: Float32Array, bends: Float32Array | null }} Shapes */

/** @type {(frame: Shapes) => number} */
export function segmentsOf({ count, bends }) {
  return bends ? bends.length / (3 * count) - 1 : 1;
}

/**
 * Writes where a node is, seen from its filament's centre, into `point`.
 * @type {<T extends Point | Float64Array>(point: T, frame: Shapes, needle: number, node: number) => T}
 */
export function placeNode(point, frame, needle, node) {
  const [{ axes, bends }, segments] = [frame, segmentsOf(frame)];
  for (let c = 0; c < 3; c++) {
    const bend = bends ? bends[3 * (needle * (segments + 1) + node) + c] : 0;
    point[c] = axes[3 * needle + c] * (node / segments - 0.5) + bend;
  }
  return point;
}

/** @type {(frame: Shapes, needle: number) => Point[]} */
export function nodesOf(frame, needle) {
  return Array.from({ length: segmentsOf(frame) + 1 }, (_, node) => placeNode([0, 0, 0], frame, needle, node));
}

/**
 * The point at this `share` of the way along a chain, from 0 to 1.
 * @type {(nodes: Point[], share: number) => Point}
 */
export function pointAlong(nodes, share) {
  const place = Math.min(Math.max(share, 0), 1) * (nodes.length - 1);
  const node = Math.min(Math.floor(place), nodes.length - 2);
  return nodes[node].map((x, c) => x + (place - node) * (nodes[node + 1][c] - x));
}

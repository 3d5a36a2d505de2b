// The needles around the tagged one, in the frame of its tube: y runs along the tube, x and z across.

import { nodesOf } from "needles/viewer/bends.js";
import { wrap } from "needles/viewer/frame.js";
import { addScaled, cross, dot, mix, row, unit } from "needles/viewer/vector.js";

const STRAIGHT = [-0.5, 0.5].map((y) => [0, y, 0]);

/** `lastAcross` is the x direction of the picture before: keeping near it stops the view rolling. */
function tubeFrame(frame, lastAcross = [0.6, 0.48, 0.64]) {
  const { origin, along } = frame.tube;
  const across = unit(addScaled(lastAcross, along, -dot(lastAcross, along)));
  const basis = [across, along, cross(across, along)];
  const direction = (vector) => basis.map((axis) => dot(axis, vector));
  return { origin, along, across, direction, point: (point) => direction(addScaled(point, origin, -1)) };
}

/**
 * Every periodic image of a needle or segment that enters the cylinder of this radius and half-length, as
 * {needle, centre, axis, from, to, confining}. Its axis goes from end to end, and it is inside from `from` to `to`.
 */
function neighbours(frame, tube, radius, halfLength) {
  const { count, centres, axes, box, tagged } = frame;
  const [ox, oy, oz] = addScaled(row(centres, tagged), tube.origin, 1);
  const [ex, ey, ez] = tube.along;
  const wider = radius + Math.sqrt(3) * frame.widest;
  const [rx, ry, rz] = tube.along.map((x) => Math.abs(x) * halfLength + wider + 0.5);
  const lowest = (x, reach) => x - box * Math.floor((x + reach) / box);
  const found = [];
  for (let needle = frame.firstNeighbour; needle < count; needle++) {
    if (needle === tagged) continue;
    const at = 3 * needle;
    const qx = axes[at], qy = axes[at + 1], qz = axes[at + 2];
    const nx = ey * qz - ez * qy, ny = ez * qx - ex * qz, nz = ex * qy - ey * qx;
    const widest = wider * Math.sqrt(nx * nx + ny * ny + nz * nz);
    const x0 = lowest(wrap(centres[at] - ox, box), rx);
    const y0 = lowest(wrap(centres[at + 1] - oy, box), ry);
    const z0 = lowest(wrap(centres[at + 2] - oz, box), rz);
    for (let x = x0; x < rx; x += box) {
      for (let y = y0; y < ry; y += box) {
        for (let z = z0; z < rz; z += box) {
          // Most are ruled out by the distance between the two infinite lines.
          if (Math.abs(x * nx + y * ny + z * nz) > widest) continue;
          const image = frame.confining.get(needle);
          const confining = Boolean(image) && Math.hypot(...addScaled(image, [x, y, z], -1)) < box / 2;
          const nodes = nodesOf(frame, needle).map((node) => tube.direction(addScaled(node, [x, y, z], 1)));
          for (let node = 1; node < nodes.length; node++) {
            const [centre, axis] = [mix(nodes[node - 1], nodes[node], 0.5), addScaled(nodes[node], nodes[node - 1], -1)];
            const [from, to] = inside(centre, axis, radius, halfLength);
            if (from < to) found.push({ needle, centre, axis, from, to, confining });
          }
        }
      }
    }
  }
  return found;
}

function inside([x, y, z], [dx, dy, dz], radius, halfLength) {
  const sideways2 = dx * dx + dz * dz;
  const middle = -(x * dx + z * dz) / sideways2;
  const half = Math.sqrt(middle * middle - (x * x + z * z - radius * radius) / sideways2);
  const caps = [(-halfLength - y) / dy, (halfLength - y) / dy];
  return [Math.max(-0.5, middle - half, Math.min(...caps)), Math.min(0.5, middle + half, Math.max(...caps))];
}

/** All that the tube scene and the view down the axis show, within `radius` of the tube's axis. */
export function survey(frame, radius, halfLength, lastAcross) {
  const tube = tubeFrame(frame, lastAcross);
  return {
    across: tube.across,
    centre: tube.point([0, 0, 0]),
    axis: tube.direction(row(frame.axes, frame.tagged)),
    nodes: nodesOf(frame, frame.tagged).map(tube.point),
    spine: frame.spine.length ? frame.spine.map(tube.point) : STRAIGHT,
    others: neighbours(frame, tube, radius, halfLength),
    recent: frame.recent.map(tube.point),
    contacts: frame.contacts.map(({ point, stepsAgo }) => ({ point: tube.point(point), stepsAgo })),
  };
}

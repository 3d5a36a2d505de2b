// Turns a frame into strokes: the box, the needles, and the tagged needle with its trail.

import { nodesOf, placeNode, segmentsOf } from "needles/viewer/bends.js";
import { wrap } from "needles/viewer/frame.js";
import { addScaled, clamp, row } from "needles/viewer/vector.js";

// Seen from above, the nearest corner hangs low, so the box is lifted.
export const BOX_CAMERA = { yaw: 0.56, pitch: 0.33, lift: 0.08 };
export const RADIUS_PER_BOX = 0.82;

/** How much heavier the lines that matter are drawn in a large picture, as on a projector. */
export function penSize(pixels) {
  return clamp(pixels / 480, 1, 2);
}

// With this much fog, a stroke thins with distance just as the camera's perspective would have it.
export const TO_SCALE = 0.48;
const OUTLINED_FROM = 3; // pixels
// Swimmers in a frozen crowd ignore each other, and all of them would hide it.
export const SWIMMERS_FOR_ONE = 10;

/** `pixels` is the size of the picture, zoom included, and `scale` its pixels per length. */
export function composeBox(strokes, frame, colours, { pixels, scale }) {
  const thickness = frame.thickness * scale;
  addBox(strokes, frame.box, { colour: colours.edge, alpha: 0.55, width: 1, fog: 0.75 });
  addNeedles(strokes, frame, colours, pixels, thickness);
  strokes.sortByDepth({ roundEnds: thickness > OUTLINED_FROM });
  addTrail(strokes, frame, colours);
  // It is drawn whole and over the others, or the crowd would hide it.
  const tagged = nodesOf(frame, frame.tagged).map((node) => addScaled(node, row(frame.centres, frame.tagged), 1));
  addNeedleWithHead(strokes, tagged, colours, penSize(pixels), thickness);
}

function addBox(strokes, box, pen) {
  const h = box / 2;
  for (const a of [-h, h]) {
    for (const b of [-h, h]) {
      strokes.add(-h, a, b, h, a, b, pen);
      strokes.add(a, -h, b, a, h, b, pen);
      strokes.add(a, b, -h, a, b, h, pen);
    }
  }
}

function addNeedles(strokes, frame, colours, pixels, thickness) {
  const [{ count, swimmers, movers, centres, axes, box, tagged }, segments] = [frame, segmentsOf(frame)];
  const stride = movers < count ? SWIMMERS_FOR_ONE : 1;
  // The more needles, the finer the pen, so that one can still see into the box.
  const penFor = (needles) => Math.min(2.4, Math.max(0.35, (0.075 * pixels) / Math.sqrt((2 * needles) / box)));
  const look = (width) => (thickness > width ? { width: thickness, fog: TO_SCALE } : { width, fog: 1 });
  const swimming = { colour: [0, 0, 0], alpha: 1, ...look(penFor(swimmers / stride)), needle: 0 };
  const passive = { colour: colours.others, alpha: 1, ...look(penFor(count - swimmers + swimmers / stride)), needle: 0 };
  // Wide rods of one colour would merge, so the last pixel of their width is dark.
  const outline = thickness > OUTLINED_FROM && { colour: colours.stage, alpha: 1, ...look(0) };
  if (outline) swimming.width = passive.width = thickness - 1.2;
  const [start, step] = [new Float64Array(3), new Float64Array(3)];
  for (let i = 0; i < count; i++) {
    if (i === tagged || (i < swimmers && i % stride)) continue;
    const pen = i < swimmers ? swimming : passive;
    pen.needle = i < movers ? i : undefined;
    for (let c = 0; c < 3; c++) step[c] = axes[3 * i + c];
    colourByAxis(swimming.colour, step, colours.axes);
    for (let node = 0; node < segments; node++) {
      placeNode(start, frame, i, node);
      placeNode(step, frame, i, node + 1);
      for (let c = 0; c < 3; c++) {
        step[c] -= start[c];
        start[c] = wrap(centres[3 * i + c] + start[c], box);
      }
      if (outline) addPeriodic(strokes, start.slice(), step, box, outline);
      addPeriodic(strokes, start, step, box, pen);
    }
  }
}

function colourByAxis(colour, axis, [alongX, alongY, alongZ]) {
  // High powers keep most needles near one of the three hues, and few of them grey.
  const cube = (s) => s * s * s;
  const [x, y, z] = [cube(axis[0] * axis[0]), cube(axis[1] * axis[1]), cube(axis[2] * axis[2])];
  for (let c = 0; c < 3; c++) {
    colour[c] = (x * alongX[c] + y * alongY[c] + z * alongZ[c]) / (x + y + z);
  }
}

/** Draws `step` from `point`, in again at the opposite face wherever it leaves. Moves `point`. */
function addPeriodic(strokes, point, step, box, pen) {
  for (let left = 1; left > 0; ) {
    let share = left;
    let face = -1;
    for (let c = 0; c < 3; c++) {
      const toFace = step[c] ? ((Math.sign(step[c]) * box) / 2 - point[c]) / step[c] : Infinity;
      if (toFace < share) {
        share = toFace;
        face = c;
      }
    }
    const x = point[0], y = point[1], z = point[2];
    for (let c = 0; c < 3; c++) point[c] += share * step[c];
    strokes.add(x, y, z, point[0], point[1], point[2], pen);
    if (face < 0) return;
    point[face] *= -1;
    left -= share;
  }
}

function addTrail(strokes, { trail, centres, tagged, box }, colours) {
  const here = row(centres, tagged);
  const outline = { colour: colours.stage, width: 5, fog: 0 };
  const line = { colour: colours.trail, width: 1.8, fog: 0 };
  for (const [pen, strength] of [[outline, 0.45], [line, 1]]) {
    for (let i = 1; i < trail.length; i++) {
      const start = addScaled(trail[i - 1], here, 1).map((x) => wrap(x, box));
      pen.alpha = strength * (i / trail.length) ** 2;
      addPeriodic(strokes, start, addScaled(trail[i], trail[i - 1], -1), box, pen);
    }
  }
}

/** The tagged needle, with a bead at its head. `thickness` is its own, in pixels. */
export function addNeedleWithHead(strokes, nodes, colours, size, thickness) {
  const width = Math.max(3.2 * size, thickness);
  const head = nodes.at(-1);
  const chain = (pen) => nodes.slice(1).forEach((node, before) => strokes.add(...nodes[before], ...node, pen));
  const outline = { colour: colours.stage, alpha: 0.7, fog: 0 };
  const body = { colour: colours.tagged, alpha: 1, fog: 0 };
  chain({ ...outline, width: width + 4.8 * size });
  strokes.add(...head, ...head, { ...outline, width: 13 * size });
  chain({ ...body, width });
  if (width > 8 * size) strokes.add(...head, ...head, { ...outline, width: 13 * size });
  strokes.add(...head, ...head, { ...body, width: 8 * size });
}

// Turns one lane of a race into strokes: the trails so far, their heads, and the rings.

import { addScaled, mix } from "needles/viewer/vector.js";

const SHORTEST_PIECE = 2.5; // pixels
const RING_PIECES = 96;

export function composeLane(strokes, course, lane, sample, colours, camera, view) {
  const { data, sampleSize } = course;
  const shortest2 = (SHORTEST_PIECE / view.scale) ** 2;
  const width = Math.min(2, Math.max(1, view.pixels / 420));
  const heads = [];
  for (let trail = 0; trail < course.trails; trail++) {
    // Shades of one hue tell neighbouring trails apart.
    const colour = mix(colours.lanes[lane], colours.ink, 0.55 * ((trail * 0.618) % 1) ** 2);
    const pen = { colour, alpha: 1, width, fog: 0.35 };
    let x = 0, y = 0, z = 0;
    for (let i = 1, at = sampleSize + course.column(lane, trail); i <= sample; i++, at += sampleSize) {
      if ((data[at] - x) ** 2 + (data[at + 1] - y) ** 2 + (data[at + 2] - z) ** 2 < shortest2) continue;
      strokes.add(x, y, z, (x = data[at]), (y = data[at + 1]), (z = data[at + 2]), pen);
    }
    heads.push(course.position(lane, trail, sample));
    strokes.add(x, y, z, ...heads.at(-1), pen);
  }
  strokes.sortByDepth();

  colours.lanes.forEach((colour, ring) => {
    const pen = { colour: mix(colour, colours.ink, 0.3), alpha: ring === lane ? 0.9 : 0.6, width: ring === lane ? 1.5 : 1, fog: 0 };
    addRing(strokes, course.distance(ring, sample), camera.basis, pen, ring !== lane);
  });
  for (const head of heads) strokes.add(...head, ...head, { colour: colours.ink, alpha: 1, width: 3 * width, fog: 0.3 });
  strokes.add(0, 0, 0, 0, 0, 0, { colour: colours.stage, alpha: 1, width: 11, fog: 0 });
  strokes.add(0, 0, 0, 0, 0, 0, { colour: colours.ink, alpha: 1, width: 6, fog: 0 });
}

function addRing(strokes, radius, basis, pen, dashed) {
  const [right, up] = [basis.slice(0, 3).map((x) => radius * x), basis.slice(3, 6).map((x) => radius * x)];
  const point = (i) => {
    const angle = (2 * Math.PI * i) / RING_PIECES;
    return addScaled(right.map((x) => x * Math.cos(angle)), up, Math.sin(angle));
  };
  for (let i = 0; i < RING_PIECES; i += dashed ? 2 : 1) strokes.add(...point(i), ...point(i + 1), pen);
}

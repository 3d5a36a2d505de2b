// Turns a survey of the tagged needle's neighbourhood into strokes, magnified sideways.

import { pointAlong } from "needles/viewer/bends.js";
import { addNeedleWithHead, penSize } from "needles/viewer/box.js";
import { density } from "needles/viewer/frame.js";
import { addScaled, clamp, cross, dot } from "needles/viewer/vector.js";

export const TUBE_CAMERA = { yaw: 0.42, pitch: 0.24, aspect: 1.5 };
// The cylinder that is shown, as it appears after magnification, and the camera's sphere.
export const SHOWN = { radius: 0.36, halfLength: 0.72, sphere: 0.5 };
const STAVES = 40;
const HOOPS = 5;
const FLASH_STEPS = 6;
const WIDEST_BEND = 0.5; // of any filament in the box, magnified; most then stay within what is shown

/** A power of two that makes the tube about a tenth as wide as it is long; or 1, to show a thickness. */
export function suitableMagnification(frame) {
  const wanted = Math.min(density(frame) / 64, WIDEST_BEND / frame.widest);
  return frame.thickness >= 0.01 ? 1 : 2 ** clamp(Math.round(Math.log2(wanted)), 0, 5);
}

/** From 1 for a collision in the last step, to 0 for one that is no longer shown. */
export function flash({ stepsAgo }) {
  return clamp(1 - stepsAgo / FLASH_STEPS, 0, 1);
}

export function composeTube(strokes, survey, { diameter, magnification, thickness, calm }, colours, view) {
  const stretch = ([x, y, z]) => [magnification * x, y, magnification * z];
  const [nodes, axis] = [survey.nodes.map(stretch), stretch(survey.axis)];
  const ends = (other) => [other.from, other.to].flatMap((s) => stretch(addScaled(other.centre, other.axis, s)));
  const size = penSize(view.pixels);
  // Stretched, a rod would have no round section, so only its axis is drawn.
  const body = magnification === 1 ? thickness * view.scale : 0;

  const faded = survey.others.filter((other) => !other.confining);
  const alpha = clamp(3.2 / Math.sqrt(faded.length), 0.1, 0.4);
  for (const other of faded) {
    strokes.add(...ends(other), { colour: colours.edge, alpha, width: 1, fog: 0.6, needle: other.needle });
  }
  strokes.sortByDepth();
  if (diameter) addTube(strokes, survey.spine.map(stretch), (magnification * diameter) / 2, colours.tube, view.scale);

  // Whether a neighbour passes in front of the needle or behind it is what makes the cage legible.
  const inFront = (other) => {
    const normal = cross(axis, stretch(other.axis));
    const centre = pointAlong(nodes, ends(other)[1] / 2 + ends(other)[4] / 2 + 0.5);
    const side = (point) => dot(addScaled(point, centre, -1), normal);
    return side(stretch(other.centre)) * side(view.eye) > 0;
  };
  const confining = survey.others.filter((other) => other.confining);
  const pen = { colour: colours.confining, alpha: 1, width: Math.max(2 * size, body), fog: 0.3 };
  for (const other of confining.filter((other) => !inFront(other))) {
    strokes.add(...ends(other), { ...pen, needle: other.needle });
  }
  addNeedleWithHead(strokes, nodes, colours, 1.4 * size, body);
  for (const other of confining.filter(inFront)) {
    strokes.add(...ends(other), { colour: colours.stage, alpha: 0.6, width: pen.width + 2.5 * size, fog: 0.3 });
    strokes.add(...ends(other), { ...pen, needle: other.needle });
  }

  for (const contact of survey.contacts.filter(flash)) {
    const [point, strength] = [stretch(contact.point), calm ? 0 : flash(contact)];
    const dab = (width, alpha) =>
      strokes.add(...point, ...point, { colour: colours.contact, alpha, width: width * size, fog: 0 });
    dab(22 * strength, 0.14 * strength);
    dab(13 * strength, 0.3 * strength);
    dab(4 + 3 * strength, calm ? 1 : 0.4 + 0.6 * strength);
  }
}

/** Faint staves crowd together at the outline, which makes them look like glass. */
function addTube(strokes, spine, radius, colour, scale) {
  const around = (i) => [Math.cos((2 * Math.PI * i) / STAVES), 0, Math.sin((2 * Math.PI * i) / STAVES)];
  const onWall = (point, i) => addScaled(point, around(i), radius);
  const stave = { colour, alpha: 0.06, width: Math.max(1, (12 * radius * scale) / STAVES), fog: 0 };
  const hoop = { colour, alpha: 0.55, width: 1, fog: 0 };
  for (let i = 0; i < STAVES; i++) {
    spine.slice(1).forEach((point, before) => strokes.add(...onWall(spine[before], i), ...onWall(point, i), stave));
    for (let h = 0; h < HOOPS; h++) {
      const middle = pointAlong(spine, h / (HOOPS - 1));
      strokes.add(...onWall(middle, i), ...onWall(middle, i + 1), h % (HOOPS - 1) ? { ...hoop, alpha: 0.2 } : hoop);
    }
  }
}

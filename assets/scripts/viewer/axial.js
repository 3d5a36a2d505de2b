// The view down the tagged needle, as SVG. The needle is a point, and those that cross it are lines.

import { pointAlong } from "needles/viewer/bends.js";
import { density } from "needles/viewer/frame.js";
import { flash } from "needles/viewer/tube.js";
import { addScaled, clamp, dot } from "needles/viewer/vector.js";

/** Half the width of the view, in L: about two tube diameters, at any density. */
export function axialRadius(frame) {
  return Math.min(0.3, 10 / density(frame)) + frame.thickness;
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `length`. */
export function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return Number((power * [5, 2, 1].find((digit) => digit * power <= length * 1.001)).toPrecision(1));
}

/** `point`, moved as the filament at its level would be if it were pulled straight. */
function straightened({ nodes, centre, axis }, point) {
  const [tail, head, level] = [nodes[0], nodes.at(-1), point].map((one) => dot(addScaled(one, centre, -1), axis));
  const bend = addScaled(pointAlong(nodes, (level - tail) / (head - tail)), centre, -1);
  return addScaled(addScaled(point, bend, -1), axis, dot(bend, axis));
}

/** The part of `other` that is level with the needle, seen along the needle; or null. */
export function crossing(survey, other) {
  const { centre, axis } = survey;
  const [level, climb] = [dot(addScaled(other.centre, centre, -1), axis), dot(other.axis, axis)];
  const tips = [(-0.5 - level) / climb, (0.5 - level) / climb];
  const [from, to] = [Math.max(-0.5, Math.min(...tips)), Math.min(0.5, Math.max(...tips))];
  if (!(from < to)) return null;
  const across = addScaled(other.axis, axis, -climb);
  const nearest = clamp(dot(addScaled(centre, other.centre, -1), across) / dot(across, across), from, to);
  const passing = addScaled(other.centre, other.axis, nearest);
  const shifted = addScaled(straightened(survey, passing), other.axis, -nearest);
  return [from, to].map((s) => addScaled(addScaled(shifted, other.axis, s), axis, -level - s * climb));
}

/** Markup for a view box from -100 to 100. */
export function axialView(survey, radius, diameter, thickness, calm) {
  const body = (100 * thickness) / radius;
  const toScale = body > 1.1 ? ` style="stroke-width: ${body}"` : "";
  const xy = ([x, , z]) => [x, -z].map((length) => ((100 * length) / radius).toFixed(1));
  const disc = (kind, point, r, opacity = 1) => {
    const [x, y] = xy(point);
    return `<circle class="${kind}" cx="${x}" cy="${y}" r="${r}" opacity="${opacity}"/>`;
  };
  const lines = (confining) =>
    survey.others
      .filter((other) => other.confining === confining)
      .map((other) => crossing(survey, other))
      .filter(Boolean)
      .map(([from, to]) => `M${xy(from)}L${xy(to)}`)
      .join("");
  const { recent, centre, axis } = survey;
  const flatten = (point) => addScaled(point, axis, -dot(addScaled(point, centre, -1), axis));
  return [
    `<path class="other"${toScale} d="${lines(false)}"/>`,
    diameter ? disc("tube", [0, 0, 0], (50 * diameter) / radius) : "",
    `<path class="confining"${toScale} d="${lines(true)}"/>`,
    body > 11 ? disc("tagged", centre, body / 2) : "",
    ...recent.map((point, i) => disc("recent", point, 2, 0.25 + (0.75 * i) / recent.length)),
    ...survey.contacts.filter(flash).map((hit) => disc("contact", flatten(straightened(survey, hit.point)), 3.2, calm ? 1 : flash(hit))),
    body > 11 ? "" : disc("tagged", centre, 5.5),
  ].join("");
}

// The view down the tagged needle, as SVG. The needle is a point, and those that cross it are lines.

import { density } from "needles/viewer/frame.js";
import { flash } from "needles/viewer/tube.js";
import { addScaled, dot } from "needles/viewer/vector.js";

/** Half the width of the view, in L: about two tube diameters, at any density. */
export function axialRadius(frame) {
  return Math.min(0.3, 10 / density(frame)) + frame.thickness;
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `length`. */
export function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return Number((power * [5, 2, 1].find((digit) => digit * power <= length * 1.001)).toPrecision(1));
}

/** The part of `other` that is level with the needle, seen along the needle; or null. */
export function crossing({ centre, axis }, other) {
  const [level, climb] = [dot(addScaled(other.centre, centre, -1), axis), dot(other.axis, axis)];
  const tips = [(-0.5 - level) / climb, (0.5 - level) / climb];
  const [from, to] = [Math.max(-0.5, Math.min(...tips)), Math.min(0.5, Math.max(...tips))];
  if (!(from < to)) return null;
  return [from, to].map((s) => addScaled(addScaled(other.centre, other.axis, s), axis, -level - s * climb));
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
    ...survey.contacts.filter(flash).map((hit) => disc("contact", flatten(hit.point), 3.2, calm ? 1 : flash(hit))),
    body > 11 ? "" : disc("tagged", centre, 5.5),
  ].join("");
}

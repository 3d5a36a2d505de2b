// The captions and controls of the race.

import { say } from "needles/ui/dom.js";
import { icon, iconButton } from "needles/ui/icons.js";
import { CAMERA_BUTTONS } from "needles/viewer/gestures.js";
import { HEIGHT, MARGIN, WIDTH } from "needles/viewer/slide.js";

export const LANES = ["dilute", "crowded"];
const CROWDED_FROM = 32;
const TIE = 1.1; // the noise of a few hundred needles is well inside this ratio

const lane = (name, index) => `
  <div class="lane ${name}">
    <canvas tabindex="0" role="img"
      aria-label="Trails of the ${["first", "second"][index]} lane’s swimmers in 3D. Arrow keys turn both lanes; plus and minus zoom."></canvas>
    <h3></h3>
    <p class="distance" title="The root-mean-square distance from the start, which is the radius of the solid ring."><b></b> from the start</p>
  </div>`;

export const MARKUP = `
  <div class="race-head"><h2>The race</h2><p class="standing"></p>${CAMERA_BUTTONS}</div>
  <p class="hint">Swimmers leave one point, on one clock and at one scale. The solid ring is their typical distance, and the dashed one that of the other lane.</p>
  <div class="lanes">${LANES.map(lane).join("")}<p class="viewer-message" role="status"></p></div>
  <div class="race-bar">
    <button class="icon-button" data-action="play"></button>${iconButton("reset", "Back to the start")}
    <input type="range" step="1" aria-label="Time in the race" title="Go back and forth in what has been simulated.">
    <p class="clock"></p>
  </div>`;

const figure = (x) => (x >= 100 ? x.toFixed(0) : x.toPrecision(2 + (x >= 10)));

export function describe(root, course, sample, playing) {
  const set = (selector, html) => say(root.querySelector(selector), html);
  const distances = LANES.map((name, lane) => {
    const distance = course.distance(lane, sample);
    const [heading, details] = course.names[lane];
    set(`.${name} h3`, `${heading} <span class="density">${details}</span>`);
    set(`.${name} .distance b`, `${distance ? figure(distance) : 0} <i>L</i>`);
    return distance;
  });
  const time = (sample * course.interval).toFixed(1);
  const waiting = !playing && !sample && course.received < course.length;
  const progress = `Simulating: ${Math.round((100 * course.received) / course.length)}%`;
  set(".standing", waiting ? progress : verdict(distances[1] / distances[0], course));
  set(".clock", `<i>t</i> = ${time} <i>τ</i><sub>rot</sub><sup>0</sup>`);

  const [slider, play] = ["input", "[data-action=play]"].map((selector) => root.querySelector(selector));
  const last = course.length - 1;
  Object.assign(slider, { max: last, value: sample, ariaValueText: time });
  slider.style.setProperty("--filled", sample / last);
  slider.style.setProperty("--simulated", course.received / course.length);
  say(play, icon(playing ? "pause" : "play"));
  play.ariaLabel = play.title = playing ? "Pause the race" : sample === last ? "Play the race again" : "Play the race";
}

export function composeSlide(slide, find, caption, stages) {
  for (const [lane, name] of LANES.entries()) {
    slide.stage(stages[lane], (lane * WIDTH) / 2, 72, WIDTH / 2, HEIGHT - 156);
    slide.write(find(`.${name} h3`), ((lane + 0.5) * WIDTH) / 2, HEIGHT - 58, 24, 0.5);
    slide.write(find(`.${name} .distance`), ((lane + 0.5) * WIDTH) / 2, HEIGHT - 28, 20, 0.5);
  }
  slide.write(caption, MARGIN, 54, 20);
  slide.write(find(".standing"), WIDTH / 2, 54, 26, 0.5);
  slide.write(find(".clock"), WIDTH - 160, 54, 20);
}

function verdict(ratio, { density, rival, thick }) {
  const [first, second] = rival === "dilute" ? ["dilute needles", "crowded swimmers"] : ["first lane’s swimmers", "second lane’s swimmers"];
  if (rival === "dilute" && !thick && density < CROWDED_FROM) return `<i>n</i>* = ${density} is hardly a crowd. Try 256.`;
  if (ratio > TIE) return `The ${second} are <b>${ratio.toFixed(1)}×</b> as far from the start.`;
  if (ratio < 1 / TIE) return `The ${first} are <b class="dilute">${(1 / ratio).toFixed(1)}×</b> as far from the start.`;
  return ratio ? "Neck and neck so far." : "Who gets further?";
}

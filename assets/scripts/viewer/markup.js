// The captions and controls of the 3D view.

import { say } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";
import { CAMERA_BUTTONS } from "needles/viewer/gestures.js";
import { HEIGHT, MARGIN, WIDTH } from "needles/viewer/slide.js";
import { SWIMMERS_FOR_ONE } from "needles/viewer/box.js";

const SPEEDS = {
  step: ["Step", "Stop the picture. Press again to move on by one time step."],
  slow: ["Slow", "An eighth of the normal pace."],
  normal: ["Normal", "A swimmer takes a few seconds to pass its own length."],
  fast: ["Fast", "Three times the normal pace."],
  full: ["Full", "As fast as the server can simulate."],
};
const SCENES = {
  box: ["Box", "The whole periodic box."],
  tube: ["Tube", "Follow the tagged needle, and see what confines it."],
};
const MAGNIFICATIONS = [1, 2, 4, 8, 16, 32, 64];

const segments = (name, label, options) => `
  <div class="segments" role="group" aria-label="${label}">${Object.entries(options)
    .map(([value, [text, hint]]) => `<button data-${name}="${value}" title="${hint}">${text}</button>`)
    .join("")}</div>`;

export const MARKUP = `
  <div class="viewer-picture">
    <div class="viewer-title"><h2></h2><p class="facts"></p><p class="clock"></p></div>
    <canvas tabindex="0" role="img" aria-label="The needles in 3D. Arrow keys turn them, plus and minus zoom,
      Enter tags the needle in the middle, and the square brackets tag the previous and the next."></canvas>
    <p class="viewer-message" role="status"></p>
    ${CAMERA_BUTTONS}
    <div class="viewer-key in-box">
      <p><span class="key tagged"></span>tagged needle</p>
      <p><span class="key trail"></span>its trail</p>
      <p class="directions">along
        <span class="key x"></span><i>x</i> <span class="key y"></span><i>y</i> <span class="key z"></span><i>z</i>
      </p>
      <p class="others"></p>
    </div>
    <p class="viewer-help in-box">Drag to turn, click a needle to tag it</p>
    <figure class="axial in-tube" title="Seen along the needle, it is a point and the needles that cross it are lines.">
      <figcaption>Down the axis</figcaption>
      <svg viewBox="-100 -100 200 200" role="img"
        aria-label="The view down the tagged needle, with the needles that cross it and its recent positions"></svg>
      <p class="ruler"></p>
    </figure>
    <div class="viewer-key in-tube">
      <p title="The typical sideways excursion measured in this run, drawn around the needle’s mean position. It is not a wall.">
        <span class="key tube"></span><span class="diameter"></span></p>
      <p class="confiners"><span class="key confining"></span><span></span></p>
      <p title="Where the tagged needle hit another in its last few moves."><span class="key dots contact"></span>collisions</p>
      <p title="Where its centre was after each recent step, in the view down the axis."><span class="key dots trail"></span>recent positions</p>
    </div>
  </div>
  <div class="viewer-bar">
    ${segments("scene", "Scene", SCENES)}
    <label class="magnification in-tube" title="Stretches the picture across the tube, and not along it.">Sideways
      <select aria-label="Sideways magnification">${MAGNIFICATIONS.map((m) => `<option value="${m}">×${m}</option>`).join("")}</select>
    </label>
    <div class="tagging" role="group" aria-label="Tagged needle">
      ${iconButton("minus", "Tag the previous needle", "previous")}
      <span class="tag" role="status"></span>
      ${iconButton("plus", "Tag the next needle", "next")}
    </div>
    ${segments("speed", "Playback speed", SPEEDS)}
    <p class="hint">Box shows every needle. Tube follows the tagged one among those that it keeps hitting, and Sideways
      stretches that picture across the needle. The playback speed changes only what is shown.</p>
  </div>`;

export function describe(root, model, frame, magnification) {
  const set = (selector, html) => say(root.querySelector(selector), html);
  const { count, swimmers, movers, thickness, box, step, dt, tagged, confining } = frame;
  const stretched = magnification > 1 ? `Magnified <b>${magnification}×</b> sideways${thickness ? ", axes only" : ""}` : "True to scale";
  const others = `<span class="key other"></span>${(count - swimmers).toLocaleString("en")} ${movers < count ? `frozen; 1 swimmer in ${SWIMMERS_FOR_ONE} is drawn` : "passive"}`;
  set(".others", swimmers < count ? others : "");
  const crowd = `${count.toLocaleString("en")} in a periodic box <br>of side ${Number(box.toPrecision(3))} <i>L</i>`;
  const digits = model.speed === "step" || model.speed === "slow" ? Math.ceil(-Math.log10(dt) - 1e-3) + 1 : 3;
  set(".facts", model.scene === "tube" ? stretched : crowd);
  set(".clock", `<i>t</i> = ${(step * dt).toFixed(digits)} <i>τ</i><sub>rot</sub><sup>0</sup>`);
  set(".tag", `Needle ${tagged + 1}${tagged < swimmers ? "" : ", passive"}`);
  set(".axial figcaption", frame.bends ? "Down the axis, straightened" : "Down the axis");
  set(".confiners :last-child", `${confining.size} confining`);
}

export function describeTube(root, { diameter, diameter_missing: missing, recent_steps: steps }) {
  const label = root.querySelector(".diameter");
  if (diameter) label.innerHTML = `tube, measured <i>d</i> = ${diameter.toPrecision(2)} <i>L</i>`;
  else label.textContent = missing.startsWith("no tube") ? missing : missing.endsWith("does not apply") ? "no tube in this crowd" : "tube: not measured yet";
  root.querySelector(".confiners").title =
    `The needles that the tagged one hit in its last ${steps} steps, and that still cross it. The others are faded.`;
}

export function composeSlide(slide, find, { scene, caption }, stage) {
  const [radius, bottom] = [170, HEIGHT - MARGIN];
  const [x, y] = [WIDTH - MARGIN - radius, HEIGHT / 2];
  slide.stage(stage, 0, 0, scene === "tube" ? x - radius - MARGIN : WIDTH, HEIGHT);
  slide.write(find("h2"), MARGIN, 58, 28);
  slide.write(caption, MARGIN, 92, 20);
  slide.write(find(".clock"), MARGIN, 122, 20);
  slide.write(find(".facts"), WIDTH - MARGIN, 54, 16, 1);
  if (scene !== "tube") {
    return [...find(".viewer-key.in-box").children].forEach((key, line) => slide.write(key, MARGIN, bottom + 26 * (line - 3), 16));
  }
  slide.write(find(".viewer-key.in-tube"), MARGIN, bottom, 18);
  slide.write(find("figcaption"), x, y - radius - 18, 20, 0.5);
  slide.porthole(find(".axial svg"), x, y, radius);
  slide.write(find(".ruler"), x + 6, y + radius + 30, 18);
  const ruler = (2 * radius * parseFloat(find(".ruler span")?.style.width)) / 100;
  slide.context.fillRect(x - ruler, y + radius + 23, ruler, 2);
}

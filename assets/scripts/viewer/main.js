// The 3D view: plays the server's clips, and asks for another whenever it has room for one.

import { follow, mount, reducedMotion, say } from "needles/ui/dom.js";
import { enlargeButton } from "needles/ui/enlarge.js";
import { axialRadius, axialView, roundLength } from "needles/viewer/axial.js";
import { BOX_CAMERA, composeBox, RADIUS_PER_BOX } from "needles/viewer/box.js";
import { Camera } from "needles/viewer/camera.js";
import { attachGestures, bindActions, cameraActions } from "needles/viewer/gestures.js";
import { composeSlide, describe, describeTube, MARKUP } from "needles/viewer/markup.js";
import { animator } from "needles/viewer/motion.js";
import { survey } from "needles/viewer/neighbourhood.js";
import { Recorder } from "needles/viewer/recorder.js";
import { Reel } from "needles/viewer/reel.js";
import { rgb, Stage } from "needles/viewer/stage.js";
import { composeTube, SHOWN, suitableMagnification, TUBE_CAMERA } from "needles/viewer/tube.js";

function readColours() {
  const named = ["stage", "tagged", "trail", "tube", "confining", "contact"].map((name) => [name, rgb(name)]);
  const axes = ["x", "y", "z"].map((axis) => rgb(`needle-${axis}`));
  return { ...Object.fromEntries(named), edge: rgb("stage-ink-soft"), others: rgb("needle-other"), axes };
}

export function render(model) {
  const root = mount(model, "section", "viewer", MARKUP);
  root.ariaLabel = "The needles";
  const find = (selector) => root.querySelector(selector);
  find(".viewer-buttons").append(enlargeButton(root));
  const [colours, camera, magnifier] = [readColours(), new Camera(BOX_CAMERA), find("select")];
  const inTube = () => model.scene === "tube";
  const reel = new Reel();
  let [shown, nearby, acknowledged] = [null, null, null];
  let sought = null; // {seek, tag}: what was last asked for, until the picture moves on

  function paint(strokes, view) {
    if (!shown) return;
    if (!inTube()) return composeBox(strokes, shown, colours, view);
    const [magnification, calm] = [Number(magnifier.value), reducedMotion.matches];
    nearby = survey(shown, SHOWN.radius / magnification, SHOWN.halfLength, nearby?.across);
    composeTube(strokes, nearby, { diameter: model.diameter, magnification, thickness: shown.thickness, calm }, colours, view);
  }

  function drawn() {
    if (!shown) return;
    if (inTube()) drawAxialView(root, shown, nearby.across, model.diameter);
    describe(root, model, shown, Number(magnifier.value));
    recorder.film();
    animate();
    if (acknowledged === reel.serial || !reel.hasRoom) return;
    acknowledged = root.dataset.frame = reel.serial;
    model.send({ drawn: reel.serial });
  }

  const stage = new Stage(find("canvas"), camera, paint, drawn);
  const recorder = new Recorder(root, model, stage, (slide) => composeSlide(slide, find, model, stage));
  function show() {
    shown = reel.picture(model.longest_glide);
    camera.radius = inTube() ? SHOWN.sphere : RADIUS_PER_BOX * (shown?.box ?? 1);
    stage.redraw();
  }
  const animate = animator([stage], (seconds) => {
    if (!model.moving || !reel.advance(seconds)) return false;
    sought = null;
    show();
    return true;
  });

  /** The server is ahead by what is still to be played, so it is told where the picture is. */
  function seek(steps, needle) {
    if (!shown || needle === null) return;
    sought = { seek: (sought?.seek ?? reel.cut()) + steps, tag: needle ?? sought?.tag ?? shown.tagged };
    model.send({ run: shown.run, ...sought });
  }

  follow(model, "clip", (clip) => {
    if (!clip) return;
    reel.take(clip);
    if (clip.run !== shown?.run) [magnifier.value, sought] = [suitableMagnification(reel.picture()), null];
    else if (clip.rate) return animate();
    show();
  });
  model.on("moving", () => {
    reel.rest();
    show();
  });
  follow(model, "message", (message) => {
    find(".viewer-message").textContent = message;
    root.dataset.waiting = Boolean(message);
  });
  follow(model, "scene", (scene) => {
    root.dataset.showing = scene;
    find("h2").textContent = inTube() ? "The tube" : "The needles";
    camera.settle(inTube() ? TUBE_CAMERA : BOX_CAMERA);
    show();
  });
  follow(model, ["diameter", "diameter_missing", "speed"], () => {
    describeTube(root, model);
    stage.redraw();
  });
  for (const name of ["scene", "speed"]) {
    for (const button of root.querySelectorAll(`[data-${name}]`)) {
      const choice = button.dataset[name];
      button.onclick = () => {
        if (choice === "step" && model.speed === "step") return seek(1);
        model.send({ [name]: choice });
        if (name === "speed" && choice !== model.speed) seek(0);
      };
      follow(model, name, (chosen) => (button.ariaPressed = chosen === choice));
    }
  }
  magnifier.onchange = stage.redraw;

  const tag = (needle) => seek(0, needle);
  const tagAlong = (by) => shown && tag(((sought?.tag ?? shown.tagged) + by + shown.movers) % shown.movers);
  const actions = { ...cameraActions(camera), previous: () => tagAlong(-1), next: () => tagAlong(1) };
  bindActions(root, actions, stage.redraw);
  attachGestures(stage.canvas, camera, stage.redraw, {
    onTap: (x, y, reach) => tag(stage.pick(x, y, reach)),
    keys: { "[": actions.previous, "]": actions.next, Enter: () => tag(stage.pick(0, 0, Infinity)) },
  });

  if (reducedMotion.matches) model.send("reduced motion");
  model.on("remove", () => stage.dispose());
  return root;
}

function drawAxialView(root, frame, across, diameter) {
  const radius = axialRadius(frame);
  // Wider than the view, because the needle is tilted against the tube that the search follows.
  const nearby = survey(frame, 2.5 * radius + frame.widest, 0.55, across);
  root.querySelector(".axial svg").innerHTML = axialView(nearby, radius, diameter, frame.thickness, reducedMotion.matches);
  const length = roundLength(radius);
  say(root.querySelector(".ruler"), `<span style="width: ${(50 * length) / radius}%"></span>${length} <i>L</i>`);
}

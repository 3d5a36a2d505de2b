// The 3D view: takes frames from the server, and asks for the next once it has drawn the last.

import { follow, mount } from "needles/ui/dom.js";
import { enlargeButton } from "needles/ui/enlarge.js";
import { axialRadius, axialView, roundLength } from "needles/viewer/axial.js";
import { BOX_CAMERA, composeBox, RADIUS_PER_BOX } from "needles/viewer/box.js";
import { Camera } from "needles/viewer/camera.js";
import { between, decode } from "needles/viewer/frame.js";
import { attachGestures, bindActions, cameraActions } from "needles/viewer/gestures.js";
import { describe, describeTube, MARKUP, say } from "needles/viewer/markup.js";
import { survey } from "needles/viewer/neighbourhood.js";
import { reducedMotion, rgb, Stage } from "needles/viewer/stage.js";
import { composeTube, SHOWN, suitableMagnification, TUBE_CAMERA } from "needles/viewer/tube.js";

const LONGEST_GLIDE_MS = 300;

function readColours() {
  const named = ["stage", "tagged", "trail", "tube", "confining", "contact"].map((name) => [name, rgb(name)]);
  const axes = ["x", "y", "z"].map((axis) => rgb(`needle-${axis}`));
  return { ...Object.fromEntries(named), edge: rgb("stage-ink-soft"), axes };
}

export function render(context) {
  const { model } = context;
  const root = mount(context, "section", "viewer", MARKUP);
  root.ariaLabel = "The needles";
  const find = (selector) => root.querySelector(selector);
  find(".viewer-buttons").append(enlargeButton(root));
  const [colours, camera, magnifier] = [readColours(), new Camera(BOX_CAMERA), find("select")];
  const inTube = () => model.scene === "tube";
  let [previous, latest, shown, nearby] = [null, null, null, null];
  let [arrival, glide, acknowledged] = [0, 0, null];

  function paint(strokes, view) {
    if (!latest) return;
    const [magnification, calm] = [Number(magnifier.value), reducedMotion.matches];
    if (inTube()) {
      // No pictures in between: needles this close would seem to pass through each other.
      shown = latest;
      const radius = SHOWN.radius / magnification;
      nearby = survey(latest, radius, SHOWN.halfLength, nearby?.across);
      composeTube(strokes, nearby, { diameter: model.diameter, magnification, calm }, colours, view);
    } else {
      shown = between(previous, latest, glide && !calm ? (performance.now() - arrival) / glide : 1);
      composeBox(strokes, shown, colours, view.pixels);
    }
  }

  function drawn() {
    if (!latest) return;
    if (shown !== latest) stage.redraw();
    if (inTube()) drawAxialView(root, latest, nearby.across, model.diameter);
    describe(root, model, latest, Number(magnifier.value));
    if (acknowledged === latest.serial) return;
    acknowledged = root.dataset.frame = latest.serial;
    model.send_msg({ drawn: latest.serial });
  }

  const stage = new Stage(find("canvas"), camera, paint, drawn);
  const aim = () => {
    camera.radius = inTube() ? SHOWN.sphere : RADIUS_PER_BOX * (latest?.box ?? 1);
    stage.redraw();
  };

  follow(model, "frame", (bytes) => {
    const before = latest;
    [previous, latest] = [shown, decode(bytes)];
    if (latest && latest.run !== before?.run) magnifier.value = suitableMagnification(latest);
    const now = performance.now();
    // Without a GPU, pictures between the frames would take the CPU from everything else.
    glide = stage.renderer.accelerated ? Math.min(now - arrival, LONGEST_GLIDE_MS) : 0;
    arrival = now;
    aim();
  });
  follow(model, "message", (message) => {
    find(".viewer-message").textContent = message;
    root.dataset.waiting = Boolean(message);
  });
  follow(model, "scene", (scene) => {
    root.dataset.showing = scene;
    find("h2").textContent = inTube() ? "The tube" : "The needles";
    camera.settle(inTube() ? TUBE_CAMERA : BOX_CAMERA);
    aim();
  });
  for (const name of ["diameter", "diameter_missing", "speed"]) {
    follow(model, name, () => {
      describeTube(root, model);
      stage.redraw();
    });
  }
  for (const name of ["scene", "speed"]) {
    for (const button of root.querySelectorAll(`[data-${name}]`)) {
      button.onclick = () => model.send_msg({ [name]: button.dataset[name] });
      follow(model, name, (chosen) => (button.ariaPressed = chosen === button.dataset[name]));
    }
  }
  magnifier.onchange = stage.redraw;

  const tag = (needle) => needle !== null && model.send_msg({ tag: needle });
  const tagAlong = (by) => latest && tag((latest.tagged + by + latest.count) % latest.count);
  const actions = { ...cameraActions(camera), previous: () => tagAlong(-1), next: () => tagAlong(1) };
  bindActions(root, actions, stage.redraw);
  attachGestures(stage.canvas, camera, stage.redraw, {
    onTap: (x, y, reach) => tag(stage.pick(x, y, reach)),
    keys: { "[": actions.previous, "]": actions.next, Enter: () => tag(stage.pick(0, 0, Infinity)) },
  });

  if (reducedMotion.matches) model.send_msg("reduced motion");
  model.on("remove", () => stage.dispose());
  return root;
}

function drawAxialView(root, frame, across, diameter) {
  const radius = axialRadius(frame);
  // Wider than the view, because the needle is tilted against the tube that the search follows.
  const nearby = survey(frame, 2.5 * radius, 0.55, across);
  root.querySelector(".axial svg").innerHTML = axialView(nearby, radius, diameter, reducedMotion.matches);
  const length = roundLength(radius);
  say(root.querySelector(".ruler"), `<span style="width: ${(50 * length) / radius}%"></span>${length} <i>L</i>`);
}

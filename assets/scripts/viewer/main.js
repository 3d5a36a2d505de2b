// The 3D view: takes frames from the server, and asks for the next once it has drawn the last.

import { follow, mount } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";
import { between, decode } from "needles/viewer/frame.js";
import { ZOOM_STEP } from "needles/viewer/gestures.js";
import { compose, readColours } from "needles/viewer/scene.js";
import { Stage } from "needles/viewer/stage.js";

const MARKUP = `
  <canvas tabindex="0" role="img"
    aria-label="The needles in 3D. Arrow keys turn the box; plus and minus zoom."></canvas>
  <div class="viewer-title"><h2>The needles</h2><p class="facts"></p><p class="clock"></p></div>
  <p class="viewer-message" role="status"></p>
  <div class="viewer-key">
    <p><span class="key tagged"></span>tagged needle</p>
    <p><span class="key trail"></span>its trail</p>
    <p class="directions">along
      <span class="key x"></span><i>x</i> <span class="key y"></span><i>y</i> <span class="key z"></span><i>z</i>
    </p>
  </div>
  <p class="viewer-help">Drag to turn, scroll to zoom</p>
  <div class="viewer-buttons">
    ${iconButton("plus", "Zoom in")}${iconButton("minus", "Zoom out")}${iconButton("frame", "Reset the view")}
  </div>`;

const RADIUS_PER_BOX = 0.82;
const LONGEST_GLIDE_MS = 300;

export function render(context) {
  const { model } = context;
  const root = mount(context, "section", "viewer", MARKUP);
  const find = (selector) => root.querySelector(selector);
  const colours = readColours();
  let [previous, latest, shown] = [null, null, null];
  let [arrival, glide, acknowledged] = [0, 0, null];

  const stage = new Stage(find("canvas"), colours.stage, (strokes, pixels) => {
    if (!latest) return;
    const share = glide ? (performance.now() - arrival) / glide : 1;
    shown = between(previous, latest, share);
    compose(strokes, shown, colours, pixels);
    if (share < 1) stage.redraw();
    if (acknowledged === latest.serial) return;
    acknowledged = root.dataset.frame = latest.serial;
    describe(root, latest);
    model.send_msg({ drawn: latest.serial });
  });

  follow(model, "frame", (bytes) => {
    [previous, latest] = [shown, decode(bytes)];
    const now = performance.now();
    // Without a GPU, pictures between the frames would take the CPU from everything else.
    glide = stage.renderer?.accelerated ? Math.min(now - arrival, LONGEST_GLIDE_MS) : 0;
    arrival = now;
    if (latest) stage.camera.radius = RADIUS_PER_BOX * latest.box;
    stage.redraw();
  });
  follow(model, "message", (message) => {
    const missing = "This browser has no WebGL2, which the 3D view needs. The curves work without it.";
    find(".viewer-message").textContent = stage.renderer ? message : missing;
    root.dataset.waiting = Boolean(message);
  });

  const actions = {
    plus: () => stage.camera.zoomBy(ZOOM_STEP),
    minus: () => stage.camera.zoomBy(1 / ZOOM_STEP),
    frame: () => stage.camera.reset(),
  };
  for (const [name, act] of Object.entries(actions)) {
    find(`[data-action=${name}]`).onclick = () => {
      act();
      stage.redraw();
    };
  }
  model.on("remove", () => stage.dispose());
  return root;
}

function describe(root, { count, box, time }) {
  const side = Number(box.toPrecision(3));
  root.querySelector(".facts").innerHTML =
    `${count.toLocaleString("en")} in a periodic box <br>of side ${side} <i>L</i>`;
  root.querySelector(".clock").innerHTML =
    `<i>t</i> = ${time.toFixed(3)} <i>τ</i><sub>rot</sub><sup>0</sup>`;
}

// Moves the camera by mouse, touch and keyboard.

import { iconButton } from "needles/ui/icons.js";

const RADIANS_PER_PIXEL = 0.007;
const KEY_TURN = 0.12;
const ZOOM_STEP = 1.25;

const TAP_SLIP = 6; // pixels
const REACH = { mouse: 8, pen: 8, touch: 18 };

export const CAMERA_BUTTONS = `<div class="viewer-buttons">
  ${iconButton("plus", "Zoom in")}${iconButton("minus", "Zoom out")}${iconButton("frame", "Reset the view")}</div>`;

export function cameraActions(camera) {
  return { plus: () => camera.zoomBy(ZOOM_STEP), minus: () => camera.zoomBy(1 / ZOOM_STEP), frame: () => camera.reset() };
}

/** Gives each button with a `data-action` its function from `actions`. */
export function bindActions(root, actions, redraw) {
  for (const [name, act] of Object.entries(actions)) {
    root.querySelector(`[data-action=${name}]`).onclick = () => {
      act();
      redraw();
    };
  }
}

/** `onTap(x, y, reach)` gets pixels from the middle, with y up. `keys` adds to the camera's keys. */
export function attachGestures(canvas, camera, redraw, { onTap, keys: more } = {}) {
  const pointers = new Map();
  let tap = null;
  let grasped = false; // from a press until the pointer leaves; else the wheel scrolls the page

  canvas.onpointerleave = () => (grasped = false);
  canvas.onpointerdown = (event) => {
    grasped = true;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    tap = pointers.size === 1 && event.button === 0 ? event : null;
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId) || !tap) return;
    const { left, top, width, height } = canvas.getBoundingClientRect();
    onTap?.(tap.clientX - left - width / 2, top + height / 2 - tap.clientY, REACH[tap.pointerType] ?? REACH.mouse);
  };
  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    if (tap && Math.hypot(event.clientX - tap.clientX, event.clientY - tap.clientY) < TAP_SLIP) return;
    tap = null;
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    if (other) {
      const spread = (a) => Math.hypot(a.clientX - other.clientX, a.clientY - other.clientY) || 1;
      camera.zoomBy(spread(event) / spread(last));
    } else {
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      camera.orbit(-dx * RADIANS_PER_PIXEL, dy * RADIANS_PER_PIXEL);
    }
    redraw();
  };

  const onWheel = (event) => {
    // A pinch on a trackpad comes as the wheel with Ctrl.
    if (!grasped && !event.ctrlKey && !canvas.closest("[data-enlarged]")) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 30 * event.deltaY : event.deltaY;
    camera.zoomBy(Math.exp(-pixels / 700));
    redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  const { plus, minus, frame } = cameraActions(camera);
  const keys = {
    ArrowLeft: () => camera.orbit(KEY_TURN, 0),
    ArrowRight: () => camera.orbit(-KEY_TURN, 0),
    ArrowUp: () => camera.orbit(0, -KEY_TURN),
    ArrowDown: () => camera.orbit(0, KEY_TURN),
    "+": plus,
    "=": plus,
    "-": minus,
    0: frame,
    ...more,
  };
  canvas.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]();
    redraw();
  };
}

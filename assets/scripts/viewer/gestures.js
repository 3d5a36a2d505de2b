// Moves the camera by mouse, touch and keyboard.

const RADIANS_PER_PIXEL = 0.007;
const KEY_TURN = 0.12;
export const ZOOM_STEP = 1.25;

export function attachGestures(canvas, camera, redraw) {
  const pointers = new Map();

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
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
    event.preventDefault();
    const pixels = event.deltaMode ? 30 * event.deltaY : event.deltaY;
    camera.zoomBy(Math.exp(-pixels / 700));
    redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  const keys = {
    ArrowLeft: () => camera.orbit(KEY_TURN, 0),
    ArrowRight: () => camera.orbit(-KEY_TURN, 0),
    ArrowUp: () => camera.orbit(0, -KEY_TURN),
    ArrowDown: () => camera.orbit(0, KEY_TURN),
    "+": () => camera.zoomBy(ZOOM_STEP),
    "=": () => camera.zoomBy(ZOOM_STEP),
    "-": () => camera.zoomBy(1 / ZOOM_STEP),
    0: () => camera.reset(),
  };
  canvas.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    redraw();
  };
}

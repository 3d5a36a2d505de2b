// A canvas that draws its picture when asked, at most once per screen refresh and only in sight.

import { Camera } from "needles/viewer/camera.js";
import { attachGestures } from "needles/viewer/gestures.js";
import { createRenderer } from "needles/viewer/renderer.js";
import { Strokes } from "needles/viewer/strokes.js";

export class Stage {
  camera = new Camera();
  #strokes = new Strokes();
  #request = null;
  #inSight = true;

  /** `paint(strokes, pixels)` adds the picture's strokes. */
  constructor(canvas, fogColour, paint) {
    Object.assign(this, { canvas, paint });
    this.renderer = createRenderer(canvas, fogColour);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = createRenderer(canvas, fogColour);
      this.redraw();
    });
    attachGestures(canvas, this.camera, this.redraw);
    this.observers = [
      new ResizeObserver(this.redraw),
      new IntersectionObserver((entries) => {
        this.#inSight = entries.at(-1).isIntersecting;
        this.redraw();
      }),
    ];
    for (const observer of this.observers) observer.observe(canvas);
  }

  redraw = () => {
    this.#request ??= requestAnimationFrame(() => {
      this.#request = null;
      if (this.renderer && this.#inSight && this.canvas.clientWidth) this.#draw();
    });
  };

  dispose() {
    cancelAnimationFrame(this.#request);
    for (const observer of this.observers) observer.disconnect();
  }

  #draw() {
    const { canvas, camera } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const ratio = Math.min(devicePixelRatio, 2);
    const size = { width: Math.round(ratio * width), height: Math.round(ratio * height) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    this.#strokes.begin(camera.projector(width, height));
    this.paint(this.#strokes, Math.min(width, height) * Math.sqrt(camera.zoom));
    this.renderer.draw(this.#strokes, ratio);
  }
}

// A canvas that draws its picture when asked, at most once per screen refresh and only in sight.

import { token } from "needles/ui/dom.js";
import { Picker } from "needles/viewer/picker.js";
import { createRasteriser } from "needles/viewer/raster.js";
import { Strokes } from "needles/viewer/strokes.js";
import { createRenderer, hasGpu } from "needles/viewer/webgl.js";

/** A colour token as [r, g, b], from 0 to 1. */
export function rgb(name) {
  return [1, 3, 5].map((i) => parseInt(token(name).slice(i, i + 2), 16) / 255);
}

export class Stage {
  #strokes = new Strokes();
  #request = null;
  #understudy = null;
  inSight = true;
  cost = 0; // milliseconds that a picture has lately taken

  /**
   * `paint(strokes, view)` adds the picture's strokes, and `drawn()` is called once they are on the
   * canvas. `view` has the picture's size in `pixels`, its `scale` in pixels per length and the `eye`.
   */
  constructor(canvas, camera, paint, drawn = () => {}) {
    Object.assign(this, { canvas, camera, paint, drawn });
    const fog = rgb("stage");
    this.renderer = (hasGpu() && createRenderer(canvas, fog)) || createRasteriser(canvas, fog);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = createRenderer(canvas, fog);
      this.redraw();
    });
    this.observers = [
      new ResizeObserver(this.redraw),
      new IntersectionObserver((entries) => {
        this.inSight = entries.at(-1).isIntersecting;
        this.redraw();
      }),
    ];
    for (const observer of this.observers) observer.observe(canvas);
  }

  redraw = () => {
    this.#request ??= requestAnimationFrame(() => {
      this.#request = null;
      const { clientWidth: width, clientHeight: height } = this.canvas;
      if (!this.inSight || !width) return;
      const began = performance.now();
      this.#draw(width, height, devicePixelRatio);
      this.drawn();
      // One slow picture is more likely the browser's hiccup than the picture's cost.
      this.cost += 0.2 * (Math.min(performance.now() - began, 2 * this.cost + 10) - this.cost);
    });
  };

  /** The picture at another size, on a canvas that is not on the page. Use it at once. */
  photograph(width, height, ratio) {
    this.#understudy ??= new Stage(document.createElement("canvas"), this.camera, this.paint);
    this.#understudy.#draw(width, height, ratio);
    return this.#understudy.canvas;
  }

  #draw(width, height, wantedRatio) {
    const { canvas, renderer } = this;
    this.#compose(this.#strokes, width, height);
    const ratio = Math.min(wantedRatio, renderer.finestRatio(this.#strokes));
    [width, height] = [width, height].map((x) => Math.round(ratio * x) || 1);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    renderer.draw(this.#strokes, ratio);
  }

  /** The needle drawn within `reach` pixels of a point, given from the middle with y up; or null. */
  pick(x, y, reach) {
    const picker = new Picker(x, y, reach);
    this.#compose(picker, this.canvas.clientWidth, this.canvas.clientHeight);
    return picker.needle;
  }

  dispose() {
    cancelAnimationFrame(this.#request);
    this.inSight = false;
    for (const observer of this.observers) observer.disconnect();
  }

  #compose(strokes, width, height) {
    const { camera } = this;
    const pixels = Math.min(width, height) * Math.sqrt(camera.zoom);
    strokes.begin(camera.projector(width, height));
    this.paint(strokes, { pixels, scale: camera.scale(width, height), eye: camera.eye });
  }
}

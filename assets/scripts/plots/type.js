// The text of a Bokeh plot is drawn on a canvas, so large type and full screen do not reach it.

import { page } from "needles/ui/dom.js";

const SIZES = ["major_label_text_font_size", "axis_label_text_font_size", "text_font_size"];
const NORMAL_ROOT_PIXELS = 16;
const ENLARGED_FROM_PIXELS = 560;
const normalSizes = new WeakMap();
const factors = new WeakMap();

/** Brings the text of the plot in `root` into step with the page's. */
export function scaleType(plot, root) {
  const large = parseFloat(getComputedStyle(page).fontSize) / NORMAL_ROOT_PIXELS;
  const enlarged = root.closest("[data-enlarged]");
  const factor = Math.max(large, enlarged ? Math.min(innerWidth, innerHeight) / ENLARGED_FROM_PIXELS : 0);
  root.style.setProperty("--type", factor);
  if (factor === (factors.get(plot) ?? 1)) return;
  factors.set(plot, factor);
  for (const part of plot.references()) scale(part, factor);
}

function scale(part, factor) {
  if (!normalSizes.has(part)) {
    const sizes = SIZES.filter((name) => name in part.properties).map((name) => [name, part[name]]);
    normalSizes.set(part, sizes.filter(([, size]) => /px$/.test(size.value ?? size)));
  }
  for (const [name, size] of normalSizes.get(part)) {
    const value = `${factor * parseFloat(size.value ?? size)}px`;
    part[name] = size.value ? { ...size, value } : value;
  }
}

// The text of a Bokeh figure is drawn on a canvas, so large type and full screen do not reach it.

const SIZES = ["major_label_text_font_size", "axis_label_text_font_size", "text_font_size"];
const NORMAL_ROOT_PIXELS = 16;
const ENLARGED_FROM_PIXELS = 560;
const normalSizes = new WeakMap();

/** Keeps the text of the figures among a component's `objects` in step with the page's. */
export function scaleFigureType({ model, view }, root) {
  const figures = view.model.data.objects.filter((child) => child.x_range);
  if (!figures.length) return;
  const observer = new ResizeObserver(() => {
    const large = parseFloat(getComputedStyle(document.documentElement).fontSize) / NORMAL_ROOT_PIXELS;
    const enlarged = getComputedStyle(root).getPropertyValue("--enlarged");
    const factor = Math.max(large, enlarged ? Math.min(innerWidth, innerHeight) / ENLARGED_FROM_PIXELS : 0);
    for (const figure of figures) for (const part of figure.references()) scale(part, factor);
  });
  observer.observe(root);
  model.on("remove", () => observer.disconnect());
}

function scale(part, factor) {
  if (!normalSizes.has(part)) {
    const sizes = SIZES.filter((name) => name in part.properties).map((name) => [name, part[name]]);
    normalSizes.set(part, sizes.filter(([, size]) => /px$/.test(size.value ?? size)));
  }
  for (const [name, size] of normalSizes.get(part)) {
    const value = `${factor * parseFloat(size.value ?? size)}px`;
    part.setv({ [name]: size.value ? { ...size, value } : value }, { sync: false });
  }
}

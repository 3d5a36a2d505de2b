// Holds one Bokeh figure, and lets the keyboard do what a mouse does to it.

import { follow, mount } from "needles/ui/dom.js";
import { scaleFigureType } from "needles/ui/type.js";

const KEYS = "Plus and minus zoom, arrow keys move, 0 resets.";
// For each key: the factor on both spans, and the shift along x and along y as shares of them.
const MOVES = {
  "+": [0.7, 0, 0],
  "=": [0.7, 0, 0],
  "-": [1 / 0.7, 0, 0],
  ArrowLeft: [1, -0.15, 0],
  ArrowRight: [1, 0.15, 0],
  ArrowDown: [1, 0, -0.15],
  ArrowUp: [1, 0, 0.15],
};

export function render(context) {
  const { model, view } = context;
  const root = mount(context, "div", "plot-frame");
  Object.assign(root, { tabIndex: 0, role: "img" });
  follow(model, "label", (label) => (root.ariaLabel = `${label} ${KEYS}`));
  root.append(...model.get_child("objects"));

  root.onkeydown = (event) => {
    const [figure] = view.model.data.objects;
    if (!figure || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "0") return figure.reset.emit();
    if (!(event.key in MOVES)) return;
    event.preventDefault();
    const [factor, right, up] = MOVES[event.key];
    move(figure.x_range, figure.x_scale, factor, right);
    move(figure.y_range, figure.y_scale, factor, up);
  };
  scaleFigureType(context, root);
  return root;
}

function move(range, scale, factor, shift) {
  const [to, from] = scale.type === "LogScale" ? [Math.log, Math.exp] : [Number, Number];
  const span = to(range.end) - to(range.start);
  const middle = to(range.start) + (0.5 + shift) * span;
  range.setv({ start: from(middle - (factor * span) / 2), end: from(middle + (factor * span) / 2) });
}

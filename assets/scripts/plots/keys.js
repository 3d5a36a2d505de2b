// Lets the keyboard do to a plot what a mouse does.

export const KEYS = "Plus and minus zoom, arrow keys move, 0 resets.";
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

export function moveByKey(plot, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "0") return plot.reset.emit();
  if (!(event.key in MOVES)) return;
  event.preventDefault();
  const [factor, right, up] = MOVES[event.key];
  move(plot.x_range, plot.x_scale, factor, right);
  move(plot.y_range, plot.y_scale, factor, up);
}

function move(range, scale, factor, shift) {
  const [to, from] = scale.type === "LogScale" ? [Math.log, Math.exp] : [Number, Number];
  const span = to(range.end) - to(range.start);
  const middle = to(range.start) + (0.5 + shift) * span;
  range.setv({ start: from(middle - (factor * span) / 2), end: from(middle + (factor * span) / 2) });
}

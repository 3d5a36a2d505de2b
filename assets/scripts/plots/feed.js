// Fills the layers of app/ui/plots/pictures.py with what app/ui/plots/drawing.py has sent.

import { token } from "needles/ui/dom.js";

const DASHES = { solid: [], dashed: [5, 4], dotted: [2, 3], dashdot: [6, 3, 2, 3] };
const BACK_TO_FRONT = ["dashed", "solid", "dashdot", "dotted", "dots", "symbols"];
const GAP = 4; // pixels between a crossover's line and its text

const floats = (bytes) => new Float32Array(bytes);
const resolved = (colour) => colour.replace(/^var\(--(.*)\)$/, (_, name) => token(name));
const source = (plot, name) => plot.document.get_model_by_name(name);

function fill(plot, name, rows) {
  const layer = source(plot, name);
  if (!rows.length && !layer.get_length()) return;
  layer.data = Object.fromEntries(Object.keys(layer.data).map((column) => [column, rows.map((row) => row[column])]));
}

/** `before` is what the plot was last fed, or null. */
export function feed(plot, figure, before) {
  const [bands, lines, symbols, surface] = [[], [], [], token("surface")];
  // Of one mark, the first is in front.
  const traces = figure.traces.toReversed().sort((a, b) => BACK_TO_FRONT.indexOf(a.mark) - BACK_TO_FRONT.indexOf(b.mark));
  for (const trace of traces) {
    const [x, y, colour, label] = [floats(trace.x), floats(trace.y), resolved(trace.colour), trace.label];
    if (trace.mark in DASHES) {
      lines.push({ x, y, colour, label, dash: DASHES[trace.mark], width: trace.mark === "dashed" ? 1.3 : 1.8 });
      continue;
    }
    const [low, high] = [floats(trace.low), floats(trace.high)];
    const shown = [...y.keys()].filter((i) => Number.isFinite(y[i]));
    const look = { line: colour, fill: trace.hollow ? surface : colour, marker: trace.marker, size: trace.size, label };
    for (const i of shown) symbols.push({ x: x[i], y: y[i], text: trace.texts?.[i] ?? "", run: trace.runs?.[i] ?? "", ...look });
    if (trace.steps && shown.length) {
      const back = shown.toReversed();
      bands.push({ x: [...shown, ...back].map((i) => x[i]), y: [...shown.map((i) => high[i]), ...back.map((i) => low[i])], colour });
    } else if (shown.some((i) => high[i] > low[i])) {
      const bars = { x: shown.flatMap((i) => [x[i], x[i], NaN]), y: shown.flatMap((i) => [low[i], high[i], NaN]) };
      lines.push({ ...bars, colour, label: "", dash: [], width: 1.3 });
    }
  }
  const labels = figure.labels.map(([x, y, text, side]) => (
    { x, y, text, side, offset: GAP * side, align: ["right", "center", "left"][side + 1], style: side ? "normal" : "italic" }
  ));
  const layers = { bands, lines, symbols, labels, crossovers: labels.filter(({ side }) => side) };
  for (const [name, rows] of Object.entries(layers)) fill(plot, name, rows);
  plot.document.get_model_by_name("symbol hover").active = !figure.lag;

  for (const [name, range, [axis]] of [["x", plot.x_range, plot.below], ["y", plot.y_range, plot.left]]) {
    const [start, end] = figure[name].limits;
    // A visitor's zoom lasts until the figure itself needs another range.
    if (String([start, end]) !== String(before?.[name].limits)) range.setv({ start, end, reset_start: start, reset_end: end });
    axis.axis_label = " "; // which keeps its place
  }
}

function number(value, digits) {
  const [size, rounded] = [Math.abs(value), Number(value.toPrecision(digits))];
  return size && (size < 1e-3 || size >= 1e5) ? rounded.toExponential() : String(rounded);
}

/** `values` at `at`, between its neighbours in `x`; NaN beyond their ends. */
function between(x, values, at) {
  const next = x.findIndex((lag) => lag >= at);
  if (x[next] === at) return values[next];
  return next < 1 ? NaN : values[next - 1] + ((values[next] - values[next - 1]) * (at - x[next - 1])) / (x[next] - x[next - 1]);
}

/** Gives the hover every curve's value at each measured lag, and on beyond the last one. */
export function readOut(plot, figure) {
  if (!figure.lag) return fill(plot, "readout", []);
  const curves = figure.traces.filter(({ label }) => label).map((trace) => (
    { ...trace, x: floats(trace.x), y: floats(trace.y), high: trace.high && floats(trace.high) }
  ));
  const measured = curves.find(({ steps }) => steps);
  const longest = curves.reduce((a, b) => (b.x.at(-1) > a.x.at(-1) ? b : a)).x;
  const lags = [...(measured?.x ?? []), ...longest.filter((lag, i) => i % 3 === 0 && !(lag <= measured?.x.at(-1)))];
  const row = (colour, label, value) => `<span><span style="color: ${colour}">●</span> ${label}</span><span>${value}</span>`;
  const rows = lags.map((x) => {
    const values = curves.map((curve) => between(curve.x, curve.y, x));
    const cells = curves.map(({ colour, label, x: lags, high }, i) => {
      const error = high && between(lags, high, x) - values[i];
      return row(colour, label, Number.isFinite(values[i]) ? number(values[i], 4) + (error ? ` ± ${number(error, 2)}` : "") : "–");
    });
    const step = measured && floats(measured.steps)[measured.x.indexOf(x)];
    if (step) cells.push(row("transparent", "from time step d<i>t</i>", number(step, 4)));
    const grid = "display: grid; grid-template-columns: auto auto; align-items: baseline; column-gap: 12px";
    const text = `<div style="${grid}">${row("transparent", figure.lag, number(x, 4))}${cells.join("")}</div>`;
    return { x, y: values.find(Number.isFinite), text };
  });
  fill(plot, "readout", rows.filter(({ y }) => y !== undefined));
}

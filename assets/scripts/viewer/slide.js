// One picture of a video: stages and captions from the page, laid out afresh at 16:9.

import { token } from "needles/ui/dom.js";

export const [WIDTH, HEIGHT, MARGIN] = [1280, 720, 36];
const SCRIPTS = { SUB: 0.2, SUP: -0.4 }; // how far they are lowered, in em

export class Slide {
  canvas = document.createElement("canvas");

  /** `ratio` is the number of pixels for each unit of WIDTH and HEIGHT. */
  constructor(ratio) {
    Object.assign(this.canvas, { width: WIDTH * ratio, height: HEIGHT * ratio });
    this.context = this.canvas.getContext("2d", { alpha: false });
    this.context.scale((this.ratio = ratio), ratio);
  }

  clear() {
    this.context.fillStyle = token("stage");
    this.context.fillRect(0, 0, WIDTH, HEIGHT);
  }

  stage(stage, x, y, width, height) {
    this.context.drawImage(stage.photograph(width, height, this.ratio), x, y, width, height);
  }

  /** An element on one line, in its own type and colours, or plain text. `align` is 0, ½ or 1: left to right. */
  write(source, x, y, size, align = 0) {
    const { context } = this;
    const plain = { text: source, font: `${size}px ${token("font")}`, colour: token("stage-ink-soft"), drop: 0 };
    const runs = typeof source === "string" ? [plain] : [...runsOf(source, size)];
    const widths = runs.map(({ text, font }) => Object.assign(context, { font }).measureText(text).width);
    x -= align * widths.reduce((sum, width) => sum + width, 0);
    for (const [index, { text, font, colour, drop }] of runs.entries()) {
      Object.assign(context, { font, fillStyle: colour }).fillText(text, x, y + drop);
      x += widths[index];
    }
  }

  /** The circles and paths of a round SVG whose view box is from -100 to 100. */
  porthole(svg, x, y, radius) {
    const { context } = this;
    const circle = (cx, cy, r) => new Path2D(`M${cx - r} ${cy}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`);
    context.save();
    context.transform(radius / 100, 0, 0, radius / 100, x, y);
    Object.assign(context, { strokeStyle: getComputedStyle(svg).borderColor, lineWidth: 1 }).stroke(circle(0, 0, 100));
    context.clip(circle(0, 0, 100));
    for (const shape of svg.children) {
      const [style, d] = [getComputedStyle(shape), shape.getAttribute("d")];
      const path = d === null ? circle(...["cx", "cy", "r"].map((name) => Number(shape.getAttribute(name)))) : new Path2D(d);
      context.lineWidth = parseFloat(style.strokeWidth);
      for (const way of ["fill", "stroke"].filter((way) => style[way] !== "none")) {
        Object.assign(context, { [`${way}Style`]: style[way], globalAlpha: style.opacity * style[`${way}Opacity`] })[way](path);
      }
    }
    context.restore();
  }
}

function* runsOf(element, size, drop = 0) {
  const style = getComputedStyle(element);
  const font = `${style.fontStyle} ${style.fontWeight} ${size}px ${style.fontFamily}`;
  if (element.matches(".key")) yield { text: " ● ", font, colour: style.getPropertyValue("--key"), drop };
  for (const node of element.childNodes) {
    const lowered = SCRIPTS[node.nodeName];
    if (node instanceof Text) yield { text: node.data.replace(/\s+/g, " "), font, colour: style.color, drop };
    else yield* lowered ? runsOf(node, 0.74 * size, lowered * size) : runsOf(node, size, drop);
  }
}

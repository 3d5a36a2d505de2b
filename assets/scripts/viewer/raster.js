// Draws strokes without WebGL. Where there is no GPU it is also several times faster than WebGL.
// The crowd is thin lines written straight into pixels; the few strokes over it go to the canvas.

import { STRIDE } from "needles/viewer/strokes.js";

// Above this many strokes a dense screen gets one pixel for each CSS pixel.
const MOST_AT_FULL_RESOLUTION = 8000;
const SHADES = 64;
// The same fading with distance as in webgl.js, for nearness from -0.7 to 0.7.
const LIGHT = Float32Array.from({ length: SHADES + 1 }, (_, i) => {
  const s = i / SHADES;
  return 0.13 + 0.87 * (s * s * (3 - 2 * s)) ** 1.8;
});

export function createRasteriser(canvas, fogColour) {
  const context = canvas.getContext("2d", { willReadFrequently: true });
  let image = null;
  const paint = new Float64Array(3);

  /** Sets `paint` for one end (0 or 4) of the stroke at `at`. */
  function shade(data, at, end) {
    const level = Math.min(1, Math.max(0, data[at + end + 2] / 1.4 + 0.5));
    const light = 1 + data[at + 7] * (LIGHT[(level * SHADES) | 0] - 1);
    for (let c = 0; c < 3; c++) paint[c] = 255 * (fogColour[c] + light * (data[at + 8 + c] - fogColour[c]));
  }
  function packed(data, at, end) {
    shade(data, at, end);
    return (paint[2] << 16) | (paint[1] << 8) | paint[0];
  }
  const widthOf = (data, at) => data[at + 3] * (1 + 0.25 * data[at + 7] * (data[at + 2] + data[at + 6]));

  function drawCrowd({ data, sorted }, ratio) {
    const { width, height } = canvas;
    if (image?.width !== width || image.height !== height) image = new ImageData(width, height);
    const pixels = new Int32Array(image.data.buffer).fill(0);
    for (let at = 0; at < STRIDE * sorted; at += STRIDE) {
      const ax = width / 2 + ratio * data[at], ay = height / 2 - ratio * data[at + 1];
      const bx = width / 2 + ratio * data[at + 4], by = height / 2 - ratio * data[at + 5];
      const from = packed(data, at, 0), to = packed(data, at, 4);
      const pen = ratio * widthOf(data, at), alpha = data[at + 11];
      if (Math.abs(bx - ax) >= Math.abs(by - ay)) {
        if (ax < bx) line(pixels, ax, ay, bx, by, width, height, 1, width, pen, alpha, from, to);
        else line(pixels, bx, by, ax, ay, width, height, 1, width, pen, alpha, to, from);
      } else if (ay < by) line(pixels, ay, ax, by, bx, height, width, width, 1, pen, alpha, from, to);
      else line(pixels, by, bx, ay, ax, height, width, width, 1, pen, alpha, to, from);
    }
    unpremultiply(pixels);
    context.putImageData(image, 0, 0);
  }

  return {
    accelerated: false,
    finestRatio: ({ sorted }) => (sorted > MOST_AT_FULL_RESOLUTION ? 1 : 2),

    draw(strokes, ratio) {
      context.resetTransform();
      if (strokes.sorted) drawCrowd(strokes, ratio);
      else context.clearRect(0, 0, canvas.width, canvas.height);
      context.setTransform(ratio, 0, 0, -ratio, canvas.width / 2, canvas.height / 2);
      context.lineCap = "round";
      const { data } = strokes;
      for (let at = STRIDE * strokes.sorted; at < STRIDE * strokes.count; at += STRIDE) {
        shade(data, at, 0);
        context.strokeStyle = `rgb(${paint[0] | 0},${paint[1] | 0},${paint[2] | 0})`;
        context.globalAlpha = data[at + 11];
        context.lineWidth = widthOf(data, at);
        context.beginPath();
        context.moveTo(data[at], data[at + 1]);
        context.lineTo(data[at + 4] + 0.01, data[at + 5]); // a line of no length would not be drawn
        context.stroke();
      }
    },
  };
}

// Colours are blended two channels at a time, in the alternate bytes of one integer.
const PAIR = 0x00ff00ff;
const RUN = 16; // pixels between changes of colour along a line

function blend(under, low, high, cover) {
  const rest = 256 - cover;
  return (
    (((Math.imul(under & PAIR, rest) + Math.imul(low, cover)) >>> 8) & PAIR) |
    ((Math.imul((under >>> 8) & PAIR, rest) + Math.imul(high, cover)) & ~PAIR)
  );
}

/** A smooth line from (u0, v0) to (u1, v1), where u is the coordinate that grows the most. */
function line(pixels, u0, v0, u1, v1, uSize, vSize, uStride, vStride, pen, alpha, from, to) {
  const slope = (v1 - v0) / (u1 - u0);
  const thickness = pen * Math.sqrt(1 + slope * slope);
  const first = Math.max(0, Math.round(u0)) | 0, last = Math.min(uSize, Math.round(u1)) | 0;
  if (!(first < last) || Math.max(v0, v1) < 0 || Math.min(v0, v1) > vSize) return;
  // Across the line, lengths are in 65,536ths of a pixel. A thinner line is one pixel, but fainter.
  const span = (65536 * Math.max(thickness, 1)) | 0, step = (65536 * slope) | 0;
  const ink = (256 * alpha * Math.min(thickness, 1)) | 0;
  const limit = ((vSize - 1) << 16) - span;
  let top = (65536 * (v0 + slope * (first + 0.5 - u0)) - span / 2) | 0;
  for (let u = first; u < last; ) {
    const end = Math.min(last, u + RUN);
    const along = Math.min(256, (128 * (u + end - 2 * u0)) / (u1 - u0)) | 0;
    const colour = blend(from, to & PAIR, (to >>> 8) & PAIR, along);
    const low = colour & PAIR, high = ((colour >>> 8) & 0xff) | 0xff0000;
    for (; u < end; u++, top += step) {
      if (top < 0 || top >= limit) continue;
      let at = u * uStride + (top >> 16) * vStride;
      let cover = 65536 - (top & 0xffff);
      pixels[at] = blend(pixels[at], low, high, (cover * ink) >> 16);
      for (cover = span - cover; cover > 65536; cover -= 65536) {
        at += vStride;
        pixels[at] = blend(pixels[at], low, high, ink);
      }
      at += vStride;
      pixels[at] = blend(pixels[at], low, high, (cover * ink) >> 16);
    }
  }
}

function unpremultiply(pixels) {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at], alpha = pixel >>> 24;
    if (!alpha) continue;
    const gain = (65280 / alpha) | 0;
    pixels[at] = (pixel & 0xff00_0000) | ((Math.imul(pixel & PAIR, gain) >>> 8) & PAIR) | ((((pixel >> 8) & 0xff) * gain) & 0xff00);
  }
}

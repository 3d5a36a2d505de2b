// Draws strokes with WebGL2, as smooth capsules that thin and fade with distance.

import { STRIDE } from "needles/viewer/strokes.js";

const PER_ROW = 512;

const VERTEX = `#version 300 es
uniform highp sampler2D strokes;
uniform vec2 halfSize;
uniform float pixelRatio;
uniform vec3 fogColour;
out vec4 colour;
out vec4 shape; // along, across, length and radius, in device pixels

const vec2 CORNERS[6] = vec2[6](
  vec2(0, -1), vec2(1, -1), vec2(0, 1), vec2(0, 1), vec2(1, -1), vec2(1, 1));

void main() {
  int index = gl_VertexID / 6;
  ivec2 texel = ivec2(3 * (index % ${PER_ROW}), index / ${PER_ROW});
  vec4 a = texelFetch(strokes, texel, 0);
  vec4 b = texelFetch(strokes, texel + ivec2(1, 0), 0);
  vec4 paint = texelFetch(strokes, texel + ivec2(2, 0), 0);
  vec2 corner = CORNERS[gl_VertexID % 6];

  float nearness = mix(a.z, b.z, corner.x);
  float width = pixelRatio * a.w * (1.0 + 0.5 * b.w * nearness);
  float radius = 0.5 * max(width, 1.0);
  vec2 span = pixelRatio * (b.xy - a.xy);
  float extent = length(span);
  vec2 along = extent > 1e-3 ? span / extent : vec2(1, 0);
  vec2 local = vec2(corner.x * extent, 0) + vec2(2.0 * corner.x - 1.0, corner.y) * (radius + 0.5);
  vec2 position = pixelRatio * a.xy + local.x * along + local.y * vec2(-along.y, along.x);
  gl_Position = vec4(position / halfSize, 0, 1);

  float light = mix(1.0, 0.13 + 0.87 * pow(smoothstep(-0.7, 0.7, nearness), 1.8), b.w);
  colour = vec4(mix(fogColour, paint.rgb, light), paint.a * min(width, 1.0));
  shape = vec4(local, extent, radius);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
in vec4 colour;
in vec4 shape;
out vec4 pixel;

void main() {
  float away = length(vec2(shape.x - clamp(shape.x, 0.0, shape.z), shape.y));
  pixel = vec4(colour.rgb, 1) * colour.a * clamp(shape.w + 0.5 - away, 0.0, 1.0);
}`;

let gpu;

/** Whether the browser has WebGL2, and does not merely emulate it. */
export function hasGpu() {
  if (gpu !== undefined) return gpu;
  const gl = document.createElement("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const device = gl?.getParameter(info ? info.UNMASKED_RENDERER_WEBGL : gl.RENDERER);
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return (gpu = Boolean(gl) && !/swiftshader|llvmpipe|software|basic render/i.test(device));
}

/** null where the browser has no WebGL2. */
export function createRenderer(canvas, fogColour) {
  const gl = canvas.getContext("webgl2", { antialias: false, depth: false });
  if (!gl) return null;

  const program = gl.createProgram();
  for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  const [halfSize, pixelRatio, fog] = ["halfSize", "pixelRatio", "fogColour"].map((name) =>
    gl.getUniformLocation(program, name),
  );
  gl.uniform3fv(fog, fogColour);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);

  return {
    accelerated: true,
    finestRatio: () => 2,

    draw({ data, count }, ratio) {
      const [columns, rows] = [(PER_ROW * STRIDE) / 4, Math.ceil(count / PER_ROW)];
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, columns, rows, 0, gl.RGBA, gl.FLOAT, data);
      gl.viewport(0, 0, canvas.width, canvas.height);
      gl.uniform2f(halfSize, canvas.width / 2, canvas.height / 2);
      gl.uniform1f(pixelRatio, ratio);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.drawArrays(gl.TRIANGLES, 0, 6 * count);
    },
  };
}

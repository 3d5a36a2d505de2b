// Vectors as plain arrays, for the few hundred operations of a picture that are not per needle.

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const addScaled = (a, b, s) => [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const row = (table, i) => [table[3 * i], table[3 * i + 1], table[3 * i + 2]];
export const mix = (a, b, share) => a.map((x, c) => x + share * (b[c] - x));
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

export function unit(a) {
  const length = Math.hypot(...a);
  return a.map((x) => x / length);
}

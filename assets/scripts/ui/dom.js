// What every component needs.

const SETTLING_MS = 250; // for a view that appears along with its spotlight

export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** The component's outermost element, with its `kind`, `lit` and `shown`. */
export function mount(model, tag, className, html = "") {
  const root = element(tag, className, html);
  const classify = () => (root.className = `${className} ${model.kind}${model.lit ? " lit" : ""}`.trim());
  follow(model, "kind", classify);
  follow(model, "lit", (lit) => {
    classify();
    if (lit) setTimeout(() => model.lit && bringIntoSight(root), SETTLING_MS);
  });
  follow(model, "shown", (shown) => (root.hidden = !shown));
  return root;
}

/** In this window only: `scrollIntoView` would also scroll a page that has embedded it. */
function bringIntoSight(node) {
  const [{ top, bottom, height }, style] = [node.getBoundingClientRect(), getComputedStyle(node)];
  const above = top - parseFloat(style.scrollMarginTop);
  const below = bottom + parseFloat(style.scrollMarginBottom) - innerHeight;
  const behavior = reducedMotion.matches ? "instant" : "smooth";
  if (height) scrollBy({ top: Math.min(above, Math.max(below, 0)), behavior });
}

export function element(tag, className = "", html = "") {
  return Object.assign(document.createElement(tag), { className, innerHTML: html });
}

/** Calls `show` with a parameter's value, now and at every change; or, for a list of names, with none. */
export function follow(model, name, show) {
  model.on(name, () => show(model[name]));
  show(model[name]);
}

/** Leaves a node alone if it has that value already, so that a screen reader does not repeat it. */
export function say(node, value, property = "innerHTML") {
  if (node.said !== value) node[property] = node.said = value;
}

/** Keeps one child of `parent` for each of `keys`, in place. New ones are made by `build(key)`. */
export function keyed(parent, keys, build) {
  for (const node of [...parent.children]) if (!keys.includes(node.key)) node.remove();
  return keys.map((key, place) => {
    const next = parent.children[place] ?? null;
    return next?.key === key ? next : parent.insertBefore(Object.assign(build(key, place), { key }), next);
  });
}

/** Keeps the components of a `Children` parameter at the start of `parent`. Those that stay are not moved. */
export function adopt(model, name, parent) {
  let before = [];
  follow(model, name, (children) => {
    const nodes = children.map((child) => child.node);
    for (const node of before) if (!nodes.includes(node)) node.remove();
    for (const [place, node] of nodes.entries()) {
      if (parent.children[place] !== node) parent.insertBefore(node, parent.children[place] ?? null);
    }
    before = nodes;
  });
}

let ids = 0;
export const uniqueId = () => `part-${++ids}`;

/** The element that has the theme and its tokens. */
export let page = document.documentElement;
export const takeTokensFrom = (other) => (page = other);

export function token(name) {
  return getComputedStyle(page).getPropertyValue(`--${name}`).trim();
}

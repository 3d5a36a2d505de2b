// What every component needs.

const SETTLING_MS = 250; // for a view that appears along with its spotlight

/** The component's outermost element, with its `kind`, `lit` and `shown`. */
export function mount({ model }, tag, className, html = "") {
  const root = element(tag, className, html);
  const classify = () => (root.className = `${className} ${model.kind}${model.lit ? " lit" : ""}`.trim());
  follow(model, "kind", classify);
  follow(model, "lit", (lit) => {
    classify();
    if (lit) setTimeout(() => reveal(root), SETTLING_MS);
  });
  follow(model, "shown", (shown) => (root.hidden = !shown));
  return root;
}

function reveal(root) {
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  root.scrollIntoView({ block: "nearest", behavior: still ? "instant" : "smooth" });
}

export function element(tag, className = "", html = "") {
  return Object.assign(document.createElement(tag), { className, innerHTML: html });
}

/** Calls `show` with a parameter's value, now and at every change. */
export function follow(model, name, show) {
  model.on(name, () => show(model[name]));
  show(model[name]);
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

export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

// What every component needs. Each lives in a shadow root, which the page's styles do not reach.

const SETTLING_MS = 250; // for a view that appears along with its spotlight

const sheet = new CSSStyleSheet();
sheet.replaceSync(
  document.getElementById("needles-styles").textContent +
    // Panel's two wrappers take no part in the layout, nor in the type.
    ":host, :host > div { display: contents; color: inherit; font: inherit; }",
);

/** The component's outermost element, with the page's styles and its `kind`, `lit` and `shown`. */
export function mount({ model, view }, tag, className, html = "") {
  view.shadow_el.adoptedStyleSheets = [sheet];
  view.container.className = ""; // Panel names it after the component, as our styles do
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

export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

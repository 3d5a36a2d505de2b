// Marks what the dashboard's scripts draw as recorded, and takes out what needs a server.

import { element, follow } from "needles/ui/dom.js";

const SERVER = `This page plays recorded simulations. For any settings, the theory by hand, fits and files,
  install Crowded needles and run <code>needles serve</code>.`;

/** @param {HTMLElement} root @param {string} selector @param {object} properties */
const rewrite = (root, selector, properties) => Object.assign(root.querySelector(selector) ?? {}, properties);

/** @param {Model} model */
function badge(model) {
  const node = element("p", "recorded-label");
  follow(model, "recorded", (/** @type {string} */ label) => (node.innerHTML = `<b>Recorded</b> <span>${label}</span>`));
  return node;
}

/** @type {Record<string, (root: HTMLElement, model: Model) => void>} */
const CHANGES = {
  "ui/shell.js"(root) {
    root.querySelector(".masthead nav")?.after(element("p", "recorded-mark", "Recording"));
    root.querySelector(".desk")?.after(element("footer", "recorded-note", SERVER));
  },
  "viewer/main.js"(root, model) {
    root.querySelector(".tagging")?.after(badge(model));
    for (const absent of [".tagging", "[data-speed=full]"]) rewrite(root, absent, { hidden: true });
    rewrite(root, "[data-speed=step]", { title: "Stop the picture. Press again to move on to the next recorded state." });
    rewrite(root, ".viewer-help", { textContent: "Drag to turn" });
    rewrite(root, "canvas", { ariaLabel: "The recorded needles in 3D. Arrow keys turn them, and plus and minus zoom." });
  },
  "race/main.js"(root, model) {
    root.querySelector(".race-bar")?.after(badge(model));
  },
};

/** @param {string} path @param {{ render: (model: Model) => HTMLElement }} script */
export function labelled(path, { render }) {
  return {
    /** @param {Model} model */
    render(model) {
      const root = render(model);
      CHANGES[path]?.(root, model);
      return root;
    },
  };
}

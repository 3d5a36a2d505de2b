// One tree of components, in a shadow root inside a page that is not ours.

import { element, takeTokensFrom } from "needles/ui/dom.js";
import { attach } from "needles/ui/mirror.js";

const REPORT_EVERY_MS = 2000;
const CLOSED = "This simulation has been closed. Run its cell again, or reload the page.";

/** @type {HTMLElement | null} */
let palette = null;

/** Styles neither leave the shadow root nor, by `all: initial`, enter it.
 * @type {(host: HTMLElement, styles: string) => HTMLElement} */
function isolated(host, styles) {
  const part = element("div", "part");
  host.attachShadow({ mode: "open" }).append(Object.assign(element("style"), { textContent: styles }), part);
  return part;
}

/** Dark, where the host writes in a light colour. @param {HTMLElement} host */
function themeOf(host) {
  const [red, green, blue] = (getComputedStyle(host).color.match(/[\d.]+/g) ?? []).map(Number);
  return red + green + blue > 384 ? "dark" : "light";
}

/** @type {(bridge: Bridge, el: HTMLElement, kit: { styles: string, load: (path: string) => Promise<any> }) => void} */
export function show(bridge, el, { styles, load }) {
  // Canvases take their colours from this one, which outlives every part.
  palette ??= isolated(document.body.appendChild(Object.assign(element("div"), { hidden: true })), styles);
  takeTokensFrom(palette);
  const host = element("div");
  host.style.height = "100%";
  // Or JupyterLab takes typing for its shortcuts.
  host.onkeydown = (/** @type {KeyboardEvent} */ event) => event.stopPropagation();
  const part = isolated(host, styles);
  el.replaceChildren(host);

  const detach = attach(bridge, load, (node) => part.replaceChildren(node));
  const report = () => {
    const theme = themeOf(host);
    for (const one of [part, palette]) if (one && host.isConnected && one.dataset.theme !== theme) one.dataset.theme = theme;
    if (!document.hidden) bridge.send_msg("in sight"); // the run pauses when these stop
  };
  const timer = setInterval(report, REPORT_EVERY_MS);
  const stop = () => {
    clearInterval(timer);
    detach();
  };
  bridge.on("remove", stop);
  bridge.on("msg:custom", (data) => {
    if (!data.closed) return;
    stop();
    part.replaceChildren(Object.assign(element("p", "callout"), { textContent: CLOSED }));
  });
  report();
}

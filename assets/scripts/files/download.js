import { element, mount } from "needles/ui/dom.js";

const POLL_MS = 200;
const MARKUP = `
  <button class="icon-button" aria-label="Download this figure" title="Download this figure">
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10"/></svg>
  </button>
  <div class="offers"><div class="presets"></div><p role="status"></p></div>`;

function save(pieces, name) {
  const href = URL.createObjectURL(new Blob(pieces));
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function render(context) {
  const { model } = context;
  const root = mount(context, "div", "download", MARKUP);
  const [opener, offers] = root.children;
  const [buttons, status] = offers.children;
  const say = (text, className = "soft") => Object.assign(status, { textContent: text, className });
  let busy = false;
  let cancelled = false;

  const open = (wanted) => (opener.ariaExpanded = wanted);
  open(false);
  opener.onclick = () => open(opener.ariaExpanded !== "true");
  root.onkeydown = (event) => {
    if (event.key !== "Escape") return;
    open(false);
    opener.focus();
  };
  document.addEventListener("pointerdown", (event) => event.composedPath().includes(root) || open(false));

  let answer = () => {};
  model.on("msg:custom", (news) => answer(news));
  const ask = (message) =>
    new Promise((resolve) => {
      answer = resolve;
      model.send_msg(message);
    });

  async function fetchFile(label) {
    const pieces = [];
    say("Preparing…");
    for (let news = await ask({ order: label }); ; news = await ask(cancelled ? "cancel" : "next")) {
      if (news.error) return say(news.error, cancelled ? "soft" : "error");
      if (news.fraction) say(`Simulating, ${Math.round(100 * news.fraction)}%. Click again to cancel.`);
      if ("piece" in news) pieces.push(Uint8Array.from(atob(news.piece), (byte) => byte.charCodeAt(0)));
      else await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      if (news.name) {
        save(pieces, news.name);
        open(false);
        return say("");
      }
    }
  }

  for (const [label, title] of model.offers) {
    const button = buttons.appendChild(Object.assign(element("button"), { textContent: label, title }));
    button.onclick = async (event) => {
      if (busy) {
        cancelled ||= button.ariaPressed === "true" && event.detail < 2; // not on a double click
        return;
      }
      [busy, cancelled, button.ariaPressed] = [true, false, true];
      await fetchFile(label);
      [busy, button.ariaPressed] = [false, null];
    };
  }
  return root;
}

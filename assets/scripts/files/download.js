import { element, mount } from "needles/ui/dom.js";
import { route } from "needles/ui/reconnect.js";

const MARKUP = `
  <button class="icon-button" aria-label="Download this figure" title="Download this figure">
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10"/></svg>
  </button>
  <div class="offers"><div class="presets"></div><p role="status"></p></div>`;

export function render(context) {
  const { model } = context;
  const root = mount(context, "div", "download", MARKUP);
  const [opener, offers] = root.children;
  const [buttons, status] = offers.children;
  const say = (text, className = "soft") => Object.assign(status, { textContent: text, className });
  let pressed = null; // the button whose file is being made

  const open = (wanted) => (opener.ariaExpanded = wanted);
  open(false);
  opener.onclick = () => open(opener.ariaExpanded !== "true");
  root.onkeydown = (event) => {
    if (event.key !== "Escape") return;
    open(false);
    opener.focus();
  };
  const closeFromOutside = (event) => event.composedPath().includes(root) || open(false);
  document.addEventListener("pointerdown", closeFromOutside);
  model.on("remove", () => document.removeEventListener("pointerdown", closeFromOutside));

  const release = (text, className) => {
    [pressed.ariaPressed, pressed] = [null, null];
    say(text, className);
  };
  model.on("msg:custom", ({ done, address, error }) => {
    if (!pressed) return;
    if (error) return release(error, "error");
    if (!address) return say(`Simulating, ${Math.round(100 * done)}%. Click again to cancel.`);
    Object.assign(element("a"), { href: route(address), download: "" }).click();
    open(false);
    release("");
  });

  for (const [label, title] of model.offers) {
    const button = buttons.appendChild(Object.assign(element("button"), { textContent: label, title }));
    button.onclick = (event) => {
      if (event.detail > 1) return; // a double click neither cancels nor asks twice
      if (pressed === button) {
        model.send_msg("cancel");
        release("Cancelled.");
      } else if (!pressed) {
        [pressed, button.ariaPressed] = [button, true];
        model.send_msg({ order: label });
        say("Preparing…");
      }
    };
  }
  return root;
}

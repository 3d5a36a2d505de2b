import { saveFromServer } from "needles/files/save.js";
import { element, mount } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";
import { route } from "needles/ui/reconnect.js";

const MARKUP = `${iconButton("download", "Download this figure")}
  <div class="offers"><div class="presets"></div><p role="status"></p></div>`;

export function render(model) {
  const root = mount(model, "div", "download", MARKUP);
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
  model.on("message", async ({ done, address, name, contents, error }) => {
    if (!pressed) return;
    if (error) return release(error, "error");
    if (!address && !contents) return say(`Simulating, ${Math.round(100 * done)}%. Click again to cancel.`);
    release("");
    if (address) {
      const refusal = await saveFromServer(route(address));
      if (refusal) return say(refusal, "error");
    } else {
      const href = URL.createObjectURL(new Blob([contents]));
      Object.assign(element("a"), { href, download: name }).click();
      setTimeout(URL.revokeObjectURL, 60_000, href);
    }
    open(false);
  });

  for (const [label, title] of model.offers) {
    const button = buttons.appendChild(Object.assign(element("button"), { textContent: label, title }));
    button.onclick = (event) => {
      if (event.detail > 1) return; // a double click neither cancels nor asks twice
      if (pressed === button) {
        model.send("cancel");
        release("Cancelled.");
      } else if (!pressed) {
        [pressed, button.ariaPressed] = [button, true];
        model.send({ order: label });
        say("Preparing…");
      }
    };
  }
  return root;
}

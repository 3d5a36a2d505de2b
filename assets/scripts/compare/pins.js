import { element, follow, mount } from "needles/ui/dom.js";
import { icon, iconButton } from "needles/ui/icons.js";

const MARKUP = `
  <ul></ul>
  <button class="button" title="Keep this run’s curves on the plots.">${icon("pin")}<span></span></button>`;
const ROW = `
  <input type="checkbox" title="Show or hide this run’s curves.">
  <input type="text" aria-label="Name of the pinned run" title="Type to rename it.">
  ${iconButton("close", "Remove this pinned run")}
  <small></small>`;

export function render(context) {
  const { model } = context;
  const root = mount(context, "div", "pins", MARKUP);
  const [list, pin] = root.children;
  const items = new Map();

  // Not `disabled`, which would drop the keyboard's focus.
  follow(model, "obstacle", (obstacle) => {
    pin.ariaDisabled = Boolean(obstacle);
    pin.lastChild.textContent = obstacle || "Pin this run";
  });
  pin.onclick = () => model.send_msg("pin");

  function newItem(colour) {
    const item = list.appendChild(element("li", "", ROW));
    const [visible, name, remove] = item.children;
    item.style.setProperty("--key", `var(--${colour})`);
    name.maxLength = model.longest_name;
    visible.onchange = () => model.send_msg({ pin: colour, shown: visible.checked });
    name.onchange = () => model.send_msg({ pin: colour, name: name.value });
    name.onblur = () => (name.value = name.value.trim() || name.defaultValue);
    remove.onclick = () => {
      pin.focus();
      model.send_msg({ remove: colour });
    };
    items.set(colour, item);
    return item;
  }

  // Rows are changed in place, so that a growing run does not interrupt typing.
  follow(model, "rows", (rows) => {
    for (const [colour, item] of items) {
      if (rows.some(([kept]) => kept === colour)) continue;
      item.remove();
      items.delete(colour);
    }
    for (const [colour, text, shown, summary] of rows) {
      const [visible, name, remove, details] = (items.get(colour) ?? newItem(colour)).children;
      if (name.defaultValue !== text) name.value = name.defaultValue = text;
      if (visible.defaultChecked !== shown) visible.checked = visible.defaultChecked = shown;
      visible.ariaLabel = `Show ${text}`;
      remove.ariaLabel = `Remove ${text}`;
      details.innerHTML = summary;
    }
  });
  return root;
}

import { element, follow, keyed, mount } from "needles/ui/dom.js";
import { icon, iconButton } from "needles/ui/icons.js";

const MARKUP = `
  <ul></ul>
  <button class="button" title="Keep this run’s curves on the plots.">${icon("pin")}<span></span></button>`;
const ROW = `
  <input type="checkbox" title="Show or hide this run’s curves.">
  <input type="text" aria-label="Name of the pinned run" title="Type to rename it.">
  ${iconButton("close", "Remove this pinned run")}
  <small></small>`;
const STORED = `needles-pins ${location.pathname}`;

/** The tab remembers what gets its pins back from the server. */
function outlastReload(model) {
  try {
    const claim = sessionStorage.getItem(STORED);
    if (claim && !model.claim) model.send({ claim });
    follow(model, "claim", (now) => sessionStorage.setItem(STORED, now));
  } catch {
    // With storage blocked, pins last for this page.
  }
}

export function render(model) {
  const root = mount(model, "div", "pins", MARKUP);
  const [list, pin] = root.children;
  outlastReload(model);

  // Not `disabled`, which would drop the keyboard's focus.
  follow(model, "obstacle", (obstacle) => {
    pin.ariaDisabled = Boolean(obstacle);
    pin.lastChild.textContent = obstacle || "Pin this run";
  });
  pin.onclick = () => model.send("pin");

  function newItem(colour) {
    const item = element("li", "", ROW);
    const [visible, name, remove] = item.children;
    item.style.setProperty("--key", `var(--${colour})`);
    name.maxLength = model.longest_name;
    visible.onchange = () => model.send({ pin: colour, shown: visible.checked });
    name.onchange = () => model.send({ pin: colour, name: name.value });
    name.onblur = () => (name.value = name.value.trim() || name.defaultValue);
    remove.onclick = () => {
      pin.focus();
      model.send({ remove: colour });
    };
    return item;
  }

  // Rows are changed in place, so that a growing run does not interrupt typing.
  follow(model, "rows", (rows) => {
    const items = keyed(list, rows.map(([colour]) => colour), newItem);
    for (const [place, [, text, shown, summary]] of rows.entries()) {
      const [visible, name, remove, details] = items[place].children;
      if (name.defaultValue !== text) name.value = name.defaultValue = text;
      if (visible.defaultChecked !== shown) visible.checked = visible.defaultChecked = shown;
      visible.ariaLabel = `Show ${text}`;
      remove.ariaLabel = `Remove ${text}`;
      details.innerHTML = summary;
    }
  });
  return root;
}

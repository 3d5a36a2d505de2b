import { element, follow, mount, uniqueId } from "needles/ui/dom.js";

const DRAG_INTERVAL_MS = 40;
const SETTLING_MS = 120; // so that a key that repeats starts one run, and not each on the way

export function render(model) {
  const id = uniqueId();
  const root = mount(model, "div", "number", `
    <label class="label" for="${id}">${model.label}</label>
    <input id="${id}" class="entry" inputmode="decimal" autocomplete="off" aria-describedby="${id}-error ${id}-hint">
    <p class="error" id="${id}-error" role="alert"></p>`);
  const [label, entry, error] = root.children;
  const name = label.textContent;
  root.title = model.hint;

  // A value that follows the run must not overwrite what is being typed.
  let typing = false;
  const show = (value) => typing || (entry.value = value);
  entry.oninput = () => (typing = true);
  entry.onblur = () => (typing = false);
  entry.onchange = () => {
    typing = false;
    model.send(entry.value.trim());
  };
  follow(model, "value", show);
  follow(model, "error", (text) => {
    error.textContent = text;
    entry.ariaInvalid = Boolean(text);
    if (!text) show(model.value);
  });
  if (model.stops.length) root.append(slider(model, name, show, id));
  if (model.presets.length) root.append(presets(model, name));
  root.append(Object.assign(element("p", "hint"), { id: `${id}-hint`, textContent: model.hint }));
  return root;
}

function slider(model, name, show, id) {
  const { stops } = model;
  const input = Object.assign(element("input"), { type: "range", max: stops.length - 1 });
  input.ariaLabel = `${name} slider`;
  input.setAttribute("aria-describedby", `${id}-hint`);
  const paint = (value) => {
    input.style.setProperty("--filled", input.value / input.max);
    input.ariaValueText = value;
    show(value);
  };

  let [dragging, settling, held] = [null, null, false];
  input.oninput = () => {
    held = true;
    paint(stops[input.value]);
    dragging ??= setTimeout(() => {
      dragging = null;
      if (held || settling) model.send({ drag: stops[input.value] });
    }, DRAG_INTERVAL_MS);
  };
  input.onchange = () => {
    held = false;
    clearTimeout(settling);
    settling = setTimeout(() => {
      settling = null;
      if (!held) model.send(stops[input.value]);
    }, SETTLING_MS);
  };
  // A drag that ends where it began fires no change.
  const release = () => {
    if (!held) return;
    held = false;
    model.send({ drag: stops[input.value] });
    model.send({ drag: null });
  };
  input.onpointerup = input.onpointercancel = input.onblur = () => setTimeout(release);

  function place(value) {
    // An answer to an earlier position must not pull the thumb from under the pointer.
    if (held || settling) return paint(stops[input.value]);
    const distances = stops.map((stop) => Math.abs(stop - value));
    input.value = distances.indexOf(Math.min(...distances));
    paint(value);
  }
  follow(model, "value", place);
  // The thumb goes back from a place that was refused. What was typed stays, to be corrected.
  model.on("message", () => Number(input.ariaValueText) !== model.value && place(model.value));
  return input;
}

function presets(model, name) {
  const group = element("div", "presets");
  group.role = "group";
  group.ariaLabel = `${name} presets`;
  for (const preset of model.presets) {
    const button = group.appendChild(element("button", "", preset));
    button.onclick = () => model.send(preset);
    follow(model, "value", (value) => (button.ariaPressed = value === preset));
  }
  return group;
}

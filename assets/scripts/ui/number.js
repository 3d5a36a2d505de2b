import { element, follow, mount } from "needles/ui/dom.js";

const SEND_INTERVAL_MS = 120;

export function render(context) {
  const { model } = context;
  const root = mount(context, "div", "number", `
    <label class="label" for="entry">${model.label}</label>
    <input id="entry" inputmode="decimal" autocomplete="off" aria-describedby="error hint">
    <p class="error" id="error" role="alert"></p>`);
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
    model.send_msg(entry.value.trim());
  };
  follow(model, "value", show);
  follow(model, "error", (text) => {
    error.textContent = text;
    entry.ariaInvalid = Boolean(text);
    if (!text) show(model.value);
  });
  if (model.stops.length) root.append(slider(model, name, show));
  if (model.presets.length) root.append(presets(model, name));
  root.append(Object.assign(element("p", "hint"), { id: "hint", textContent: model.hint }));
  return root;
}

function slider(model, name, show) {
  const { stops } = model;
  const input = Object.assign(element("input"), { type: "range", max: stops.length - 1 });
  input.ariaLabel = `${name} slider`;
  input.setAttribute("aria-describedby", "hint");
  const paint = (value) => {
    input.style.setProperty("--filled", input.value / input.max);
    input.ariaValueText = value;
    show(value);
  };

  let timer = null;
  let held = false;
  const send = () => {
    timer ??= setTimeout(() => {
      timer = null;
      model.send_msg(stops[input.value]);
    }, SEND_INTERVAL_MS);
  };
  input.oninput = () => {
    held = true;
    paint(stops[input.value]);
    if (model.continuous) send();
  };
  input.onchange = () => {
    held = false;
    send();
  };
  // A drag that ends where it began fires no change.
  input.onpointerup = input.onblur = () => (held = false);

  follow(model, "value", (value) => {
    // An answer to an earlier position must not pull the thumb from under the pointer.
    if (held || timer) return paint(stops[input.value]);
    const distances = stops.map((stop) => Math.abs(stop - value));
    input.value = distances.indexOf(Math.min(...distances));
    paint(value);
  });
  return input;
}

function presets(model, name) {
  const group = element("div", "presets");
  group.role = "group";
  group.ariaLabel = `${name} presets`;
  for (const preset of model.presets) {
    const button = group.appendChild(element("button", "", preset));
    button.onclick = () => model.send_msg(preset);
    follow(model, "value", (value) => (button.ariaPressed = value === preset));
  }
  return group;
}

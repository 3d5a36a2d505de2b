import { element, follow, mount } from "needles/ui/dom.js";

const MARKUP = `<div class="fields"></div><details><summary>More</summary><div class="fields"></div></details>`;

function control({ placeholder, choices }) {
  if (!choices.length) return Object.assign(element("input"), { placeholder, autocomplete: "off" });
  const menu = element("select");
  for (const [value, label] of [["", placeholder], ...choices]) menu.add(new Option(label, value));
  return menu;
}

export function render(model) {
  const root = mount(model, "div", "form", MARKUP);
  const [common, fold] = root.children;
  const rare = fold.lastChild;
  const controls = new Map();

  // Only what the server changed is written, so that it never undoes what is being typed.
  let known = {};
  const showValues = () => {
    for (const [name, input] of controls) {
      if (model.values[name] === known[name]) continue;
      const value = (input.value = model.values[name] ?? "");
      // An answer that was typed stays in sight once its field is a menu again.
      if (input.options && input.value !== value) input.add(new Option(value, value, false, true));
    }
    known = { ...model.values };
  };
  const showQuestion = () => {
    for (const [name, input] of controls) input.classList.toggle("asked", name === model.asked);
    if (rare.querySelector(".asked")) fold.open = true;
  };

  let built = "";
  follow(model, "fields", (fields) => {
    if (built === (built = JSON.stringify(fields))) return;
    controls.clear();
    common.replaceChildren();
    rare.replaceChildren();
    for (const field of fields) {
      const input = control(field);
      input.name = field.name;
      input.onchange = () => model.send([field.name, input.value]);
      controls.set(field.name, input);
      const label = element("label", "", `<span>${field.label}</span>`);
      label.title = input.ariaDescription = field.hint;
      const hint = Object.assign(element("span", "hint"), { textContent: field.hint, ariaHidden: true });
      (field.rare ? rare : common).appendChild(label).append(input, hint);
    }
    fold.hidden = !rare.children.length;
    known = {};
    showValues();
    showQuestion();
  });
  model.on("values", showValues);
  model.on("asked", showQuestion);
  return root;
}

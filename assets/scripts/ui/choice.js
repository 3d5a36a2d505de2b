import { element, follow, mount, uniqueId } from "needles/ui/dom.js";

export function render(model) {
  const id = uniqueId();
  const root = mount(model, "div", "choice", `<span class="label" id="${id}">${model.label}</span>`);
  const group = element("div", "segments");
  group.role = "group";
  group.setAttribute("aria-labelledby", id);
  group.setAttribute("aria-describedby", `${id}-hint`);
  root.title = model.hint;
  root.append(group, Object.assign(element("p", "hint"), { id: `${id}-hint`, textContent: model.hint }));
  for (const [value, html] of model.options) {
    const button = group.appendChild(element("button", "", html));
    button.onclick = () => model.send(value);
    follow(model, "value", (chosen) => (button.ariaPressed = chosen === value));
  }
  return root;
}

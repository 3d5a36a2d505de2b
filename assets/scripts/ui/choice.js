import { element, follow, mount } from "needles/ui/dom.js";

export function render(context) {
  const { model } = context;
  const root = mount(context, "div", "choice", `<span class="label" id="label">${model.label}</span>`);
  const group = element("div", "segments");
  group.role = "group";
  group.setAttribute("aria-labelledby", "label");
  group.setAttribute("aria-describedby", "hint");
  root.title = model.hint;
  root.append(group, Object.assign(element("p", "hint"), { id: "hint", textContent: model.hint }));
  for (const [value, html] of model.options) {
    const button = group.appendChild(element("button", "", html));
    button.onclick = () => model.send_msg(value);
    follow(model, "value", (chosen) => (button.ariaPressed = chosen === value));
  }
  return root;
}

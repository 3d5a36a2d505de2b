import { mount } from "needles/ui/dom.js";

export function render(context) {
  const root = mount(context, "div", "");
  root.append(...context.model.get_child("objects"));
  return root;
}

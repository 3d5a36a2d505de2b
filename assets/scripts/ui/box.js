import { mount } from "needles/ui/dom.js";
import { scaleFigureType } from "needles/ui/type.js";

export function render(context) {
  const root = mount(context, "div", "");
  root.append(...context.model.get_child("objects"));
  scaleFigureType(context, root);
  return root;
}

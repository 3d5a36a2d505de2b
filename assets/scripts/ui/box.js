import { adopt, mount } from "needles/ui/dom.js";

export function render(model) {
  const root = mount(model, "div", "");
  adopt(model, "objects", root);
  return root;
}

import { adopt, mount } from "needles/ui/dom.js";

export function render(context) {
  const root = mount(context, "div", "");
  adopt(context.model, "objects", root);
  return root;
}

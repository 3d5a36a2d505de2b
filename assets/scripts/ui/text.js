import { follow, mount } from "needles/ui/dom.js";

export function render(context) {
  const root = mount(context, "div", "");
  follow(context.model, "html", (html) => (root.innerHTML = html));
  return root;
}

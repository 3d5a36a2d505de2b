import { follow, mount } from "needles/ui/dom.js";

export function render(model) {
  const root = mount(model, "div", "");
  follow(model, "html", (html) => (root.innerHTML = html));
  return root;
}

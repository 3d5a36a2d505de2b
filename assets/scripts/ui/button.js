import { follow, mount } from "needles/ui/dom.js";
import { icon } from "needles/ui/icons.js";

export function render(model) {
  const root = mount(model, "button", "button");
  follow(model, ["label", "icon"], () => {
    root.innerHTML = icon(model.icon);
    root.append(model.label);
  });
  follow(model, "hint", (hint) => (root.title = hint));
  root.onclick = () => model.send("click");
  return root;
}

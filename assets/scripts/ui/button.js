import { follow, mount } from "needles/ui/dom.js";
import { icon } from "needles/ui/icons.js";

export function render(context) {
  const { model } = context;
  const root = mount(context, "button", "button");
  const draw = () => {
    root.innerHTML = icon(model.icon);
    root.append(model.label);
  };
  follow(model, "label", draw);
  follow(model, "icon", draw);
  follow(model, "hint", (hint) => (root.title = hint));
  root.onclick = () => model.send_msg("click");
  return root;
}

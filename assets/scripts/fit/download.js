import { element, mount } from "needles/ui/dom.js";

export function render(context) {
  const { model } = context;
  const root = mount(context, "button", "button small");
  root.textContent = model.label;
  root.title = `Download as ${model.label}`;
  root.onclick = () => model.send_msg("click");
  model.on("msg:custom", ({ name, text }) => {
    // Without the byte-order mark, Excel would garble the µ.
    const href = URL.createObjectURL(new Blob([name.endsWith(".csv") ? "\ufeff" : "", text]));
    Object.assign(element("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return root;
}

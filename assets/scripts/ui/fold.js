import { adopt, follow, mount } from "needles/ui/dom.js";

export function render(model) {
  const root = mount(model, "details", "card fold", `
    <summary class="card-head"><h2>${model.heading}</h2><span class="soft"></span></summary>
    <p class="hint"></p>
    <div class="card-body"></div>`);
  const [head, explanation, body] = root.children;
  root.ariaLabel = head.firstChild.textContent;
  head.title = explanation.textContent = model.hint;
  follow(model, "gist", (html) => (head.lastChild.innerHTML = html));
  follow(model, "open", (open) => (root.open = open));
  adopt(model, "objects", body);
  return root;
}

import { adopt, follow, mount } from "needles/ui/dom.js";
import { enlargeButton } from "needles/ui/enlarge.js";

const MARKUP = `
  <div class="card-head"><h2></h2><div class="row"></div></div>
  <p class="hint"></p>
  <div class="card-body"></div>
  <div class="card-foot"></div>`;

export function render(model) {
  const root = mount(model, "section", "card", MARKUP);
  const [head, explanation, body, foot] = root.children;
  const [heading, tools] = head.children;
  follow(model, "heading", (html) => {
    heading.innerHTML = html;
    root.ariaLabel = heading.textContent;
  });
  follow(model, "hint", (hint) => (heading.title = explanation.textContent = hint));
  follow(model, "footer", (html) => (foot.innerHTML = html));
  tools.append(enlargeButton(root));
  adopt(model, "tools", tools);
  adopt(model, "objects", body);
  return root;
}

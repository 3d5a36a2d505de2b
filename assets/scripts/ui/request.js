import { render as form } from "needles/ui/form.js";
import { element, follow } from "needles/ui/dom.js";

/** The Fit view's form, with a button that sends every field just as it is shown. */
export function render(model) {
  const root = form(model);
  const button = Object.assign(element("button", "button"), { textContent: model.label, title: model.hint });
  const message = Object.assign(element("div", "kept-message"), { role: "status" });
  button.classList.toggle("primary", root.classList.contains("prominent"));
  root.append(button, message);

  const submit = () => {
    const entries = [...root.querySelectorAll("input, select")].map(({ name, value }) => [name, value]);
    model.send({ submit: entries });
  };
  button.onclick = (event) => event.detail < 2 && submit(); // once for a double click
  root.onkeydown = (event) => {
    if (event.key === "Enter" && event.target.matches("input") && !event.repeat) submit();
  };
  follow(model, "message", (html) => (message.innerHTML = html));
  return root;
}

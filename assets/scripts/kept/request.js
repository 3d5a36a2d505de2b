import { render as form } from "needles/fit/form.js";
import { element, follow } from "needles/ui/dom.js";

/** The Fit view's form, with a button that sends every field just as it is shown. */
export function render(context) {
  const { model } = context;
  const root = form(context);
  const button = Object.assign(element("button", "button"), { textContent: model.label, title: model.hint });
  const message = Object.assign(element("div", "kept-message"), { role: "status" });
  button.classList.toggle("primary", root.classList.contains("prominent"));
  root.append(button, message);

  const submit = () => {
    const entries = [...root.querySelectorAll("input, select")].map(({ name, value }) => [name, value]);
    model.send_msg({ submit: entries });
  };
  button.onclick = (event) => event.detail < 2 && submit(); // once for a double click
  root.onkeydown = (event) => {
    if (event.key === "Enter" && event.target.matches("input") && !event.repeat) submit();
  };
  follow(model, "message", (html) => (message.innerHTML = html));
  return root;
}

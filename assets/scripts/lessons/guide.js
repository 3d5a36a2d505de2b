import { element, follow, mount, say } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";

const MARKUP = `
  <div class="card-head"><p class="eyebrow"></p>${iconButton("close", "Leave the lesson")}</div>
  <div class="steps" aria-hidden="true"></div>
  <div class="guide-body" tabindex="0" role="group" aria-labelledby="step-title">
    <h2 id="step-title"></h2>
    <div class="prose text"></div>
    <h3 class="eyebrow">Predict</h3>
    <div class="prose prompt" id="step-question"></div>
    <div class="options" role="group" aria-labelledby="step-question"></div>
    <div class="answer" hidden>
      <h3 class="outcome-title" aria-live="polite"></h3><div class="prose"></div><p class="origin"></p>
    </div>
  </div>
  <button class="restore" title="Set the controls and the view as this step has them.">Return to this step’s settings</button>
  <div class="row">
    <button class="button back" title="Go to the previous step.">Back</button>
    <button class="button primary wide proceed"></button>
  </div>`;
// What a presenter's remote control sends.
const REMOTE = { PageDown: "proceed", PageUp: "back" };

export function render(model) {
  const root = mount(model, "aside", "card guide", MARKUP);
  const find = (selector) => root.querySelector(selector);
  root.ariaLabel = "Lesson";

  function turnPage({ lesson, number, count, title, text, question, options }) {
    if (!count) return;
    find(".eyebrow").textContent = `${lesson} · ${number} of ${count}`;
    find(".steps").replaceChildren(...Array.from({ length: count }, (_, i) => element("span", i < number ? "done" : "")));
    find("h2").textContent = title;
    find(".text").innerHTML = text;
    find(".prompt").innerHTML = question;
    find(".options").replaceChildren(
      ...options.map((html, index) => {
        const button = element("button", "", `<span>${html}</span><small></small>`);
        button.onclick = () => model.send({ choose: index });
        return button;
      }),
    );
    find(".back").ariaDisabled = number === 1;
    find(".guide-body").scrollTop = 0;
    mark();
  }

  function mark() {
    const { html, source, right } = model.outcome;
    const [revealed, decided] = [source !== undefined, Number.isInteger(right)];
    for (const [index, button] of [...find(".options").children].entries()) {
      button.ariaPressed = index === model.chosen;
      button.ariaDisabled = revealed;
      button.classList.toggle("right", index === right);
      button.lastChild.textContent = index === right ? "✓ measured" : "";
    }
    const verdict = model.chosen === right ? "As you predicted" : "The data say otherwise";
    say(find(".outcome-title"), decided && model.chosen >= 0 ? verdict : "Answer");
    find(".answer .prose").innerHTML = html ?? "";
    find(".origin").innerHTML = source ?? "";
    const appears = revealed && find(".answer").hidden;
    find(".answer").hidden = !revealed;
    if (appears) find(".guide-body").scrollTop = find(".answer").offsetTop;
    const last = model.page.number === model.page.count;
    find(".proceed").textContent = !revealed ? "Show the answer" : last ? "Finish" : "Next step";
  }

  follow(model, "page", turnPage);
  model.on(["chosen", "outcome"], mark);
  follow(model, "strayed", (strayed) => (find(".restore").hidden = !strayed));
  // A screen reader, and the next press of Tab, start from the top of each new step.
  const takeFocus = () => setTimeout(() => find(".guide-body").focus({ preventScroll: true }));
  model.on(["page", "shown"], takeFocus);
  if (document.querySelector(".shell")) takeFocus(); // the visitor has started it, and not a link

  for (const action of ["restore", "back", "proceed"]) find(`.${action}`).onclick = () => model.send(action);
  find("[data-action=close]").onclick = () => model.send("close");
  const remote = (event) => {
    if (!model.shown || document.documentElement.dataset.large !== "on" || !(event.key in REMOTE)) return;
    event.preventDefault();
    model.send(REMOTE[event.key]);
  };
  document.addEventListener("keydown", remote);
  model.on("remove", () => document.removeEventListener("keydown", remote));
  return root;
}

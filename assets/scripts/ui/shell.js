import { adopt, element, follow, mount } from "needles/ui/dom.js";
import { keepHistory } from "needles/ui/history.js";
import { icon, iconButton } from "needles/ui/icons.js";
import { bindSwitch, captionButtons, choose } from "needles/ui/preferences.js";
import { leave } from "needles/ui/reconnect.js";
import { address, shareDialog } from "needles/ui/share.js";

const MARKUP = `
  <header class="masthead">
    <h1>Crowded needles</h1>
    <nav aria-label="Views"></nav>
    <p class="tagline">Self-propelled filaments that cannot cross</p>
    <div class="switches">
      ${iconButton("explain", "Explain every control and plot")}
      ${iconButton("large", "Large type, for a projector")}
      ${iconButton("contrast", "Switch between light and dark")}
      ${iconButton("share", "Share or embed this page")}
      <a class="icon-button sign-out" aria-label="Sign out" title="Sign out">${icon("leave")}</a>
    </div>
  </header>
  <div class="notice" role="alert" hidden><span></span>${iconButton("close", "Dismiss")}</div>
  <div class="desk"><main></main></div>
  <footer class="whole-page">
    <a target="_blank" rel="noopener">Open Crowded needles in its own tab</a>
    <a class="sign-out">Sign out</a>
  </footer>
  <p class="spelled-out" aria-hidden="true"></p>`;

/** @param {Model & { tabs: [string, string][], logout: string, query: string }} model */
export function render(model) {
  const root = mount(model, "div", "shell", MARKUP);
  /** @param {string} selector */
  const find = (selector) => root.querySelector(selector);
  const page = document.documentElement;

  for (const [name, title] of model.tabs) {
    const tab = find("nav").appendChild(element("button", "", title));
    tab.onclick = () => model.send({ view: name });
    follow(model, "current", (/** @type {string} */ current) => (tab.ariaCurrent = current === name ? "page" : null));
  }
  keepHistory(model, () => (find(".whole-page a").href = address({ embedded: false })));

  for (const link of root.querySelectorAll(".sign-out")) {
    if (model.logout) link.href = model.logout;
    else link.remove();
  }
  model.on("message", leave); // the only one is "signed out"

  /** @param {string} text */
  const notify = (text) => {
    find(".notice").hidden = !text;
    find(".notice span").textContent = text;
  };
  follow(model, "notice", notify);
  find(".notice button").onclick = () => {
    notify("");
    model.send("dismiss");
  };
  addEventListener("needles-lost", () => {
    notify("The connection to the server is lost. Reconnecting…");
    clearInterval(timer);
  });

  // The server pauses the run when these reports stop.
  const report = () => document.hidden || model.send("in sight");
  const timer = setInterval(report, 2000);
  report();

  find("[data-action=contrast]").onclick = () => {
    choose("theme", page.dataset.theme === "dark" ? "light" : "dark");
  };
  for (const name of ["explain", "large"]) bindSwitch(find(`[data-action=${name}]`), name);
  captionButtons(find(".spelled-out"));
  adopt(model, "pages", find("main"));
  adopt(model, "beside", find(".desk"));
  root.append(shareDialog(find("[data-action=share]")));
  const leftOut = element("p", "soft left-out");
  find("dialog p").after(leftOut);
  follow(model, "left_out", (/** @type {string} */ text) => (leftOut.textContent = text));

  return root;
}

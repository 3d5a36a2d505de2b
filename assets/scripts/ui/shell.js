import { element, follow, mount } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";
import { bindSwitch, captionButtons, choose } from "needles/ui/preferences.js";
import { reconnect } from "needles/ui/reconnect.js";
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
    </div>
  </header>
  <div class="notice" role="alert" hidden><span></span>${iconButton("close", "Dismiss")}</div>
  <div class="desk"><main></main></div>
  <footer class="whole-page"><a target="_blank" rel="noopener">Open Crowded needles in its own tab</a></footer>
  <p class="spelled-out" aria-hidden="true"></p>`;

/**
 * Bokeh takes the models that a patch brings for its own, and puts them whole into its next message.
 * The server refuses such a message, so a new component would lose its first click.
 */
function rememberWhatTheServerSent(bokehDocument) {
  const apply = bokehDocument.apply_json_patch.bind(bokehDocument);
  bokehDocument.apply_json_patch = (...patch) => {
    apply(...patch);
    bokehDocument._new_models?.clear();
  };
}

export function render(context) {
  const { model, view } = context;
  const root = mount(context, "div", "shell", MARKUP);
  const find = (selector) => root.querySelector(selector);
  const page = document.documentElement;
  rememberWhatTheServerSent(view.model.document);

  for (const [name, title] of model.tabs) {
    const tab = find("nav").appendChild(element("button", "", title));
    tab.onclick = () => model.send_msg({ view: name });
    follow(model, "current", (current) => (tab.ariaCurrent = current === name ? "page" : null));
  }
  find("main").append(...model.get_child("pages"));
  find(".desk").prepend(...model.get_child("beside"));
  follow(model, "query", (query) => {
    history.replaceState(null, "", `?${query}`);
    find(".whole-page a").href = address({ embedded: false });
  });

  const notify = (text) => {
    find(".notice").hidden = !text;
    find(".notice span").textContent = text;
  };
  follow(model, "notice", notify);
  find("[data-action=close]").onclick = () => {
    notify("");
    model.send_msg("dismiss");
  };
  view.model.document.on_event("connection_lost", () => {
    notify("The connection to the server is lost. Reconnecting…");
    clearInterval(timer);
    reconnect(model.session);
  });

  // The server pauses the run when these reports stop.
  const report = () => {
    if (model.ready && !document.hidden) model.send_msg({ theme: page.dataset.theme });
  };
  const timer = setInterval(report, 1000);
  model.on("remove", () => clearInterval(timer));
  follow(model, "ready", (ready) => {
    root.inert = !ready;
    report();
  });

  find("[data-action=contrast]").onclick = () => {
    choose("theme", page.dataset.theme === "dark" ? "light" : "dark");
    report();
  };
  for (const name of ["explain", "large"]) bindSwitch(find(`[data-action=${name}]`), name);
  captionButtons(find(".spelled-out"));
  root.append(shareDialog(find("[data-action=share]")));

  document.getElementById("splash")?.remove();
  return root;
}

// One Bokeh plot: built from the server's picture once it is in sight, and fed in place from then on.

import { feed, readOut } from "needles/plots/feed.js";
import { KEYS, moveByKey } from "needles/plots/keys.js";
import { scaleType } from "needles/plots/type.js";
import { element, follow, mount, page, say, token } from "needles/ui/dom.js";

let turn = Promise.resolve();

/** One plot at a time, with a breath in between, so that the page answers while they are built. */
const inTurn = (work) => (turn = turn.then(() => new Promise(setTimeout)).then(work).catch(reportError));

/** The picture, with the theme's colours and font in place of their tokens. */
function themed(picture) {
  const known = {};
  return picture.replace(/var\(--([\w-]+)\)/g, (_, name) => (known[name] ??= JSON.stringify(token(name)).slice(1, -1)));
}

export function render(model) {
  const root = mount(model, "div", "plot-frame");
  Object.assign(root, { tabIndex: 0, role: "img", plot: null });
  follow(model, "label", (label) => (root.ariaLabel = `${label} ${KEYS}`));
  follow(model, "failed", (failed) => root.toggleAttribute("data-failed", failed));
  follow(model, "cover", (cover) => (root.dataset.cover = cover));
  let [views, built, fed, inSight] = [null, "", null, null];
  const wanted = () => model.picture && `${page.dataset.theme} ${model.picture}`;

  function discard() {
    const owner = root.plot?.document;
    views?.clear();
    if (owner) Bokeh.documents.splice(Bokeh.documents.indexOf(owner), 1);
    [views, root.plot, built, fed] = [null, null, "", null];
    root.replaceChildren();
    delete root.dataset.figure;
  }

  async function build() {
    if (!inSight || model.cover || built === wanted()) return;
    discard();
    if (!(built = wanted())) return;
    // It is fed before it is shown, which `embed_item` cannot do, so that it is laid out only once.
    const owner = Bokeh.documents[0].constructor.from_json(JSON.parse(themed(model.picture)).doc);
    const [plot] = owner.roots();
    feed(plot, (fed = model.feed), null);
    views = await Bokeh.embed.add_document_standalone(owner, root);
    root.plot = plot;
    views.roots[0].canvas_view.events_el.tabIndex = -1; // the frame is the plot's one stop for Tab
    // A finger that drags across a plot means to scroll the page.
    plot.document.get_model_by_name("zoom").active = matchMedia("(pointer: fine)").matches;
    for (const { data_source: source } of plot.document.get_model_by_name("symbol hover").renderers) {
      source.selected.properties.indices.change.connect(() => {
        const run = source.data.run[source.selected.indices.at(-1)];
        if (run) model.send({ run });
        source.selected.indices = []; // so that the same symbol can be clicked again
      });
    }
    root.append(element("span", "axis-name x"), element("span", "axis-name y"));
    scaleType(plot, root);
    update();
  }

  /** Under its cover the plot is kept, but bare, since building one takes long. */
  function empty() {
    if (!root.plot || !fed) return;
    feed(root.plot, { ...fed, traces: [], labels: [] }, fed);
    fed = null;
  }

  function update() {
    if (model.cover) return empty();
    if (!inSight) return;
    if (built !== wanted()) return inTurn(build);
    if (!root.plot) return;
    if (fed !== model.feed) feed(root.plot, model.feed, fed);
    fed = model.feed;
    for (const axis of "xy") say(root.querySelector(`.axis-name.${axis}`), fed[axis].label);
    root.dataset.figure = model.title;
    if (root.matches(":hover")) readOut(root.plot, fed);
  }

  const sight = new IntersectionObserver((entries) => {
    model.send({ in_sight: (inSight = entries.at(-1).isIntersecting) });
    update();
  });
  sight.observe(root);
  const theme = new MutationObserver(update);
  theme.observe(page, { attributeFilter: ["data-theme"] });
  const size = new ResizeObserver(() => root.plot && scaleType(root.plot, root));
  size.observe(root);

  root.onpointerenter = () => fed && readOut(root.plot, fed);
  root.ondblclick = () => root.plot?.reset.emit();
  root.onkeydown = (event) => root.plot && moveByKey(root.plot, event);
  model.on(["picture", "feed", "cover"], update);
  model.on("remove", () => {
    for (const observer of [sight, theme, size]) observer.disconnect();
    inSight = false;
    inTurn(discard);
  });
  return root;
}

// What Panel runs for each app/parts/part.py. A page that is not ours has no import map, so this
// fetches the dashboard's scripts over the part's own connection, once for the page.

/** @typedef {{ scripts: Record<string, string>, styles: string }} Kit */
/** @typedef {{ styles: string, load: (path: string) => Promise<any> }} Loaded */

/** @type {(kit: Kit) => Loaded} */
function loaded({ scripts, styles }) {
  /** @type {Record<string, string>} */
  const addresses = {};
  /** @type {(path: string) => string} */
  const address = (path) => {
    const linked = () => scripts[path].replace(/from "needles\/(.+?)"/g, (_, other) => `from "${address(other)}"`);
    return (addresses[path] ??= URL.createObjectURL(new Blob([linked()], { type: "text/javascript" })));
  };
  return { styles, load: (path) => import(address(path)) };
}

/** @param {{ model: Bridge, el: HTMLElement }} context */
export function render({ model, el }) {
  const page = /** @type {{ needlesKit?: Loaded }} */ (globalThis);
  let started = false;

  /** @param {Loaded} kit */
  async function start(kit) {
    started = true;
    (await kit.load("parts/part.js")).show(model, el, kit);
  }

  el.textContent = "Waiting for the simulation. It needs a running server or kernel.";
  model.on("msg:custom", (data) => data.kit && !started && start((page.needlesKit ??= loaded(data.kit))));
  if (page.needlesKit) start(page.needlesKit);
  else model.send_msg("kit");
}

// The browser's copy of the page's components. app/ui/mirror.py says what a patch holds.

import { reconnect } from "needles/ui/reconnect.js";

const ANSWER_EVERY = 4; // patches, unless a message answers for them first

/** What a script's `render` is given: the component's parameters, and a line to the server. */
class Model {
  #listeners = new Map();
  #node = null;

  constructor(render, send) {
    this.send = send;
    Object.defineProperty(this, "node", { get: () => (this.#node ??= render(this)) });
  }

  /** For the names of parameters, and for "message" and "remove". */
  on(names, listener) {
    for (const name of [names].flat()) this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), listener]);
  }

  emit(names, message) {
    for (const listener of new Set(names.flatMap((name) => this.#listeners.get(name) ?? []))) {
      try {
        listener(message);
      } catch (error) {
        reportError(error); // one component's fault must not hold up the others
      }
    }
  }
}

function unpack(data) {
  const buffer = ArrayBuffer.isView(data) ? data.slice().buffer : data;
  const start = 4 + new DataView(buffer).getUint32(0, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4));
  return JSON.parse(text, (_, value) => (value?.$bytes ? buffer.slice(...value.$bytes.map((at) => start + at)) : value));
}

/** Shows the server's components. `bridge` is the model of app/ui/bridge.py. */
export function connect({ model: bridge, view }) {
  const models = new Map();
  let [applied, answered, queue] = [0, 0, Promise.resolve()];

  const send = (name, message) => bridge.send_msg(JSON.stringify([(answered = applied), name, message]));
  const resolved = (value) => (value?.[0]?.$component ? value.map((child) => models.get(child.$component)) : value);
  const assign = (name, values) => {
    for (const key in values) models.get(name)[key] = resolved(values[key]);
  };

  async function apply(patch) {
    const first = !models.size;
    const born = Object.entries(patch.new);
    const scripts = await Promise.all(born.map(([, [script]]) => import(`needles/${script}`)));
    for (const [index, [name]] of born.entries()) {
      models.set(name, new Model(scripts[index].render, (message) => send(name, message)));
    }
    for (const [name, [, values]] of born) assign(name, values);
    for (const [name, values] of Object.entries(patch.changed)) assign(name, values);
    applied += 1;
    for (const [name, values] of Object.entries(patch.changed)) models.get(name).emit(Object.keys(values));
    if (first) document.getElementById("splash").replaceWith(models.get(born[0][0]).node);
    for (const [name, message] of patch.messages) models.get(name).emit(["message"], message);
    for (const name of patch.gone) {
      models.get(name).emit(["remove"]);
      models.delete(name);
    }
    if (applied - answered >= ANSWER_EVERY) send("", null);
  }

  bridge.on("msg:custom", (data) => (queue = queue.then(() => apply(unpack(data))).catch(reportError)));
  view.model.document.on_event("connection_lost", () => {
    dispatchEvent(new Event("needles-lost"));
    reconnect(bridge.session);
  });
  bridge.send_msg('"hello"');
}

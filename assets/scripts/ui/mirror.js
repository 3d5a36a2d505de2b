// The browser's copy of a tree of components. app/ui/mirror.py says what a patch holds.

import { reconnect } from "needles/ui/reconnect.js";

/**
 * @typedef {Record<string, any>} Values
 * @typedef {{ afresh: boolean, new: Record<string, [string, Values]>, changed: Record<string, Values>,
 *   messages: [string, any][], gone: string[] }} Patch
 */

const ANSWER_EVERY = 4; // patches, unless a message answers for them first

/** What a script's `render` is given: the component's parameters, and a line to the server. */
class Mirrored {
  /** @type {Map<string, Function[]>} */
  #listeners = new Map();
  /** @type {HTMLElement | null} */
  #node = null;
  /** @type {(model: Mirrored) => HTMLElement} */
  #render;

  /** @param {(model: Mirrored) => HTMLElement} render @param {(message: unknown) => void} send */
  constructor(render, send) {
    this.#render = render;
    this.send = send;
  }

  get node() {
    return (this.#node ??= this.#render(this));
  }

  /** For the names of parameters, and for "message" and "remove".
   * @param {string | string[]} names @param {Function} listener */
  on(names, listener) {
    for (const name of [names].flat()) this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), listener]);
  }

  /** @param {string[]} names @param {unknown} [message] */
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

/** @type {(data: ArrayBuffer | Uint8Array) => any} */
export function unpack(data) {
  const { buffer } = data instanceof ArrayBuffer ? new Uint8Array(data) : data.slice();
  const start = 4 + new DataView(buffer).getUint32(0, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4));
  return JSON.parse(text, (_, value) => (value?.$bytes ? buffer.slice(start + value.$bytes[0], start + value.$bytes[1]) : value));
}

/** Shows the components that come over `bridge`, with the scripts that `load` gives, where `place`
 * puts them. Returns a function that removes them.
 * @type {(bridge: Bridge, load: (path: string) => Promise<any>, place: (node: HTMLElement) => void) => () => void} */
export function attach(bridge, load, place) {
  /** @type {Map<string, any>} */
  const models = new Map();
  let [applied, answered, queue, attached] = [0, 0, Promise.resolve(), true];

  /** @type {(name: string, message: unknown) => void} */
  const send = (name, message) => bridge.send_msg(JSON.stringify([(answered = applied), name, message]));
  /** @type {(value: any) => any} */
  const resolved = (value) => (value?.[0]?.$component ? value.map((/** @type {Values} */ child) => models.get(child.$component)) : value);
  /** @type {(name: string, values: Values) => void} */
  const assign = (name, values) => {
    for (const key in values) models.get(name)[key] = resolved(values[key]);
  };
  /** @param {Iterable<string>} names */
  const remove = (names) => {
    for (const name of [...names]) {
      models.get(name).emit(["remove"]);
      models.delete(name);
    }
  };

  /** Each new view of one tree makes all of them begin afresh. @param {Patch} patch */
  async function apply(patch) {
    const born = Object.entries(patch.new);
    const scripts = await Promise.all(born.map(([, [script]]) => load(script)));
    if (!attached || !(patch.afresh || models.size)) return;
    if (patch.afresh) {
      remove(models.keys());
      applied = answered = 0;
    }
    for (const [index, [name]] of born.entries()) {
      models.set(name, new Mirrored(scripts[index].render, (message) => send(name, message)));
    }
    for (const [name, [, values]] of born) assign(name, values);
    for (const [name, values] of Object.entries(patch.changed)) assign(name, values);
    applied += 1;
    for (const [name, values] of Object.entries(patch.changed)) models.get(name).emit(Object.keys(values));
    if (patch.afresh) place(models.get(born[0][0]).node);
    for (const [name, message] of patch.messages) models.get(name).emit(["message"], message);
    remove(patch.gone);
    if (applied - answered >= ANSWER_EVERY) send("", null);
  }

  bridge.on("msg:custom", (data) => {
    // A server's patches come packed, and a recording's as they are.
    if (data.byteLength || data.gone) queue = queue.then(() => apply(data.gone ? data : unpack(data))).catch(reportError);
  });
  bridge.send_msg('"hello"');
  return () => {
    attached = false;
    remove(models.keys());
  };
}

/** Shows the dashboard. `model` is that of app/ui/bridge.py.
 * @param {{ model: Bridge & { session: string }, view: any }} context */
export function connect({ model: bridge, view }) {
  view.model.document.on_event("connection_lost", () => {
    dispatchEvent(new Event("needles-lost"));
    reconnect(bridge.session);
  });
  fillPage(bridge);
}

/** @param {Bridge} bridge @param {(path: string) => Promise<any>} load */
export function fillPage(bridge, load = (path) => import(`needles/${path}`)) {
  attach(bridge, load, (node) => document.querySelector("#splash, .shell")?.replaceWith(node));
}

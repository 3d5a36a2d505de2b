// Unpacks the pieces of a recording, which app/publish/chunks.py has made.

import { unpack } from "needles/ui/mirror.js";

const MOST_UNPACKED = 16;

/** Turns the steps between words of four bytes back into the words. @param {Uint8Array} bytes */
function sumSteps(bytes) {
  const words = new Uint32Array(bytes.length / 4);
  for (let i = 0, n = words.length, sum = 0; i < n; i++) {
    words[i] = sum = (sum + (bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24))) | 0;
  }
  bytes.set(new Uint8Array(words.buffer));
}

/** @param {string} text */
async function unpacked(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const data = new Uint8Array(await new Response(stream).arrayBuffer());
  if (data[0]) sumSteps(data.subarray(5 + new DataView(data.buffer).getUint32(1, true)));
  /** @type {{ table: any[] }} */
  const { table } = unpack(data.subarray(1));
  /** @param {any} value */
  const whole = (value) => (Array.isArray(value) ? table[value[0]] : value);
  for (const entry of table) {
    if (typeof entry === "object") for (const key of Object.keys(entry)) entry[key] = whole(entry[key]);
  }
  return table.at(-1);
}

export class Library {
  #texts;
  #paths;
  /** @type {Map<string, Promise<void>>} */
  #requests = new Map();
  /** @type {Map<string, Promise<any>>} the one that was last used is last */
  #unpacked = new Map();

  /** `texts` fills as the page loads. A folder has `paths` to the scripts that fill it.
   * @param {Map<string, string>} texts @param {Record<string, string>} paths */
  constructor(texts, paths) {
    this.#texts = texts;
    this.#paths = paths;
  }

  /** @param {string} name */
  open(name) {
    const contents = this.#unpacked.get(name) ?? this.#arrival(name).then(() => unpacked(this.#texts.get(name) ?? ""));
    this.#unpacked.delete(name);
    this.#unpacked.set(name, contents);
    contents.catch(() => this.#unpacked.delete(name));
    for (const old of [...this.#unpacked.keys()].slice(0, -MOST_UNPACKED)) this.#unpacked.delete(old);
    return contents;
  }

  /** One after another, so that a slider need not wait for the network. @param {Iterable<string>} names */
  async fetchAhead(names) {
    for (const name of names) await this.#arrival(name).catch(() => {}); // it is tried again when needed
  }

  /** @param {string} name @returns {Promise<void>} */
  #arrival(name) {
    if (this.#texts.has(name)) return Promise.resolve();
    const request = this.#requests.get(name) ?? new Promise((resolve, reject) => {
      const check = () => this.#texts.has(name) && resolve();
      const giveUp = () => {
        this.#requests.delete(name);
        removeEventListener("needles-chunk", check);
        reject(new Error("A part of this recording is missing. Reload the page, or copy all of it again."));
      };
      addEventListener("needles-chunk", check);
      const src = this.#paths[name];
      if (src) document.head.append(Object.assign(document.createElement("script"), { src, onload: giveUp, onerror: giveUp }));
      else if (document.readyState === "loading") addEventListener("DOMContentLoaded", giveUp);
      else queueMicrotask(giveUp);
    });
    this.#requests.set(name, request);
    return request;
  }
}

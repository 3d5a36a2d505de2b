// Keeps the address in step with the page. Each view and each step of a lesson is an entry in the history.

import { follow } from "needles/ui/dom.js";

/** @type {(query: string, ...names: string[]) => string} */
const read = (query, ...names) => JSON.stringify(names.map((name) => new URLSearchParams(query).get(name)));
/** @param {string} query */
const stepOf = (query) => read(query, "lesson", "step");
/** @param {string} query */
const placeOf = (query) => read(query, "lesson", "step", "view");

/** @param {Model & { query: string }} model @param {() => void} changed */
export function keepHistory(model, changed) {
  const framed = window !== top; // the Back button is then the host's
  let begun = false;
  /** @type {string | null} Where Back or Forward has led, until the page has followed. */
  let awaited = null;

  follow(model, "query", (/** @type {string} */ query) => {
    if (awaited && placeOf(query) !== awaited) return; // an answer to an earlier press
    const moved = begun && !framed && placeOf(query) !== placeOf(location.search);
    [begun, awaited] = [true, null];
    try {
      history[moved ? "pushState" : "replaceState"](null, "", `?${query}`);
    } catch {
      // A sandboxed frame has no address of its own.
    }
    changed();
  });

  addEventListener("popstate", () => {
    const { search } = location;
    // Between views the run goes on, as it does under the tabs. A step brings its own settings.
    const sameStep = !awaited && stepOf(search) === stepOf(model.query);
    awaited = placeOf(search);
    model.send(sameStep ? { view: new URLSearchParams(search).get("view") } : { link: search });
  });
  // That place may never come, as when its lesson has been removed.
  for (const type of ["click", "change"]) addEventListener(type, () => (awaited = null), { capture: true });
}

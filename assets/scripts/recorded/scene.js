// The page that a scene of app/publish/scenes.py gives, and the patch that leads to it.

/**
 * @typedef {Record<string, any>} Values
 * @typedef {Record<string, [string, Values]>} Page each part's script and values; the root is first
 * @typedef {{ moments: { page: Page, variants: Record<string, Page>[] }[], groups: [string, any[], any][][],
 *   roles: Record<string, Values>, label: string }} Scene
 */

/** Whether it has been recorded with that switch at that value.
 * @param {Scene} scene @param {string} name @param {unknown} value */
export function offers(scene, name, value) {
  return scene.groups.flat().some(([own, options]) => own === name && options.includes(value));
}

/** Null if it has not been recorded at that moment.
 * @param {Scene} scene @param {number} moment @param {Values} switches @param {string[]} plots @returns {Page | null} */
export function pageAt(scene, moment, switches, plots) {
  const { page, variants } = scene.moments[moment];
  const varied = { ...page };
  for (const [index, group] of scene.groups.entries()) {
    const chosen = group.map(([name, options, usual]) => [switches[name], ...plots, usual].find((value) => options.includes(value)));
    if (group.every(([, , usual], i) => chosen[i] === usual)) continue;
    const variant = variants[index][group.map(([, options], i) => options.indexOf(chosen[i])).join()];
    if (!variant) return null;
    for (const [name, [script, values]] of Object.entries(variant)) varied[name] = [script, { ...varied[name]?.[1], ...values }];
  }
  return varied;
}

/** The parts that hang from the root. @param {Page} page @returns {Page} */
export function connected(page) {
  /** @type {Page} */
  const found = {};
  /** @param {string} name */
  const visit = (name) => {
    found[name] = page[name];
    for (const value of Object.values(page[name][1])) if (value?.[0]?.$component) for (const child of value) visit(child.$component);
  };
  visit(Object.keys(page)[0]);
  return found;
}

/** @param {any} a @param {any} b @returns {boolean} */
function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object" || a instanceof ArrayBuffer) return false;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => same(a[key], b[key]));
}

/** As app/ui/mirror.py would send it, but for its messages. @param {Page} before @param {Page} now */
export function patchTo(before, now) {
  const parts = Object.entries(now);
  /** @type {(name: string, values: Values) => [string, any][]} */
  const changes = (name, values) => Object.entries(values).filter(([key, value]) => !same(value, before[name][1][key]));
  const changed = parts.filter(([name]) => name in before).map(([name, [, values]]) => ({ name, some: changes(name, values) }));
  return {
    afresh: !Object.keys(before).length,
    new: Object.fromEntries(parts.filter(([name]) => !(name in before))),
    changed: Object.fromEntries(changed.filter(({ some }) => some.length).map(({ name, some }) => [name, Object.fromEntries(some)])),
    gone: Object.keys(before).filter((name) => !(name in now)),
  };
}

// The kept runs. Cards are updated in place, so that the focus and a pending question stay put.

import { saveFromServer } from "needles/files/save.js";
import { element, follow, keyed, mount, say } from "needles/ui/dom.js";
import { route } from "needles/ui/reconnect.js";

/**
 * @typedef {{ cells_html: string[], begun: boolean }} Point
 * @typedef {{ id: string, name: string, sweep: boolean, created: number, state: string, phase: string,
 *   percent: number, left: string, size: string, problem: string, settings_html: string,
 *   warnings_html: string, columns_html: string[], points: Point[] }} Row  As app/views/runs/rows.py gives it.
 */

const MARKUP = `
  <p class="callout failure" role="alert"></p>
  <section class="card welcome" hidden><div class="card-body"><div class="stack tight introduction">
    <h2>Nothing is kept yet</h2>
    <p>A run in the Live view stops with its tab. Choose <b>Keep running</b> there to name it, make
    it as long as you like and come back tomorrow. Or start a sweep over any of the settings here.</p>
    <div class="row"><button class="button">Go to the Live view</button></div>
  </div></div></section>
  <div class="stack"></div>`;

/** @param {string[]} columns */
const card = (columns) => `
  <div class="kept-title"><h2></h2><p class="soft"><span class="settings"></span><span class="facts"></span></p></div>
  <div class="progress">
    <span class="phase"></span><span class="soft left"></span>
    <div class="bar" role="progressbar" aria-label="Progress"><div></div></div>
  </div>
  <p class="callout failure problem"></p>
  <div class="kept-points"><table>
    <thead><tr>${columns.map((column) => `<th>${column}</th>`).join("")}<td></td></tr></thead><tbody></tbody>
  </table></div>
  <div class="stack tight warnings"></div>
  <div class="row kept-actions">
    <a class="button small files" download></a>
    <a class="button small table" download title="The results, with errors and units">CSV</a>
    <button class="button small toggle"></button>
    <button class="button small delete" title="Stop it and remove its files">Delete</button>
    <span class="row question" hidden>Delete it and its files for good?
      <button class="button small danger">Yes, delete</button><button class="button small spare">No</button>
    </span>
  </div>
  <p class="error unsaved" role="alert"></p>`;

/** @type {Record<string, string>} */
const TOGGLES = { waiting: "Pause", running: "Pause", paused: "Resume", failed: "Try again" };
/** @type {Record<string, string>} */
const MOODS = { running: "busy", failed: "failed" };
const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @type {(root: HTMLElement) => (selector: string) => HTMLButtonElement & HTMLAnchorElement} */
const finder = (root) => (selector) => /** @type {any} */ (root.querySelector(selector));

/** @type {(model: Model, row: Row) => HTMLElement} */
function build(model, { id, name, sweep, columns_html, points }) {
  const root = element("section", "card kept", card(columns_html));
  const find = finder(root);
  root.ariaLabel = find("h2").textContent = name;
  const files = sweep ? ["zip", "All files", "Every run file, and the scaling figure"] : ["h5", "Run file", "The last checkpoint"];
  Object.assign(find(".files"), { href: route(`runs/${id}.${files[0]}`), textContent: files[1], title: files[2] });
  find(".table").href = route(`runs/${id}.csv`);
  for (const link of root.querySelectorAll("a")) {
    link.onclick = async (/** @type {MouseEvent} */ event) => {
      event.preventDefault();
      if (event.detail < 2) find(".unsaved").textContent = await saveFromServer(link.href);
    };
  }

  points.forEach(({ cells_html }, index) => {
    const cells = "<td></td>".repeat(cells_html.length);
    const open = `<td><button class="button small" title="Show it in the Live view">Open</button></td>`;
    const line = find("tbody").appendChild(element("tr", "", cells + open));
    line.querySelector("button").onclick = () => model.send(["open", id, index]);
  });

  /** @param {boolean} asking */
  const ask = (asking) => {
    [find(".question").hidden, find(".delete").hidden] = [!asking, asking];
    find(asking ? ".spare" : ".delete").focus();
  };
  find(".delete").onclick = () => ask(true);
  find(".spare").onclick = () => ask(false);
  find(".danger").onclick = () => model.send(["delete", id]);
  return root;
}

/** @type {(model: Model, root: HTMLElement, row: Row) => void} */
function update(model, root, row) {
  const find = finder(root);
  say(find(".settings"), row.settings_html && `${row.settings_html} · `);
  say(find(".facts"), `${WHEN.format(1000 * row.created)} · ${row.size}`, "textContent");
  say(find(".phase"), row.phase, "textContent");
  find(".phase").className = `phase ${MOODS[row.state] ?? ""}`;
  say(find(".left"), row.left, "textContent");
  find(".bar").ariaValueNow = `${row.percent}`;
  find(".bar div").style.width = `${row.percent}%`;
  say(find(".problem"), row.problem, "textContent");
  say(find(".warnings"), row.warnings_html);

  const toggle = find(".toggle");
  toggle.hidden = !TOGGLES[row.state];
  say(toggle, TOGGLES[row.state] ?? "", "textContent");
  toggle.onclick = () => model.send([TOGGLES[row.state] === "Pause" ? "pause" : "resume", row.id]);

  const hasFiles = !row.sweep || row.points.some((point) => point.begun);
  for (const link of root.querySelectorAll("a")) link.hidden = !hasFiles;
  row.points.forEach(({ cells_html, begun }, index) => {
    const line = /** @type {HTMLElement} */ (find("tbody").children[index]);
    cells_html.forEach((html, column) => say(line.children[column], html));
    finder(line)("button").disabled = row.sweep && !begun;
  });
}

/** @param {Model} model */
export function render(model) {
  const root = mount(model, "div", "stack kept-list", MARKUP);
  const [problem, empty, list] = root.children;
  empty.querySelector("button").onclick = () => model.send("live");
  follow(model, "problem", (/** @type {string} */ text) => (problem.textContent = text));
  follow(model, "rows", (/** @type {Row[] | null} */ rows) => {
    if (!rows) return;
    empty.hidden = rows.length > 0;
    /** @type {(id: string, place: number) => HTMLElement} */
    const make = (_, place) => build(model, rows[place]);
    /** @type {HTMLElement[]} */
    const cards = keyed(list, rows.map(({ id }) => id), make);
    cards.forEach((node, place) => update(model, node, rows[place]));
  });
  return root;
}

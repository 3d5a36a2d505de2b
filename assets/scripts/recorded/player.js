// Stands in for the server. It answers each message with what the server once made of it.

import { Projector, RaceReel } from "needles/recorded/reels.js";
import { connected, offers, pageAt, patchTo } from "needles/recorded/scene.js";

/**
 * @typedef {import("needles/recorded/places.js").Fields} Fields
 * @typedef {import("needles/recorded/places.js").Place} Place
 * @typedef {import("needles/recorded/scene.js").Scene} Scene
 * @typedef {import("needles/recorded/scene.js").Page} Page
 * @typedef {Record<string, any>} Values
 * @typedef {{ fields: Fields, answered: boolean, place: Place, scene: Scene, lesson: Scene | null, reel: string }} Position
 *   `scene` is that of the view, and `lesson` that of the step if the visitor has strayed from it.
 */

const MOMENT_MS = 1100;
const HELD = "While the question is open, this recording stays at its settings. Show the answer first, or leave the lesson.";
const NEAREST = "That run is not in this recording. This is the nearest one that is.";

export class Player {
  #places;
  #library;
  #projector = new Projector();
  #race = new RaceReel();
  /** @type {(patch: unknown) => void} */
  #transmit = () => {};
  /** @type {Position | null} */
  #at = null;
  /** @type {Page} what the browser has */
  #page = {};
  /** @type {Values} by the name of each switch */
  #switches = {};
  /** @type {Record<string, string>} by the name of a slider */
  #errors = {};
  /** @type {[string, unknown][]} */
  #messages = [];
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #moment = 0;
  #timer = 0;
  #held = false; // whether a slider is
  #chosen = -1;
  #notice = "";

  /** @param {import("needles/recorded/places.js").Places} places @param {import("needles/recorded/library.js").Library} library */
  constructor(places, library) {
    this.#places = places;
    this.#library = library;
  }

  /** @param {string} _ @param {(patch: unknown) => void} listener */
  on(_, listener) {
    this.#transmit = listener;
  }

  /** @param {string} text */
  send_msg(text) {
    const said = JSON.parse(text);
    this.#inTurn(said === "hello" ? () => this.#begin() : () => this.#receive(said[1], said[2]));
  }

  /** @param {() => unknown} change */
  #inTurn(change) {
    this.#queue = this.#queue
      .then(change)
      .catch((error) => {
        this.#notice = error.message;
        document.querySelector("#splash")?.replaceChildren(error.message);
        reportError(error);
      })
      .then(() => this.#show());
  }

  async #begin() {
    await this.#open(location.search);
    const { places } = this.#places.index;
    this.#library.fetchAhead(new Set([...places.map(({ chunk }) => chunk), ...places.flatMap(({ reels }) => Object.values(reels))]));
  }

  /** @param {string} query */
  async #open(query) {
    const { fields, answered, refused } = this.#places.read(query);
    if (!(await this.#go(fields, answered))) await this.#enter(fields, false, { embed: fields.embed })?.then(() => (this.#notice = HELD));
    else if (!this.#places.alike(fields, this.#at?.fields ?? {})) this.#notice = NEAREST;
    if (refused.length) this.#notice = `This recording does not have the ${refused.join(" or the ")} that this link asks for.`;
  }

  /** Goes to a step of a lesson, as the step has it. @param {Fields} fields @param {boolean} answered @param {Fields} [kept] */
  #enter(fields, answered, kept = { embed: this.#at?.fields.embed }) {
    const step = this.#places.step(fields, answered);
    this.#switches = {};
    return step && this.#go({ ...step.fields, ...kept }, answered);
  }

  /** Whether it could. While a question is open, only the step's own scene keeps its secret.
   * @param {Fields} fields @param {boolean} answered @param {string} [kept] */
  async #go(fields, answered, kept) {
    /** @type {(place: Place) => Promise<Scene>} */
    const sceneOf = async (place) => (await this.#library.open(place.chunk)).scenes[place.scene];
    const step = this.#places.step(fields, answered);
    const own = step && (await sceneOf(step));
    const stays = step && own && step.fields.view === fields.view && this.#places.alike(step.fields, fields)
      && (step.fields.kl === fields.kl || offers(own, "kl", fields.kl));
    if (step && !stays && !answered) return false;

    const place = stays ? step : this.#places.nearest(fields, kept);
    const { normal, race, [fields.playback_speed]: reel = normal ?? race ?? "" } = place.reels;
    const simulated = reel ? this.#places.index.simulated.map((name) => [name, place.fields[name]]) : [];
    const before = this.#at;
    const [scene, samples] = await Promise.all([sceneOf(place), race && reel !== before?.reel && this.#library.open(race)]);
    fields = { ...fields, ...Object.fromEntries(simulated), view: place.fields.view };
    this.#at = { fields, answered: Boolean(step) && answered, place, scene, reel, lesson: own && !stays ? own : null };
    this.#errors = {};
    if (place !== before?.place) this.#notice = "";
    if (step?.fields.lesson !== before?.fields.lesson || fields.step !== before?.fields.step) this.#chosen = -1;
    if (samples) this.#race.load(samples);
    if (normal && reel !== before?.reel) this.#thread(reel);
    if (!before || !this.#places.alike(before.fields, fields)) [this.#moment, this.#switches.paused] = [0, false];
    return true;
  }

  /** The plots do not wait for the needles. @param {string} name */
  #thread(name) {
    this.#projector.unload();
    const opened = this.#library.open(name);
    const load = () => this.#inTurn(async () => this.#at?.reel === name && this.#projector.load(await opened));
    opened.then(load, load);
  }

  /** @param {string} name @param {any} message */
  async #receive(name, message) {
    const at = this.#at;
    const role = at?.scene.roles[name] ?? at?.lesson?.roles[name];
    if (!at || !role) return;
    /** @param {Fields} changes */
    const change = async (changes) => (await this.#go({ ...at.fields, ...changes }, at.answered)) || (this.#notice = HELD);
    switch (role.kind) {
      case "shell":
        if (message === "dismiss") this.#notice = "";
        if (typeof message.link === "string") await this.#open(message.link);
        // The way to another lesson leads out of an open question.
        if (message.view) await change(message.view === "lessons" && !at.answered ? { ...message, lesson: "" } : message);
        break;
      case "guide":
        return this.#guide(at, message);
      case "slider":
        return this.#slide(at, name, role.field, message);
      case "link":
        return role.to.lesson ? this.#enter({ ...role.to, step: 1 }, false) : change(role.to);
      case "tabs": {
        const own = this.#page[name][1].options.map((/** @type {string[]} */ [plot]) => plot);
        const others = at.fields.plots.split(",").filter((/** @type {string} */ plot) => plot && !own.includes(plot));
        at.fields = { ...at.fields, plots: [...others, message].join() };
        break;
      }
      case "choice":
        this.#switches[name] = message;
        break;
      case "pause":
        this.#switches.paused = !this.#switches.paused;
        break;
      case "reset":
        await change({ kl: at.place.fields.kl }); // the only one at which the curves grow
        [this.#moment, this.#switches] = [0, { ...this.#switches, paused: true }];
        return this.#projector.rewind();
      case "plot":
        if (message.run) await this.#showRun(at, message.run);
        break;
      case "viewer":
        if (message.scene) await change({ scene: message.scene });
        if (message.speed) await change({ playback_speed: message.speed });
        if (message === "reduced motion" && at.fields.playback_speed === "normal") await change({ playback_speed: "step" });
        this.#projector.receive(message);
    }
  }

  /** @param {Position} at @param {any} message */
  #guide({ fields, answered }, message) {
    /** @param {number} by */
    const turn = (by) => this.#places.step({ ...fields, step: fields.step + by }, false);
    if (Number.isInteger(message.choose) && !answered) this.#chosen = message.choose;
    if (message === "restore") return this.#enter(fields, answered);
    if (message === "proceed" && !answered) return this.#enter(fields, true);
    const step = message === "proceed" ? turn(1) : message === "back" && turn(-1);
    if (step) return this.#enter(step.fields, false);
    if (message === "proceed") return this.#go({ ...fields, lesson: "", view: "lessons" }, false);
    return message === "close" && this.#go({ ...fields, lesson: "" }, false);
  }

  /** @param {Position} at @param {string} name @param {string} field @param {any} message */
  async #slide({ fields, answered }, name, field, message) {
    const dragged = typeof message === "object";
    this.#held = dragged && message.drag !== null;
    if (dragged && !this.#held) return;
    const { sliders } = this.#places.index;
    const recorded = (sliders[fields.view] ?? sliders.live)[field];
    const value = dragged ? message.drag : Number(String(message).replace(",", ".") || NaN);
    const known = recorded.includes(value) || value === fields[field];
    if (known && (await this.#go({ ...fields, [field]: value }, answered, field))) return;
    this.#errors = { [name]: known ? HELD : `This recording has ${recorded.join(", ")}.` };
    if (!dragged) this.#messages.push([name, "refused"]);
  }

  /** @param {Position} at @param {string} query */
  async #showRun(at, query) {
    const { fields } = this.#places.read(query, { ...at.fields, view: "live" });
    const [seed, quality] = [at.fields.seed, at.fields.quality]; // as the dashboard does for its atlas
    const asked = { ...fields, seed, quality };
    if (!(await this.#go(asked, at.answered))) this.#notice = HELD;
    else if (!this.#places.alike(asked, this.#at?.fields ?? {})) this.#notice = NEAREST;
  }

  #show() {
    if (!this.#at) return;
    const page = this.#composed(this.#at);
    const patch = { ...patchTo(this.#page, page), messages: this.#messages };
    [this.#page, this.#messages] = [page, []];
    if ([patch.new, patch.changed, patch.gone, patch.messages].some((part) => Object.keys(part).length)) this.#transmit(patch);

    const grows = this.#moment < this.#at.scene.moments.length - 1 && !this.#held && !this.#switches.paused;
    if (!grows) this.#timer = Number(clearTimeout(this.#timer));
    else this.#timer ||= setTimeout(() => this.#inTurn(() => ([this.#timer, this.#moment] = [0, this.#moment + 1])), MOMENT_MS);
  }

  /** @param {Position} at @returns {Page} */
  #composed({ fields, scene, lesson }) {
    const [switches, last] = [{ ...this.#switches, kl: fields.kl }, scene.moments.length - 1];
    let page = pageAt(scene, Math.min(this.#moment, last), switches, fields.plots.split(","));
    if (!page) this.#moment = last;
    page ??= pageAt(scene, last, switches, fields.plots.split(",")) ?? {};
    if (lesson) {
      const beside = lesson.moments[lesson.moments.length - 1].page;
      const [root] = Object.keys(page);
      const { pages, current } = page[root][1];
      page = { ...beside, ...page, [root]: [page[root][0], { ...beside[root][1], pages, current }] };
    }
    page = connected(page);
    for (const [name, [script, values]] of Object.entries(page)) {
      const kind = (scene.roles[name] ?? lesson?.roles[name])?.kind;
      if (kind === "viewer" && !(name in this.#page)) this.#projector.rewind(); // a new view begins with a still
      page[name] = [script, { ...values, ...this.#ownValues(kind, name, values) }];
    }
    return page;
  }

  /** What the visitor decides, and not the recording. @param {string} kind @param {string} name @param {Values} values */
  #ownValues(kind, name, values) {
    const { fields, answered, scene, lesson } = /** @type {Position} */ (this.#at);
    switch (kind) {
      case "shell":
        return { query: this.#places.query(fields, answered), notice: this.#notice, kind: `${fields.embed === "1" ? "embedded " : ""}${values.kind}` };
      case "guide":
        return { chosen: this.#chosen, strayed: values.strayed || Boolean(lesson) };
      case "slider":
        return { error: this.#errors[name] ?? "" };
      case "viewer":
        return { ...this.#projector.values(fields.playback_speed, this.#switches.paused), scene: fields.scene, recorded: scene.label };
      case "race":
        return { ...this.#race.values(values.course), recorded: scene.label };
    }
    return {};
  }
}

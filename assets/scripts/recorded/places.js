// Where a visitor can be in a recording, and the addresses of those places.

/**
 * @typedef {Record<string, any>} Fields those of a link, with `lesson`, `step` and `plots`
 * @typedef {{ fields: Fields, answered: boolean, chunk: string, scene: number, reels: Record<string, string> }} Place
 * @typedef {{ places: Place[], simulated: string[], sliders: Record<string, Record<string, number[]>>,
 *   choices: Record<string, string[]>, paths: Record<string, string> }} Index see app/publish/shoots.py
 */

const ALWAYS_SAID = ["pe", "n_star", "kl", "seed", "view"];
const UNLIKE = 3; // how far apart two crowds are, where a factor of e in Pe or n* is 1

export class Places {
  /** @param {Index} index */
  constructor(index) {
    this.index = index;
    this.first = index.places[0];
  }

  /** @param {Fields} fields @param {boolean} answered */
  step({ lesson, step }, answered) {
    return this.index.places.find((place) => lesson && place.fields.lesson === lesson && place.fields.step === step && place.answered === answered);
  }

  /** Whether both would be the same simulation. @param {Fields} a @param {Fields} b */
  alike(a, b) {
    return this.index.simulated.every((name) => a[name] === b[name]);
  }

  /** Outside lessons, and with the field `kept` as it is asked for. @param {Fields} fields @param {string} [kept] */
  nearest(fields, kept) {
    /** @param {Place} place */
    const distance = (place) => this.index.simulated.reduce((sum, name) => {
      const [a, b] = [place.fields[name], fields[name]];
      const apart = name === "pe" || name === "n_star" ? Math.abs(Math.log((a + 10) / (b + 10))) : UNLIKE * Number(a !== b);
      return sum + apart * (name === kept ? 1000 : 1);
    }, 0);
    const view = fields.view in this.index.sliders ? fields.view : this.first.fields.view;
    const free = this.index.places.filter((place) => !place.fields.lesson && place.fields.view === view);
    return free.reduce((best, place) => (distance(place) < distance(best) ? place : best));
  }

  /** What the query leaves out is taken from `base`. It names what it cannot take.
   * @param {string} query @param {Fields} [base] @returns {{ fields: Fields, answered: boolean, refused: string[] }} */
  read(query, base = this.first.fields) {
    const given = new URLSearchParams(query);
    const step = this.step({ lesson: given.get("lesson"), step: Number(given.get("step") ?? 1) }, given.get("answer") === "1");
    const fields = { ...(step?.fields ?? base) };
    const refused = given.get("lesson") && !step ? ["lesson"] : [];
    for (const [name, text] of given) {
      if (!Object.hasOwn(fields, name) || name === "lesson" || name === "step") continue;
      const value = this.#value(name, text);
      if (value === fields[name] || this.#allows(name, value)) fields[name] = value;
      else refused.push(name);
    }
    return { fields, answered: step?.answered ?? false, refused };
  }

  /** A setting that may be left unset has a word for that. @param {string} name @param {string} text */
  #value(name, text) {
    const [usual, number] = [this.first.fields[name], Number(text || NaN)];
    return typeof usual === "string" ? text : usual === null && !Number.isFinite(number) ? null : number;
  }

  /** @param {string} name @param {any} value */
  #allows(name, value) {
    const { sliders, choices } = this.index;
    if (name === "view") return Object.hasOwn(sliders, value);
    if (name === "kl") return sliders.live.kl.includes(value);
    return choices[name]?.includes(value) ?? (typeof value !== "number" || (value >= 0 && value < Infinity));
  }

  /** A dashboard takes it too. @param {Fields} fields @param {boolean} answered */
  query(fields, answered) {
    const base = (this.step(fields, answered) ?? this.first).fields;
    const said = fields.lesson ? ["view", "lesson", "step"] : ALWAYS_SAID;
    const names = Object.keys(fields).filter((name) => said.includes(name) || (name !== "step" && fields[name] !== base[name]));
    return new URLSearchParams(names.map((name) => [name, fields[name] ?? "none"])) + (answered ? "&answer=1" : "");
  }
}

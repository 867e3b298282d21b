import { get, post } from "../api.js";
import { $, el, fill, handler, hint, option, showProblem, stored } from "../dom.js";
import { JobPanel } from "../jobs.js";

/** A screen's choice of index, which outlasts a reload, and its offer to build a ready one. */
export class IndexPicker {
  #indexes = new Map();
  #offer = el("div");
  #builders = {};
  #id;

  /** `onBuilt` runs when a ready terminology has been built here, and is given its id. */
  constructor(screen, select, onBuilt, fits = () => true) {
    Object.assign(this, { select, onBuilt, fits });
    this.content = screen.querySelector(".needs-index");
    this.content.hidden = true;
    this.content.after(this.#offer);
  }

  get current() {
    return this.#indexes.get(this.#id);
  }

  /** Asks the server what it has. Tells whether there is an index to use. */
  async refresh() {
    const { indexes, buildable } = await get("terms");
    this.#indexes = new Map(indexes.filter(this.fits).map((index) => [index.id, index]));
    fill(this.select, [...this.#indexes.values()].map((index) => option(index.id, index.label)));
    const wanted = this.#id ?? stored("sessionStorage", this.select.id);
    this.#id = this.select.value = this.#indexes.has(wanted) ? wanted : this.#indexes.keys().next().value;
    this.content.hidden = !this.current;
    this.#drawOffer(buildable);
    return Boolean(this.current);
  }

  choose(id) {
    this.#id = this.select.value = stored("sessionStorage", this.select.id, id);
  }

  /** Puts the picker back to the index in use. */
  revert() {
    this.select.value = this.#id;
  }

  #drawOffer(buildable) {
    for (const language of buildable) this.#builders[language.id] ??= this.#builder(language);
    const builders = buildable.map(({ id }) => this.#builders[id]);
    if (this.current) return fill(this.#offer, builders);
    fill(this.#offer, $("no-index").content.cloneNode(true));
    this.#offer.querySelector("h2").after(...builders);
  }

  #builder({ lang, name, id }) {
    const box = el("div");
    const button = el("button", { className: this.current ? "" : "primary" }, `Build the ${name} terminology`);
    const panel = new JobPanel("terminology", box, button);
    const useIfDone = async (job) => job && (await this.refresh()) && this.onBuilt(id);
    button.onclick = handler(async () => useIfDone(await panel.start(() => post(`terms/ready/${lang}`))));
    panel.existing().then(async ({ running }) => running && useIfDone(await panel.follow(running))).catch(showProblem);
    const what = hint("Diseases, symptoms and drugs, from public vocabularies. They are downloaded once, and kept.");
    return el("div", { className: "ready" }, button, what, box);
  }
}

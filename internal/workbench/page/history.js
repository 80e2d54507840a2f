// The queries that a user has run, newest first.

import { button, byId, fill, html } from "./dom.js";
import { recall, remember } from "./storage.js";
import { shown } from "./text.js";

const kept = 30;

export class QueryHistory {
  /** @type {string[]} */
  #queries = [];
  #key = "";
  /** What the editor held before the user began to step through the history. */
  #draft = "";
  #editor;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** @param {string} user */
  open(user) {
    this.#key = "history." + user;
    this.#keep(recall(this.#key) ?? []);
  }

  /** @param {string} query */
  add(query) {
    this.#keep([query, ...this.#queries.filter((other) => other !== query)].slice(0, kept));
  }

  clear() {
    this.#keep([]);
  }

  /** @param {1 | -1} step 1 for the earlier query */
  step(step) {
    const now = this.#queries.indexOf(this.#editor.text);
    if (now < 0) this.#draft = this.#editor.text;
    const next = now + step === -1 ? this.#draft : this.#queries[now + step];
    if (next !== undefined) this.#editor.text = next;
  }

  /** @param {string[]} queries */
  #keep(queries) {
    this.#queries = queries;
    remember(this.#key, queries);
    fill(
      byId("history", HTMLElement),
      queries.length > 0 &&
        html(
          "h2",
          {},
          "History",
          button({ class: "quiet" }, () => this.clear(), "Clear"),
        ),
      ...queries.map((query) =>
        button({ class: "entry", title: shown(query, 1000) }, () => (this.#editor.text = query), breakable(query)),
      ),
    );
  }
}

/**
 * A query whose lines may break between its steps.
 * @param {string} query
 */
function breakable(query) {
  const steps = shown(query).split(/(?<=\)\.)/);
  return html("code", {}, ...steps.flatMap((step) => [step, html("wbr", {})]));
}

// Shows one view at a time.

import { byId, onKeys, set, tabStop } from "./dom.js";

export const views = ["table", "graph", "schema"];

export class Tabs {
  current = "";
  #tabs = views.map((view) => byId(view + "-tab", HTMLElement));
  #shown;

  /** @param {(view: string) => void} shown is called when a view has become visible */
  constructor(shown) {
    this.#shown = shown;
    this.#tabs.forEach((tab, i) => {
      tab.addEventListener("click", () => this.show(views[i]));
      onKeys(tab, {
        ArrowLeft: () => this.visit(views[(i + views.length - 1) % views.length]),
        ArrowRight: () => this.visit(views[(i + 1) % views.length]),
      });
    });
  }

  /** @param {string} chosen */
  show(chosen) {
    this.current = chosen;
    views.forEach((view, i) => {
      byId(view, HTMLElement).hidden = view !== chosen;
      set(this.#tabs[i], { "aria-selected": view === chosen });
    });
    tabStop(this.#tabs, this.#tabs[views.indexOf(chosen)]);
    this.#shown(chosen);
  }

  /**
   * Shows a view, and takes the keyboard to its tab.
   * @param {string} view
   */
  visit(view) {
    this.show(view);
    this.#tabs[views.indexOf(view)].focus();
  }
}

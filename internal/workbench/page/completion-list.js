// The list of completions under the caret.

import { byId, fill, html, onKeys, set } from "./dom.js";
import { shown } from "./text.js";

/** @import { Completion } from "./complete.js" */

export class CompletionList {
  #list = byId("completions", HTMLElement);
  /** @type {Completion[]} */
  #offered = [];
  #chosen = 0;
  #editor;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {(script: string, caret: number, asked: boolean) => Completion[]} complete
   */
  constructor(editor, complete) {
    this.#editor = editor;
    const { input } = editor;
    const offer = (/** @type {boolean} */ asked) => this.#offer(complete(input.value, input.selectionStart, asked));
    const ifOpen = (/** @type {() => void} */ action) => () => !this.#list.hidden && action();
    input.addEventListener("input", (event) => {
      const typing =
        event instanceof InputEvent &&
        (event.data?.length === 1 || (event.inputType === "deleteContentBackward" && !this.#list.hidden));
      if (typing) offer(false);
      else this.close();
    });
    for (const type of ["blur", "pointerdown"]) input.addEventListener(type, () => this.close());
    input.addEventListener("keydown", ({ key }) => /^(?:ArrowLeft|ArrowRight|Home|End|Page)/.test(key) && this.close());
    onKeys(input, {
      "Ctrl+ ": () => offer(true),
      ArrowDown: ifOpen(() => this.#choose(this.#chosen + 1)),
      ArrowUp: ifOpen(() => this.#choose(this.#chosen - 1)),
      Enter: ifOpen(() => this.#accept(this.#chosen)),
      Tab: ifOpen(() => this.#accept(this.#chosen)),
      Escape: ifOpen(() => this.close()),
    });
    this.#list.addEventListener("mousedown", (event) => event.preventDefault()); // the editor keeps the focus
  }

  close() {
    this.#list.hidden = true;
    set(this.#editor.input, { "aria-activedescendant": undefined });
  }

  /** @param {Completion[]} completions */
  #offer(completions) {
    this.#offered = completions.slice(0, 200);
    if (completions.length === 0) return this.close();
    fill(
      this.#list,
      ...this.#offered.map(({ name, detail }, i) => {
        const option = html(
          "li",
          { role: "option", id: `completion-${i}` },
          html("bdi", {}, shown(name)),
          html("small", {}, detail),
        );
        option.addEventListener("click", () => this.#accept(i));
        return option;
      }),
    );
    this.#list.hidden = false;
    const box = this.#editor.boxAt(completions[0].start);
    this.#list.style.left = `${Math.max(0, Math.min(box.left - 13, innerWidth - this.#list.offsetWidth - 8))}px`;
    this.#list.style.top = `${box.bottom + 6}px`;
    this.#choose(0);
  }

  /** @param {number} index */
  #choose(index) {
    this.#chosen = (index + this.#offered.length) % this.#offered.length;
    [...this.#list.children].forEach((option, i) => set(option, { "aria-selected": i === this.#chosen }));
    const option = this.#list.children[this.#chosen];
    option.scrollIntoView({ block: "nearest" });
    set(this.#editor.input, { "aria-activedescendant": option.id });
  }

  /** @param {number} index */
  #accept(index) {
    const completion = this.#offered[index];
    this.#editor.replace(completion, completion.text);
    const caret = completion.start + completion.text.length - completion.back;
    this.#editor.input.setSelectionRange(caret, caret);
    this.close();
  }
}

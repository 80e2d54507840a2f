// The query editor: a textarea with clear text, over a coloured copy of that text.

import { byId, fill, html, set } from "./dom.js";
import { tokenize } from "./tokens.js";

/** @import { Span } from "./place.js" */

/** Beyond this length, colouring each keystroke would make typing lag. */
const longestColoured = 20_000;

export class Editor {
  input = byId("query", HTMLTextAreaElement);
  #colours = byId("colours", HTMLElement);
  /** @type {Span | undefined} */
  #fault;

  constructor() {
    this.input.addEventListener("input", () => this.mark(undefined));
    this.mark(undefined);
  }

  get text() {
    return this.input.value;
  }

  set text(text) {
    this.replace({ start: 0, end: this.text.length }, text);
  }

  /**
   * @param {Span} span
   * @param {string} text
   */
  replace({ start, end }, text) {
    this.input.focus();
    this.input.setSelectionRange(start, end);
    // execCommand is the only way to edit that the user can undo.
    if (!document.execCommand("insertText", false, text)) this.input.setRangeText(text, start, end, "end");
    this.mark(undefined);
  }

  /**
   * Underlines the place of an error, until the next edit.
   * @param {Span | undefined} fault
   */
  mark(fault) {
    this.#fault = fault;
    set(this.input, { "aria-invalid": fault && true });
    const { length } = this.text;
    const { start, end } = fault ?? { start: length, end: length };
    const marked = fault && html("mark", {}, this.text.slice(start, end));
    fill(this.#colours, ...this.#coloured(0, start), marked, ...this.#coloured(end, length), "\n");
    marked?.scrollIntoView({ block: "nearest" });
  }

  goToFault() {
    this.input.focus();
    if (this.#fault) this.input.setSelectionRange(this.#fault.start, this.#fault.end);
  }

  /**
   * Where a character is on the screen.
   * @param {number} offset
   */
  boxAt(offset) {
    const range = document.createRange();
    const texts = document.createTreeWalker(this.#colours, NodeFilter.SHOW_TEXT);
    for (let node = texts.nextNode(); node instanceof Text; node = texts.nextNode()) {
      if (offset < node.length) {
        range.setStart(node, offset);
        range.setEnd(node, offset + 1);
        break;
      }
      offset -= node.length;
    }
    return range.getClientRects()[0] ?? this.input.getBoundingClientRect();
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  #coloured(start, end) {
    const text = this.text.slice(start, end);
    const parts = [];
    let done = 0;
    for (const token of text.length > longestColoured ? [] : tokenize(text)) {
      const kind = token.kind === "name" && text[token.end] === "(" ? "call" : token.kind;
      parts.push(text.slice(done, token.start), html("span", { class: kind }, token.text));
      done = token.end;
    }
    return [...parts, text.slice(done)];
  }
}

// Finds the part of a script that an error is about.

import { contentOf, tokenize } from "./tokens.js";

/** @typedef {{start: number, end: number}} Span */

/**
 * @param {import("./server.js").Failure} failure
 * @param {string} script
 * @returns {Span | undefined}
 */
export function placeOf({ line, column, code, message }, script) {
  const tokens = tokenize(script);
  if (line && column) {
    const lines = script.split("\n");
    const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, column - 1).join("")]; // columns count code points
    const start = before.join("\n").length;
    const token = tokens.find(({ end }) => end > start);
    return token && token.start <= start ? { start, end: token.end } : { start, end: start };
  }

  // An error that the data brings about has no line, but it names its step, key or label.
  // Point at that if the script has it just once.
  const step = /^(\w+)\(\)/.exec(message)?.[1];
  const name =
    code.startsWith("schema.") &&
    (/has no (?:key|(?:\w+ )?label) ([^\s;]+)/.exec(message) ?? /^[^\s.]+\.(\S+) /.exec(message))?.[1];
  const named = tokens.filter((token, i) =>
    token.kind === "string" ? contentOf(token) === name : token.text === step && tokens[i + 1]?.text === "(",
  );
  return named.length === 1 ? named[0] : undefined;
}

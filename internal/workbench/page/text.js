// Prepares text for people to read, and for Gremlin to parse.

/** Characters that show nothing, or that reorder the text around them. */
const unseen = /[^\P{Cc}\n\t]|[\u200b\u202a-\u202e\u2066-\u2069\ufeff]/gu;

/** @param {string} character */
const escape = (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");

/**
 * Text to show: at most so long, with unseen characters spelled out.
 * @param {string} text
 */
export function shown(text, longest = 200) {
  const kept = text.length > longest ? text.slice(0, longest).replace(/[\ud800-\udbff]$/, "") + "…" : text;
  return kept.replace(unseen, escape);
}

/**
 * Text as it is written between quotes in a script.
 * @param {string} text
 * @param {string} quote
 */
export function escaped(text, quote) {
  return text
    .replace(quote === "'" ? /['\\]/g : /["\\$]/g, "\\$&")
    .replace(unseen, escape)
    .replace(/[\n\t]/g, escape);
}

/** @param {string} text */
export const literal = (text) => `'${escaped(text, "'")}'`;

/** @param {number} n */
export const grouped = (n) => n.toLocaleString("en");

/**
 * A number with its noun, as in "1 edge" and "2,000 edges".
 * @param {number} n
 * @param {string} one
 */
export const counted = (n, one, many = one + "s") => `${grouped(n)} ${n === 1 ? one : many}`;

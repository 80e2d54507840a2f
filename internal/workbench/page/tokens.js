// Splits a script into tokens, well enough to colour and complete it. The server does the parsing.

/** @typedef {{kind: string, text: string, start: number, end: number}} Token */

/** @param {string} quote */
const string = (quote) => String.raw`${quote}{3}[^]*?(?:${quote}{3}|$)|${quote}(?:\\.|[^\\\n${quote}])*${quote}?`;

const kinds = Object.entries({
  comment: String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)`,
  string: `${string("'")}|${string('"')}`,
  number: String.raw`\d\w*(?:\.\d\w*)?`,
  name: String.raw`[\p{L}_$][\p{L}\p{N}_$]*`,
  mark: String.raw`\S`,
});
const pattern = new RegExp(kinds.map(([, source]) => `(${source})`).join("|"), "gu");

/**
 * @param {string} script
 * @returns {Token[]} without the white space
 */
export function tokenize(script) {
  return Array.from(script.matchAll(pattern), (match) => ({
    kind: kinds[match.indexOf(match[0], 1) - 1][0],
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** @param {Token} token a string */
export function isClosed(token) {
  return /^(['"])(?:\\[^]|[^\\])*\1$/.test(token.text);
}

/** @param {Token} token a string */
export function contentOf(token) {
  return token.text
    .slice(1, isClosed(token) ? -1 : undefined)
    .replace(/\\u([\da-f]{4})|\\(.)/gi, (_, code, plain) => plain ?? String.fromCharCode(parseInt(code, 16)));
}

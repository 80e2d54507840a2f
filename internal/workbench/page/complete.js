// Says what could be written at a place in a script: Gremlin's words, and the schema's labels and keys.

import { counted, escaped } from "./text.js";
import { contentOf, isClosed, tokenize } from "./tokens.js";
import { textOf } from "./values.js";

/** @import { Definition, Schema } from "./schema.js" */
/** @import { Token } from "./tokens.js" */
/** @typedef {{name: string, kind: string, detail: string}} Word */
/**
 * The text replaces the range, and the caret then goes `back` from its end.
 * @typedef {Word & {start: number, end: number, text: string, back: number}} Completion
 */
/**
 * A call whose bracket is open, with its string arguments so far. `types` are those that the chain
 * of steps inside it has reached, and `outer` those that reach the call. Either may be unknown.
 * @typedef {{name: string, args: (string | undefined)[], outer?: Definition[], types?: Definition[]}} Call
 */

/**
 * @param {string} script
 * @param {number} caret
 * @param {Word[]} vocabulary
 * @param {Schema} schema
 * @param {boolean} asked whether the user asked, and is not just typing
 * @returns {Completion[]}
 */
export function complete(script, caret, vocabulary, schema, asked) {
  const tokens = tokenize(script.slice(0, caret));
  const last = tokens.at(-1)?.end === caret ? tokens.at(-1) : undefined;
  const rest = script.slice(caret);
  if (last?.kind === "string" && !isClosed(last)) {
    const quote = last.text[0];
    const end = caret + (new RegExp(`^[^${quote}\\n(),]*${quote}`).exec(rest)?.[0].length ?? 0);
    return matching(namesFor(openCall(tokens, schema), schema), contentOf(last)).map((word) => ({
      ...word,
      start: last.start + 1,
      end,
      text: escaped(word.name, quote) + quote,
      back: 0,
    }));
  }
  const typed = last?.kind === "name" ? last.text : "";
  if (typed ? !asked && typed === "g" : !asked || (last && last.kind !== "mark")) return [];
  const [tail, bracket] = /** @type {string[]} */ (/^\w*(\()?/.exec(rest));
  const words = matching(wordsAfter(typed ? tokens.slice(0, -1) : tokens, vocabulary), typed);
  return words.map((word) => {
    const brackets = word.kind === "token" || bracket ? "" : "()";
    const back = brackets && word.detail !== word.name + "()" ? 1 : 0;
    return {
      ...word,
      start: caret - typed.length,
      end: caret + tail.length - (bracket ? 1 : 0),
      text: word.name + brackets,
      back,
    };
  });
}

/**
 * The words that start with what was typed, and then those that contain it.
 * @param {Word[]} words
 * @param {string} typed
 */
function matching(words, typed) {
  const rank = (/** @type {Word} */ { name }) => {
    const at = name.toLowerCase().indexOf(typed.toLowerCase());
    if (at === 0) return name.startsWith(typed) ? 0 : 1;
    return at > 0 && typed.length > 2 ? 2 : Infinity;
  };
  const distinct = new Map(words.map((word) => [word.name, word]));
  return [...distinct.values()]
    .filter((word) => rank(word) < Infinity)
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
}

/**
 * @param {Token[]} tokens
 * @param {Word[]} vocabulary
 */
function wordsAfter(tokens, vocabulary) {
  const ofKinds = (/** @type {string[]} */ ...kinds) => vocabulary.filter((word) => kinds.includes(word.kind));
  const [receiver, mark] = [tokens.at(-2)?.text ?? "", tokens.at(-1)?.text];
  if (mark === "(" || mark === ",") return ofKinds("token", "predicate", "start", "step");
  if (mark !== ".") return [];
  if (receiver === "g") return ofKinds("start", "source");
  if (receiver === "P" || receiver === "TextP") return ofKinds("predicate");
  const members = ofKinds("token").filter((word) => word.detail === receiver);
  return members.length > 0 ? members : ofKinds("start", "step");
}

/**
 * Follows the steps up to the last token, and returns the innermost call that is still open.
 * @param {Token[]} tokens
 * @param {Schema} schema
 */
function openCall(tokens, schema) {
  /** @type {Call[]} */
  const calls = [{ name: "", args: [] }];
  tokens.slice(0, -1).forEach((token, i) => {
    const call = calls[calls.length - 1];
    if (token.text === "(") {
      calls.push({ name: tokens[i - 1]?.text ?? "", args: [undefined], outer: call.types, types: call.types });
    } else if (token.text === ")" && calls.length > 1) {
      calls.pop();
      calls[calls.length - 1].types = typesAfter(call, schema);
    } else if (token.text === ",") {
      call.args.push(undefined);
      call.types = call.outer;
    } else if (token.kind === "string" && call.args.length > 0) {
      call.args[call.args.length - 1] = contentOf(token);
    }
  });
  return calls[calls.length - 1];
}

const alongEdges = /^(?:out|in|both|to|add)E$|^edgeType$/;
const toNeighbours = /^(?:out|in|both)$/;
const staysPut =
  /^(?:has\w*|where|filter|not|and|or|limit|range|skip|tail|sample|dedup|order|by|as|simplePath|property|project|group\w*|aggregate|barrier)$/;

/**
 * The types that a step may yield.
 * @param {Call} call
 * @param {Schema} schema
 */
function typesAfter({ name, args, outer }, schema) {
  const named = (/** @type {Definition[]} */ types, labels = args) =>
    labels[0] === undefined ? types : types.filter((type) => labels.includes(type.name));
  /** @param {Definition[]} edgeTypes */
  const ends = (edgeTypes, from = true, to = true) =>
    edgeTypes.flatMap((type) => [...(from ? type.from : []), ...(to ? type.to : [])]).map((role) => role.type);
  if (name === "V") return schema.vertexTypes;
  if (name === "E") return schema.edgeTypes;
  if (name === "addV" || name === "vertexType") return named(schema.vertexTypes);
  if (alongEdges.test(name)) return named(schema.edgeTypes);
  if (toNeighbours.test(name)) return ends(named(schema.edgeTypes), name !== "out", name !== "in");
  if (/^(?:out|in|both|other)V$/.test(name)) return outer && ends(outer, name !== "inV", name !== "outV");
  if (name === "hasLabel") return named(outer ?? schema.types);
  if (name === "has" && args.length === 3) return named(outer ?? schema.types, args.slice(0, 1));
  return staysPut.test(name) ? outer : undefined;
}

/**
 * The labels, keys or allowed values that suit the argument being written.
 * @param {Call} call
 * @param {Schema} schema
 * @returns {Word[]}
 */
function namesFor({ name, args, outer }, schema) {
  const types = outer?.length ? outer : schema.types;
  if (alongEdges.test(name) || toNeighbours.test(name)) return labels(schema.edgeTypes);
  if (/^(?:addV|vertexType|edgeRole|from|to)$/.test(name)) return labels(schema.vertexTypes);
  if (name === "hasLabel") return labels(types);
  if (!/^(?:has|hasNot|hasKey|by|values|properties|property|propertyType|(?:value|element|property)Map)$/.test(name)) return [];

  const owners = name === "has" && args.length > 1 ? types.filter((type) => type.name === args[0]) : [];
  const keys = owners.length > 0 ? owners.flatMap((type) => type.keys) : types.flatMap((type) => type.keys);
  keys.unshift(...schema.graphWide.filter((definition) => definition.kind === "propertyType"));
  const keyBefore = args.length > (owners.length > 0 ? 2 : 1) ? args.at(-2) : undefined;
  if ((name === "has" || name === "property") && keyBefore !== undefined) {
    const allowed = keys.filter((key) => key.name === keyBefore).flatMap((key) => key.constraints.get("allowedValues") ?? []);
    return allowed
      .filter((value) => typeof value === "string")
      .map((value) => ({ name: value, kind: "value", detail: "allowed value" }));
  }
  const words = keys.map((key) => ({ name: key.name, kind: "key", detail: textOf(key.constraints.get("type") ?? "key") }));
  return name === "has" && args.length === 1 ? [...labels(types), ...words] : words;
}

/** @param {Definition[]} types */
function labels(types) {
  return types.map(({ name, kind, count }) => ({
    name,
    kind: "label",
    detail: kind === "edgeType" ? counted(count, "edge") : counted(count, "vertex", "vertices"),
  }));
}

// Reads the server's typed GraphSON 3.

import { Edge, Path, Property, Scalar, textOf, Vertex } from "./values.js";

/** @typedef {ReturnType<typeof JSON.parse>} Json */

/**
 * Parses an answer. Its numbers are first put in quotes, so that none is rounded.
 * @param {string} text
 * @returns {{results: unknown[], attributes: Map<unknown, unknown>}}
 */
export function readAnswer(text) {
  const answer = JSON.parse(text.replace(/"@value":(-?\d[\d.eE+-]*)/g, '"@value":"$1"'));
  return { results: answer.result.data?.["@value"].map(decode) ?? [], attributes: readMap(answer.status.attributes["@value"]) };
}

const numbers = /:(Int\d\d|Byte|Float|Double|BigInteger|BigDecimal)$/;

/**
 * @param {Json} json
 * @returns {unknown}
 */
function decode(json) {
  if (typeof json === "number") return new Scalar(String(json), true);
  if (json === null || typeof json !== "object") return json;
  if (Array.isArray(json)) return json.map(decode);
  const { "@type": type, "@value": body } = json;
  if (type === undefined) return new Map(Object.entries(json).map(([key, item]) => [key, decode(item)]));
  if (Object.hasOwn(readers, type)) return readers[type](body);
  return typeof body === "string" ? new Scalar(body, numbers.test(type)) : decode(body);
}

/** @type {Record<string, (body: Json) => unknown>} */
const readers = {
  "g:Map": readMap,
  "g:BulkSet": readMap,
  "g:Tree": (/** @type {Json[]} */ body) => new Map(body.map((branch) => [decode(branch.key), decode(branch.value)])),
  "g:Path": (body) => new Path(body.objects["@value"].map(decode)),
  "g:Date": readDate,
  "g:Timestamp": readDate,
  "g:Property": (body) => new Property(body.key, decode(body.value)),
  "g:VertexProperty": (body) => {
    const meta = Object.entries(body.properties ?? {}).map(([key, value]) => new Property(key, decode(value)));
    return new Property(body.label, decode(body.value), meta);
  },
  "g:Vertex": (body) => new Vertex(readId(body.id), body.label, readProperties(body)),
  "g:Edge": (body) => {
    const [from, to] = ["outV", "inV"].map((end) => new Vertex(readId(body[end]), body[end + "Label"], []));
    return new Edge(readId(body.id), body.label, readProperties(body), from, to);
  },
};

/** @param {Json[]} body keys and values in turn */
function readMap(body) {
  const map = new Map();
  for (let i = 0; i < body.length; i += 2) map.set(decode(body[i]), decode(body[i + 1]));
  return map;
}

/** @param {string} milliseconds */
function readDate(milliseconds) {
  return new Scalar(new Date(Number(milliseconds)).toJSON() ?? milliseconds, false);
}

/** @param {Json} id */
function readId(id) {
  return textOf(decode(id));
}

/** @param {Json} element */
function readProperties(element) {
  return Object.values(element.properties ?? {})
    .flat()
    .map(decode)
    .filter((property) => property instanceof Property);
}

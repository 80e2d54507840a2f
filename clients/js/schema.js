// Turns a schema file, as the server writes it, into the data classes of index.d.ts.
'use strict';

const gremlin = require('gremlin');

const { direction } = gremlin.process;

/** @typedef {Record<string, unknown>} Json */

const structure = new Set(['properties', 'indexes', 'from', 'to', 'constraints']);

/**
 * Spells out the file's short forms: a key that is just its type, and roles that are just names.
 * @param {unknown} json
 * @returns {Json}
 */
function object(json) {
  if (typeof json === 'string') return { type: json };
  if (Array.isArray(json)) return Object.fromEntries(json.map((name) => [name, {}]));
  return /** @type {Json} */ (json ?? {});
}

/**
 * Makes an object without a prototype, in which a name such as "constructor" is found only if the schema has it.
 * @template T
 * @param {[string, T][]} entries
 * @returns {Record<string, T>}
 */
function named(entries) {
  return Object.setPrototypeOf(Object.fromEntries(entries), null);
}

/**
 * @template T
 * @param {unknown} members
 * @param {(name: string, json: Json) => T} read
 */
function section(members, read) {
  return named(Object.entries(object(members)).map(([name, json]) => [name, read(name, object(json))]));
}

/** @param {Json} json */
function constraints(json) {
  const own = Object.entries(json).filter(([key]) => !structure.has(key));
  return named([...own, ...Object.entries(object(json.constraints))]);
}

/** @type {(name: string, json: Json) => import('./index').PropertyType} */
function definition(name, json) {
  return {
    name,
    constraints: constraints(json),
    properties: section(json.properties, definition),
    indexes: section(json.indexes, (_, index) => constraints(index)),
  };
}

/** @type {(name: string, json: Json) => import('./index').EdgeType} */
function edgeType(name, json) {
  const roles = Object.entries({ from: direction.out, to: direction.in }).flatMap(([end, direction]) =>
    Object.values(
      section(json[end], (vertexType, role) => ({ edgeType: name, vertexType, direction, constraints: constraints(role) })),
    ),
  );
  return { ...definition(name, json), roles };
}

/** @type {(text: string) => import('./index').GraphSchema} */
exports.parse = (text) => {
  const { vertexTypes, edgeTypes, ...file } = JSON.parse(text);
  delete file.format;
  const { constraints: settings, properties, indexes } = definition('', file);
  return {
    settings,
    vertexTypes: section(vertexTypes, definition),
    edgeTypes: section(edgeTypes, edgeType),
    properties,
    indexes,
  };
};

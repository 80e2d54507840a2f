// Reads a graph's schema from its schema source.

import { query } from "./server.js";
import { literal } from "./text.js";
import { textOf } from "./values.js";

/** @import { Edge, Vertex } from "./values.js" */

/** @typedef {{type: Definition, constraints: Map<string, unknown>}} Role */

/** A type, key or index. */
export class Definition {
  /** @type {Definition[]} */
  keys = [];
  /** @type {Definition[]} */
  indexes = [];
  /** @type {Role[]} */
  from = [];
  /** @type {Role[]} */
  to = [];
  count = 0;

  /** @param {Vertex} vertex */
  constructor(vertex) {
    this.kind = vertex.label;
    this.name = String(vertex.value("name"));
    this.constraints = constraintsOf(vertex);
  }

  /** A query for the first instances of a vertex type or edge type. */
  get instances() {
    return `g.${this.kind === "vertexType" ? "V" : "E"}().hasLabel(${literal(this.name)}).limit(100)`;
  }
}

/** @param {Vertex | Edge} element */
function constraintsOf(element) {
  return new Map(element.properties.filter(({ key }) => key !== "name").map(({ key, value }) => [key, value]));
}

const hueCount = 8;
/** @type {Map<string, Map<string, number>>} by graph and label. It outlives a reading, so a new label recolours no other. */
const hues = new Map();

export class Schema {
  /** @type {Map<string, Definition>} by id */
  definitions = new Map();
  /** @type {Definition[]} */
  vertexTypes = [];
  /** @type {Definition[]} */
  edgeTypes = [];
  /** @type {Definition[]} the keys and indexes that no type owns */
  graphWide = [];
  /** @type {Map<unknown, unknown>} */
  settings = new Map();

  /** @param {string} graph */
  constructor(graph) {
    this.graph = graph;
  }

  get types() {
    return [...this.vertexTypes, ...this.edgeTypes];
  }

  /**
   * The class that gives a vertex label its colour, the same in every view.
   * @param {string} label
   */
  hue(label) {
    const given = hues.get(this.graph) ?? new Map();
    hues.set(this.graph, given);
    if (!given.has(label)) given.set(label, given.size % hueCount);
    return `hue${given.get(label)}`;
  }

  /**
   * Whether a vertex is one of the schema's own, and not data.
   * @param {Vertex} vertex
   */
  has(vertex) {
    return this.definitions.get(vertex.id)?.kind === vertex.label;
  }

  /** @param {string} graph */
  static async read(graph) {
    // One request, so that all of it comes from one snapshot.
    const { results } = await query(
      graph + ".schema",
      `[g.V().toList(), g.E().toList(),
      g.V().hasLabel('vertexType', 'edgeType').map(union(id(), call('schema.instanceCount')).fold()).toList(),
      g.call('schema.configure').next()]`,
    );
    const [vertices, edges, counts, settings] = /** @type {[Vertex[], Edge[], [string, unknown][], Map<unknown, unknown>]} */ (
      results
    );
    const schema = new Schema(graph);
    schema.settings = settings;
    schema.definitions = new Map(vertices.map((vertex) => [vertex.id, new Definition(vertex)]));
    const defined = (/** @type {string} */ id) => /** @type {Definition} */ (schema.definitions.get(id));
    for (const [id, count] of counts) defined(id).count = Number(textOf(count));

    const ownerless = new Set(schema.definitions.values());
    for (const edge of edges) {
      const [owner, other] = [defined(edge.from.id), defined(edge.to.id)];
      if (edge.label === "from" || edge.label === "to") {
        owner[edge.label].push({ type: other, constraints: constraintsOf(edge) });
      } else {
        owner[edge.label === "hasIndex" ? "indexes" : "keys"].push(other);
        ownerless.delete(other);
      }
    }
    for (const definition of ownerless) {
      if (definition.kind === "vertexType") schema.vertexTypes.push(definition);
      else if (definition.kind === "edgeType") schema.edgeTypes.push(definition);
      else schema.graphWide.push(definition);
    }
    for (const types of [schema.vertexTypes, schema.edgeTypes]) types.sort((a, b) => a.name.localeCompare(b.name));
    for (const type of schema.vertexTypes) schema.hue(type.name);
    return schema;
  }
}

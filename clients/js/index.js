// Adds Trellis's schema to the gremlin driver. index.d.ts describes each method.
// The server checks every step and every file. This package only names them.
'use strict';

const gremlin = require('gremlin');
const { parse } = require('./schema');

const { Bytecode, GraphTraversal, GraphTraversalSource, statics } = gremlin.process;

const startSteps = ['addVType', 'addEType', 'propertyType', 'vertexType', 'edgeType', 'addIndex'];
const steps = [...startSteps, 'metaPropertyType', 'constraint', 'edgeRole', 'type', 'instances'];

/**
 * The driver's fields, which its type declarations leave out.
 * @typedef {object} Fields
 * @property {gremlin.structure.Graph} graph
 * @property {gremlin.process.TraversalStrategies} traversalStrategies
 * @property {gremlin.process.Bytecode} bytecode
 */

/** @param {unknown} origin a traversal or a source, whose bytecode the new traversal continues */
function branch(origin) {
  const { graph, traversalStrategies, bytecode } = /** @type {Fields} */ (origin);
  return new TrellisTraversal(graph, traversalStrategies, new Bytecode(bytecode));
}

/** @type {(traversal: TrellisTraversal, step: string, args: unknown[]) => TrellisTraversal} */
function append(traversal, step, args) {
  // An optional argument may be given as undefined.
  traversal.getBytecode().addStep(step, step === 'edgeRole' && args[1] === undefined ? args.slice(0, 1) : args);
  return traversal;
}

class TrellisTraversal extends GraphTraversal {
  clone() {
    return /** @type {this} */ (branch(this));
  }
}

/** @type {(source: TrellisTraversalSource, service: string, parameters: object) => Promise<unknown[]>} */
async function changes(source, service, parameters) {
  /** @type {unknown[]} */
  const results = await branch(source).call(service, parameters).toList();
  return results.map((result) => Object.fromEntries(/** @type {Map<string, unknown>} */ (result)));
}

class TrellisTraversalSource extends GraphTraversalSource {
  /** @param {ConstructorParameters<typeof GraphTraversalSource>} args */
  constructor(...[graph, strategies, bytecode]) {
    super(graph, strategies, bytecode, TrellisTraversalSource, TrellisTraversal);
  }

  async readSchema() {
    return parse(await this.storeSchema());
  }

  async storeSchema() {
    return String((await branch(this).call('schema.store').next()).value);
  }

  /** @param {string} file */
  loadSchema(file) {
    return changes(this, 'schema.load', { schema: file });
  }

  /** @param {string} file */
  planSchema(file, options = {}) {
    return changes(this, 'schema.plan', { ...options, schema: file });
  }

  /** @param {string} file */
  applySchema(file, options = {}) {
    return changes(this, 'schema.apply', { ...options, schema: file });
  }
}

/**
 * @template T
 * @param {{prototype: T}} owner
 * @param {string[]} names
 * @param {(self: T) => TrellisTraversal} traversalOf
 */
function addSteps(owner, names, traversalOf) {
  for (const name of names) {
    /** @type {(this: T, ...args: unknown[]) => TrellisTraversal} */
    const value = function (...args) {
      return append(traversalOf(this), name, args);
    };
    Object.defineProperty(owner.prototype, name, { value, writable: true, configurable: true });
  }
}

addSteps(TrellisTraversal, steps, (traversal) => traversal);
addSteps(TrellisTraversalSource, startSteps, branch);

exports.__ = Object.fromEntries(
  [...Object.keys(statics), 'from_', ...steps].map((name) => [
    name,
    (/** @type {unknown[]} */ ...args) => {
      const start = new TrellisTraversal(null, null, new Bytecode());
      return Reflect.get(start, name).apply(start, args);
    },
  ]),
);

/** @param {gremlin.driver.RemoteConnection} connection */
exports.traversal = (connection) => gremlin.process.traversal(TrellisTraversalSource).withRemote(connection);

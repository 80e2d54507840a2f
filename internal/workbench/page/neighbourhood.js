// The graph view's questions to the server. Each has a limit, so none reads all of a supernode's edges for a few.
// Ids and labels go as bindings, and never into a script's text.

import { query } from "./server.js";
import { textOf } from "./values.js";

/** @import { Edge, Vertex } from "./values.js" */
/** @typedef {{direction: "out" | "in", label: string, count: number}} Bundle a vertex's edges of one label and direction */

/** The edges of a vertex, in each direction, that are searched for those to other vertices in the picture. */
const searched = 2000;
export const mostCounted = 100_000;

export class Neighbourhood {
  #source;
  #signal;

  /**
   * @param {string} source
   * @param {AbortSignal} signal
   */
  constructor(source, signal) {
    this.#source = source;
    this.#signal = signal;
  }

  /**
   * @param {string} script
   * @param {Record<string, unknown>} bindings
   */
  async #ask(script, bindings) {
    return (await query(this.#source, script, { bindings, signal: this.#signal })).results;
  }

  /** @param {string[]} ids */
  async vertices(ids) {
    return /** @type {Vertex[]} */ (ids.length > 0 ? await this.#ask("g.V(ids)", { ids }) : []);
  }

  /**
   * The edges, either way, between two groups of vertices.
   * @param {string[]} ids
   * @param {string[]} others
   * @param {number} most
   * @param {{labels?: string[], each?: number}} only those with these labels, and so many for each of the ids
   */
  async edgesBetween(ids, others, most, { labels = [], each = most } = {}) {
    if (ids.length === 0) return [];
    const script = `g.V(ids).local(union(
      local(outE(*labels).limit(searched)).where(inV().hasId(others)),
      local(inE(*labels).limit(searched)).where(outV().hasId(others))).limit(share)).dedup().limit(most)`;
    return /** @type {Edge[]} */ (await this.#ask(script, { ids, others, searched, most, labels, share: each }));
  }

  /**
   * The edges among vertices. If they are too many, each vertex gets a share, so none seems to have no edges.
   * @param {string[]} ids
   * @param {number} most
   */
  async edgesAmong(ids, most) {
    const edges = await this.edgesBetween(ids, ids, most + 1);
    if (edges.length <= most) return { edges, partial: false };
    return { edges: await this.edgesBetween(ids, ids, most, { each: Math.floor(most / ids.length) }), partial: true };
  }

  /**
   * Further neighbours of a vertex, each with an edge to it.
   * @param {string} id
   * @param {Bundle | undefined} bundle
   * @param {string[]} known the neighbours to pass over, at least one
   * @param {number} most
   */
  async neighbours(id, bundle, known, most) {
    const script = `g.V(start).${bundle?.direction ?? "both"}E(*labels).as('edge').otherV().not(hasId(known)).dedup().limit(most).
      map(union(select('edge'), identity()).fold())`;
    return /** @type {[Edge, Vertex][]} */ (
      await this.#ask(script, { start: id, labels: bundle ? [bundle.label] : [], known, most })
    );
  }

  /**
   * Counts a vertex's edges, up to one more than mostCounted in each bundle.
   * @param {string} id
   * @param {string[]} labels
   * @returns {Promise<Bundle[]>}
   */
  async bundles(id, labels) {
    const counts = /** @type {unknown[][]} */ (
      await this.#ask(
        "labels.collect { name -> [g.V(start).outE(name).limit(most).count().next(), g.V(start).inE(name).limit(most).count().next()] }",
        { start: id, labels, most: mostCounted + 1 },
      )
    );
    const directions = /** @type {const} */ (["out", "in"]);
    return labels
      .flatMap((label, i) => directions.map((direction, j) => ({ direction, label, count: Number(textOf(counts[i][j])) })))
      .filter(({ count }) => count > 0);
  }
}

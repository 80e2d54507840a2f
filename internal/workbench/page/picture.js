// What the graph view holds: some vertices, their places, and the edges among them.

/** @import { Edge, Vertex } from "./values.js" */
/** @typedef {{vertex: Vertex, x: number, y: number}} Spot x and y are NaN until it is laid out */
/** @typedef {{from: Spot, to: Spot, label: string, edges: Edge[], twoWay: boolean}} Link all edges of a label between two vertices */

export const mostVertices = 400;

export class Picture {
  /** @type {Map<string, Spot>} by the vertex's id */
  spots = new Map();
  /** @type {Map<string, Edge>} */
  edges = new Map();

  /**
   * Adds a vertex if there is room, and returns whether it is in the picture.
   * @param {Vertex} vertex
   */
  addVertex(vertex, room = mostVertices) {
    const spot = this.spots.get(vertex.id);
    if (spot && vertex.properties.length > 0) spot.vertex = vertex;
    if (!spot && this.spots.size < room) this.spots.set(vertex.id, { vertex, x: NaN, y: NaN });
    return this.spots.has(vertex.id);
  }

  /** @param {Edge} edge is left out unless both of its ends are in the picture */
  addEdge(edge) {
    if (this.spots.has(edge.from.id) && this.spots.has(edge.to.id)) this.edges.set(edge.id, edge);
  }

  /** @param {string} id */
  removeVertex(id) {
    this.spots.delete(id);
    for (const edge of this.edgesAt(id)) this.edges.delete(edge.id);
  }

  /** @param {string} id */
  edgesAt(id) {
    return [...this.edges.values()].filter(({ from, to }) => from.id === id || to.id === id);
  }

  links() {
    /** @type {Map<string, Link>} */
    const links = new Map();
    for (const edge of this.edges.values()) {
      const [from, to] = [edge.from, edge.to].map(({ id }) => /** @type {Spot} */ (this.spots.get(id)));
      const key = JSON.stringify([edge.label, ...[edge.from.id, edge.to.id].sort()]);
      const link = links.get(key) ?? { from, to, label: edge.label, edges: [], twoWay: false };
      links.set(key, link);
      link.edges.push(edge);
      link.twoWay ||= link.from !== from;
    }
    return [...links.values()];
  }
}

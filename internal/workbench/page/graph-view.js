// Shows the vertices and edges among the results, and adds a vertex's neighbours on a click.

import { Canvas } from "./canvas.js";
import { closeDetails, showDetails } from "./details.js";
import { button, byId, fill, html } from "./dom.js";
import { Legend } from "./legend.js";
import { mostCounted, Neighbourhood } from "./neighbourhood.js";
import { mostVertices, Picture } from "./picture.js";
import { Schema } from "./schema.js";
import { counted, grouped, shown } from "./text.js";
import { Edge, elementsIn, textOf } from "./values.js";

/** @import { Bundle } from "./neighbourhood.js" */
/** @import { Spot } from "./picture.js" */
/** @import { Vertex } from "./values.js" */

/** Results fill only a part of the picture, so that there is room to expand. */
const firstVertices = 200;
const mostEdges = 1500;
const neighboursPerClick = 25;
const panel = byId("graph", HTMLElement);

export class GraphView {
  #picture = new Picture();
  #schema = new Schema("");
  #aborter = new AbortController();
  /** Whether the picture is of the schema graph, as the results of schema.traversal() are. */
  #ofSchema = false;
  /** @type {unknown[] | undefined} results that wait until the view is shown */
  #waiting;
  /** Work on the picture is done in turn, so that a second click asks for what the first did not bring. */
  #turn = Promise.resolve();
  #legend = new Legend(() => this.#canvas.redraw(this.#picture, this.#styleOf));
  #styleOf = this.#legend.show(this.#picture, this.#schema);
  /** @type {Canvas} */
  #canvas = new Canvas({
    inspect: (spot) => this.#inspect(spot),
    inspectLink: ({ edges }) => this.#inspectEdge(edges[0], edges),
    expand: (spot) => {
      this.#inspect(spot);
      this.#inTurn(() => this.#expand(spot, undefined));
    },
    remove: (spot) => this.#remove(spot),
  });
  #failed;

  /** @param {(error: unknown) => void} failed */
  constructor(failed) {
    this.#failed = failed;
  }

  /**
   * @param {unknown[]} results
   * @param {Schema} schema
   */
  take(results, schema) {
    this.#aborter.abort();
    this.#aborter = new AbortController();
    this.#picture = new Picture();
    this.#schema = schema;
    this.#waiting = results;
    this.#draw("");
  }

  /** Draws the results, if it has not yet. */
  reveal() {
    const results = this.#waiting;
    this.#waiting = undefined;
    if (results) this.#inTurn(() => this.#load(results));
  }

  get #neighbourhood() {
    return new Neighbourhood(this.#schema.graph + (this.#ofSchema ? ".schema" : ""), this.#aborter.signal);
  }

  /** @param {() => Promise<void>} work is dropped once there are newer results */
  #inTurn(work) {
    const { signal } = this.#aborter;
    panel.ariaBusy = "true";
    const turn = this.#turn
      .then(() => (signal.aborted ? undefined : work()))
      .catch((error) => {
        if (!signal.aborted) this.#failed(error);
      })
      .finally(() => {
        if (this.#turn === turn) panel.ariaBusy = "false";
      });
    this.#turn = turn;
  }

  /** @param {unknown[]} results */
  async #load(results) {
    const picture = new Picture();
    let partial = false;
    for (const element of elementsIn(results)) {
      const vertices = element instanceof Edge ? [element.from, element.to] : [/** @type {Vertex} */ (element)];
      if (picture.edges.size === mostEdges || !vertices.every((vertex) => picture.addVertex(vertex, firstVertices)))
        partial = true;
      else if (element instanceof Edge) picture.addEdge(element);
    }
    const vertices = [...picture.spots.values()].map((spot) => spot.vertex);
    const ids = vertices.map(({ id }) => id);
    this.#ofSchema = vertices.some((vertex) => this.#schema.has(vertex));
    // Results that have edges are drawn as they are. Bare vertices get the edges that join them.
    const [whole, joining] = await Promise.all([
      this.#neighbourhood.vertices(vertices.filter(({ properties }) => properties.length === 0).map(({ id }) => id)),
      this.#neighbourhood.edgesAmong(picture.edges.size === 0 ? ids : [], mostEdges),
    ]);
    for (const vertex of whole) picture.addVertex(vertex);
    for (const edge of joining.edges) picture.addEdge(edge);
    this.#picture = picture;
    this.#draw(partial || joining.partial ? "There are more than can be drawn." : "Click a vertex to expand it.");
  }

  /**
   * @param {Spot} spot
   * @param {Bundle | undefined} bundle
   */
  async #expand(spot, bundle) {
    const picture = this.#picture;
    const { id } = spot.vertex;
    if (!picture.spots.has(id)) return;
    const most = Math.min(neighboursPerClick, mostVertices - picture.spots.size);
    if (most === 0) return this.#say("The picture is full. Take vertices out of it, or run a narrower query.");
    const drawn = picture
      .edgesAt(id)
      .filter((edge) => !bundle || (edge.label === bundle.label && (bundle.direction === "out" ? edge.from : edge.to).id === id));
    const found = await this.#neighbourhood.neighbours(
      id,
      bundle,
      [id, ...drawn.flatMap(({ from, to }) => [from.id, to.id])],
      most + 1,
    );
    const taken = found.slice(0, most);
    // Each neighbour came with one edge. These are the others to it, and the vertex's own loops.
    const ends = [...taken.map(([, vertex]) => vertex.id), id];
    const parallel = await this.#neighbourhood.edgesBetween(ends, [id], mostEdges, {
      labels: bundle && [bundle.label],
      each: 10,
    });

    const before = picture.edges.size;
    for (const [, vertex] of taken) picture.addVertex(vertex);
    for (const edge of [...taken.map(([edge]) => edge), ...parallel]) picture.addEdge(edge);
    if (picture.edges.size === before) return this.#say("No more neighbours.");
    this.#draw(`Added ${counted(taken.length, "neighbour")}.${found.length > most ? " Click again for more." : ""}`);
  }

  /** @param {Spot} spot */
  #remove(spot) {
    closeDetails();
    this.#picture.removeVertex(spot.vertex.id);
    this.#draw("", "redraw");
  }

  /**
   * @param {string} remark
   * @param {"arrange" | "redraw"} how
   */
  #draw(remark, how = "arrange") {
    panel.classList.toggle("blank", this.#picture.spots.size === 0);
    this.#styleOf = this.#legend.show(this.#picture, this.#schema);
    this.#canvas[how](this.#picture, this.#styleOf);
    this.#say(remark);
  }

  /** @param {string} remark */
  #say(remark) {
    const { spots, edges } = this.#picture;
    fill(
      byId("graph-note", HTMLElement),
      `${counted(spots.size, "vertex", "vertices")}, ${counted(edges.size, "edge")}. ${remark}`,
    );
  }

  /** @param {Spot} spot */
  #inspect(spot) {
    const { id } = spot.vertex;
    const bundles = html("div", { class: "bundles" });
    const drawn = html("details", {}, html("summary", {}, "Edges in the picture"));
    drawn.addEventListener("toggle", () => fill(drawn, drawn.firstChild, ...this.#edgeButtons(this.#picture.edgesAt(id))));
    showDetails(
      spot.vertex,
      bundles,
      drawn,
      button({ class: "entry" }, () => this.#remove(spot), "Take out of the picture"),
    );

    const labels = this.#ofSchema ? ["hasProperty", "hasIndex", "from", "to"] : this.#schema.edgeTypes.map(({ name }) => name);
    this.#inTurn(async () => {
      fill(
        bundles,
        ...(await this.#neighbourhood.bundles(id, labels)).map((bundle) =>
          button(
            { class: "entry", title: `Expand these ${bundle.direction === "out" ? "outgoing" : "incoming"} edges` },
            () => this.#inTurn(() => this.#expand(spot, bundle)),
            html("span", { class: "direction" }, bundle.direction),
            html("bdi", {}, shown(bundle.label)),
            html("span", { class: "count" }, bundle.count > mostCounted ? `over ${grouped(mostCounted)}` : grouped(bundle.count)),
          ),
        ),
      );
    });
  }

  /**
   * @param {Edge} edge
   * @param {Edge[]} siblings are offered beside it
   */
  #inspectEdge(edge, siblings) {
    showDetails(edge, ...this.#edgeButtons(siblings, edge));
  }

  /**
   * @param {Edge[]} edges
   * @param {Edge} [current]
   * @returns {HTMLElement[]}
   */
  #edgeButtons(edges, current) {
    const caption = (/** @type {Vertex} */ end) =>
      html("bdi", {}, shown(this.#styleOf(this.#picture.spots.get(end.id)?.vertex ?? end).caption));
    return edges.map((edge) => {
      const open = () => {
        this.#inspectEdge(
          edge,
          edges.filter((other) => [edge.from.id, edge.to.id].every((id) => id === other.from.id || id === other.to.id)),
        );
        /** @type {HTMLElement} */ (document.querySelector("#details [aria-current=true]")).focus();
      };
      return button(
        { class: "entry", title: shown(textOf(edge)), "aria-current": edge === current },
        open,
        caption(edge.from),
        "→",
        caption(edge.to),
        html("span", { class: "count" }, shown(edge.label, 24)),
      );
    });
  }
}

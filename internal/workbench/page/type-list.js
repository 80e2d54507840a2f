// Lists the types with their counts, at the side.

import { button, byId, fill, html } from "./dom.js";
import { grouped, shown } from "./text.js";

/** @import { Definition, Schema } from "./schema.js" */

/**
 * @param {Schema} schema
 * @param {(type: Definition) => void} open
 */
export function listTypes(schema, open) {
  /**
   * @param {string} title
   * @param {Definition[]} types
   */
  const section = (title, types) => [
    html("h2", {}, title, html("span", { class: "count" }, grouped(types.reduce((sum, type) => sum + type.count, 0)))),
    ...types.map((type) =>
      button(
        { class: "entry", title: shown(type.name) },
        () => open(type),
        swatch(schema, type.kind === "vertexType" ? type.name : undefined),
        html("bdi", {}, shown(type.name)),
        html("span", { class: "count" }, grouped(type.count)),
      ),
    ),
  ];
  fill(byId("types", HTMLElement), ...section("Vertices", schema.vertexTypes), ...section("Edges", schema.edgeTypes));
}

/**
 * A dot in a vertex label's colour, or without a label the mark of an edge.
 * @param {Schema} schema
 * @param {string} [label]
 */
export function swatch(schema, label) {
  return html("span", { class: label === undefined ? "dash" : `dot ${schema.hue(label)}` });
}

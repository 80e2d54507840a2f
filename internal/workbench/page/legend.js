// Names the labels in a picture, and lets the user pick the key that captions each.

import { byId, fill, html } from "./dom.js";
import { shown } from "./text.js";
import { swatch } from "./type-list.js";
import { textOf } from "./values.js";

/** @import { Schema } from "./schema.js" */
/** @import { Vertex } from "./values.js" */

const usualKeys = ["name", "title", "code"];

export class Legend {
  /** @type {Map<string, string | null>} the user's key for each label, or null for the id */
  #chosen = new Map();
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  /**
   * Returns how a vertex is to be drawn.
   * @param {import("./picture.js").Picture} picture
   * @param {Schema} schema
   */
  show(picture, schema) {
    const vertices = [...picture.spots.values()].map((spot) => spot.vertex);
    /** @type {Map<string, string | null>} */
    const captions = new Map();
    const vertexEntries = [...new Set(vertices.map(({ label }) => label))].map((label) => {
      const properties = vertices.filter((vertex) => vertex.label === label).flatMap((vertex) => vertex.properties);
      const keys = [null, ...new Set(properties.map(({ key }) => key))];
      const unique = schema.vertexTypes
        .find(({ name }) => name === label)
        ?.keys.find(({ constraints }) => constraints.get("unique"))?.name;
      const firstText = properties.find(({ value }) => typeof value === "string")?.key;
      const key =
        [this.#chosen.get(label), ...usualKeys, unique, firstText].find((key) => key !== undefined && keys.includes(key)) ?? null;
      captions.set(label, key);

      const choice = html(
        "select",
        { "aria-label": `Caption for ${shown(label)}` },
        ...keys.map((key) => html("option", {}, key === null ? "(id)" : shown(key, 24))),
      );
      choice.selectedIndex = keys.indexOf(key);
      choice.addEventListener("change", () => {
        for (const map of [this.#chosen, captions]) map.set(label, keys[choice.selectedIndex]);
        this.#changed();
      });
      return html("span", {}, swatch(schema, label), html("bdi", {}, shown(label, 24)), choice);
    });
    const edgeLabels = new Set([...picture.edges.values()].map(({ label }) => label));
    fill(
      byId("legend", HTMLElement),
      ...vertexEntries,
      ...[...edgeLabels].map((label) => html("span", {}, swatch(schema), html("bdi", {}, shown(label, 24)))),
    );

    return (/** @type {Vertex} */ vertex) => {
      const key = captions.get(vertex.label);
      return {
        caption: textOf((typeof key === "string" ? vertex.value(key) : undefined) ?? vertex.id),
        hue: schema.hue(vertex.label),
      };
    };
  }
}

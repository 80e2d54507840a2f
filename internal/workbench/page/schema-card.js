// A card for a type: its count, keys, indexes and constraints.

import { button, html } from "./dom.js";
import { grouped, shown } from "./text.js";
import { swatch } from "./type-list.js";
import { textOf } from "./values.js";

/** @import { Definition, Schema } from "./schema.js" */

/**
 * @param {Definition} type
 * @param {Schema} schema
 * @param {(type: Definition) => void} open
 */
export function typeCard(type, schema, open) {
  const isVertex = type.kind === "vertexType";
  const heading = button(
    { title: "Show its instances" },
    () => open(type),
    swatch(schema, isVertex ? type.name : undefined),
    html("bdi", {}, shown(type.name, 60)),
    type.constraints.has("inferred") && html("small", {}, "inferred"),
    html("span", { class: "count" }, grouped(type.count)),
  );
  // A role's constraints are listed here, where they have room, and not along its arrow.
  const roles = /** @type {const} */ (["from", "to"]).flatMap((end) =>
    type[end].map(({ type, constraints }) => {
      const rules = rulesOf(constraints);
      return rules && html("li", {}, html("span", {}, `${end} `, html("bdi", {}, shown(type.name, 60))), rules);
    }),
  );
  const lines = [...type.keys.map(line), ...type.indexes.map(line), ...roles];
  const card = html(
    "article",
    { class: `card ${isVertex ? schema.hue(type.name) : "edge"}` },
    html("h3", {}, heading),
    rulesOf(type.constraints),
    html("ul", {}, ...lines),
  );
  card.addEventListener("click", (event) => event.composedPath().includes(heading) || !getSelection()?.isCollapsed || open(type));
  return card;
}

/** @param {Definition[]} definitions */
export function graphWideCard(definitions) {
  return html(
    "article",
    { class: "card edge wide" },
    html("h3", {}, html("span", {}, "On every label")),
    html("ul", {}, ...definitions.map(line)),
  );
}

/**
 * @param {Definition} definition a key or an index
 * @returns {HTMLElement}
 */
function line({ kind, name, constraints, keys, indexes }) {
  const type = kind === "index" ? "index" : textOf(constraints.get("type") ?? "");
  const inner = [...keys, ...indexes];
  return html(
    "li",
    {},
    html("bdi", {}, shown(name, 60)),
    html("span", { class: constraints.has("inferred") ? "type inferred" : "type" }, type),
    rulesOf(constraints),
    inner.length > 0 && html("ul", {}, ...inner.map(line)),
  );
}

/** @param {Map<string, unknown>} constraints */
function rulesOf(constraints) {
  // Inference gives nearly every key the cardinality single, which says nothing.
  const omitted = [
    "type",
    "inferred",
    constraints.has("inferred") && constraints.get("cardinality") === "single" && "cardinality",
  ];
  const rules = [...constraints]
    .filter(([key]) => !omitted.includes(key))
    .map(([key, value]) => {
      if (key === "description") return html("em", {}, shown(textOf(value)));
      const text = value === true ? key : `${key} ${textOf(value)}`;
      return html("bdi", { class: "rule", title: shown(text, 1000) }, shown(text, 80));
    });
  return rules.length > 0 && html("div", { class: "rules" }, ...rules);
}

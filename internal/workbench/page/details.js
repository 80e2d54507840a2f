// The panel that shows one result or element in full.

import { button, byId, fill, html } from "./dom.js";
import { fieldsOf } from "./tabulate.js";
import { grouped, shown } from "./text.js";
import { GraphElement, Property, textOf, Vertex } from "./values.js";

const mostFields = 500;
const longestValue = 20_000;
const panel = byId("details", HTMLElement);

/**
 * @param {unknown} value
 * @param {...Node} more goes above the value's fields
 */
export function showDetails(value, ...more) {
  const isElement = value instanceof GraphElement;
  const fields = isElement ? value.properties : fieldsOf(value).map(({ name, value }) => new Property(name, value));
  const subtitle =
    isElement && html("small", {}, `${value instanceof Vertex ? "vertex" : "edge"} `, html("bdi", {}, shown(value.id)));
  fill(
    panel,
    html(
      "header",
      {},
      html("h2", {}, html("bdi", {}, isElement ? shown(value.label) : "Result"), subtitle),
      button({ class: "quiet", "aria-label": "Close" }, closeDetails, "×"),
    ),
    ...more,
    list(fields.slice(0, mostFields)),
    fields.length > mostFields && html("p", {}, `And ${grouped(fields.length - mostFields)} more.`),
  );
  panel.hidden = false;
}

/** Returns whether it was open. */
export function closeDetails() {
  if (panel.hidden) return false;
  const opener = /** @type {HTMLElement | null} */ (document.querySelector('[role=tabpanel]:not([hidden]) [tabindex="0"]'));
  if (panel.contains(document.activeElement)) opener?.focus();
  panel.hidden = true;
  return true;
}

/**
 * @param {Property[]} fields
 * @returns {HTMLElement}
 */
function list(fields) {
  return html(
    "dl",
    {},
    ...fields.flatMap(({ key, value, properties }) => [
      html("dt", {}, shown(key)),
      html("dd", {}, shown(textOf(value, longestValue), longestValue), properties.length > 0 && list(properties)),
    ]),
  );
}

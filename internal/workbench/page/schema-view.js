// Draws the schema: a card for each type, and arrows from vertex types through edge types to vertex types.

import { arrowhead, byId, fill, html, set, svg } from "./dom.js";
import { arrange } from "./layers.js";
import { graphWideCard, typeCard } from "./schema-card.js";
import { textOf } from "./values.js";

/** @import { Box, Point } from "./layers.js" */
/** @import { Definition, Schema } from "./schema.js" */

const panel = byId("schema", HTMLElement);
/** A wide diagram shrinks to fit, but only while it stays legible. Then it scrolls. */
const smallestScale = 0.8;

/**
 * The panel must be visible, since the cards are measured.
 * @param {Schema} schema
 * @param {(type: Definition) => void} open
 */
export function showSchema(schema, open) {
  if (schema.definitions.size === 0) {
    fill(
      panel,
      html("p", { class: "empty" }, "This graph is empty. Its schema appears here as you declare it, or as you add data."),
    );
    return;
  }
  const roles = schema.edgeTypes.flatMap((type) => [
    ...type.from.map((role) => [role.type, type]),
    ...type.to.map((role) => [type, role.type]),
  ]);
  const joined = new Set(roles.flat());
  const cards = new Map(schema.types.map((type) => [type, typeCard(type, schema, open)]));
  const inDiagram = [...cards].filter(([type]) => joined.has(type));
  const lines = svg("svg", { "aria-hidden": true });
  const diagram = html("div", { id: "diagram" }, lines, ...inDiagram.map(([, card]) => card));
  const loose = [...cards].filter(([type]) => !joined.has(type)).map(([, card]) => card);
  const settings = ["mode", "validation"].map((name) =>
    html("span", {}, `${name} `, html("b", {}, textOf(schema.settings.get(name)))),
  );
  fill(
    panel,
    html(
      "p",
      { id: "settings" },
      ...settings,
      html("span", {}, "Types in ", html("i", {}, "italics"), " are inferred from the data"),
    ),
    roles.length > 0 && diagram,
    html("div", { id: "loose" }, ...loose, schema.graphWide.length > 0 && graphWideCard(schema.graphWide)),
  );
  if (roles.length === 0) return;

  const boxes = new Map(
    inDiagram.map(([type, card]) => [type, { width: card.offsetWidth + 1, height: card.offsetHeight, x: 0, y: 0 }]),
  );
  const box = (/** @type {Definition} */ type) => /** @type {Box} */ (boxes.get(type));
  const routes = arrange(
    [...boxes.values()],
    roles.map(([from, to]) => ({ from: box(from), to: box(to) })),
  );
  const paths = routes.map((route) => svg("path", { d: curve(route), "marker-end": "url(#role-arrow)" }));
  for (const [type, card] of inDiagram) {
    const { x, y, width } = box(type);
    Object.assign(card.style, { left: `${x}px`, top: `${y}px`, width: `${width}px` });
    const light = () =>
      paths.forEach((path, i) => roles[i].includes(type) && path.classList.toggle("lit", card.matches(":hover, :focus-within")));
    for (const event of ["pointerenter", "pointerleave", "focusin", "focusout"]) card.addEventListener(event, light);
  }
  const corners = [...[...boxes.values()].map(({ x, y, width, height }) => ({ x: x + width, y: y + height })), ...routes.flat()];
  const [width, height] = [Math.max(...corners.map(({ x }) => x)), Math.max(...corners.map(({ y }) => y))];
  fill(set(lines, { width, height }), arrowhead("role-arrow"), ...paths);
  const scale = Math.max(smallestScale, Math.min(1, byId("settings", HTMLElement).offsetWidth / width));
  Object.assign(diagram.style, { width: `${width}px`, height: `${height}px`, zoom: scale });
}

/**
 * A path through points, which is level at each of them.
 * @param {Point[]} points
 */
function curve(points) {
  return points
    .map(({ x, y }, i) => {
      const before = points[i - 1];
      if (!before) return `M${x} ${y}`;
      const [middle, shaft] = [(before.x + x) / 2, Math.sign(x - before.x) * 8]; // an arrowhead needs a straight piece
      return `C${middle} ${before.y} ${middle - shaft} ${y} ${x - shaft} ${y}H${x}`;
    })
    .join("");
}

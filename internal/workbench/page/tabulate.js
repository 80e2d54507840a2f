// Arranges results in rows and columns.

import { Edge, GraphElement, Path, Property, textOf } from "./values.js";

/** @typedef {{name: string, value: unknown, own?: boolean}} Field `own` marks an element's id, label or end, as against a property */

/**
 * The things that get a row each. A lone list or map, as fold() and groupCount() give, is spread out.
 * @param {unknown[]} results
 * @returns {unknown[]}
 */
export function rowsOf(results) {
  const [only] = results;
  if (results.length !== 1) return results;
  if (Array.isArray(only) && only.length > 0) return only;
  if (!(only instanceof Map) || only.size === 0) return results;
  return stepsOf(only) ?? Array.from(only, ([key, value]) => new Property(textOf(key), value));
}

/**
 * The steps of a profile(), if the map is one.
 * @param {Map<unknown, unknown>} profile
 */
function stepsOf(profile) {
  const metrics = profile.get("metrics");
  if (profile.size !== 2 || !profile.has("dur") || !Array.isArray(metrics)) return undefined;
  if (!metrics.every((step) => step instanceof Map && step.get("counts") instanceof Map)) return undefined;
  return metrics.map(
    (step) =>
      new Map([
        ["step", step.get("name")],
        ["ms", step.get("dur")],
        ...step.get("counts"),
        ...(step.get("annotations") ?? []),
        ...(step.has("metrics") ? [["children", step.get("metrics")]] : []),
      ]),
  );
}

/**
 * @param {unknown} row
 * @returns {Field[]} in which a name may come more than once
 */
export function fieldsOf(row) {
  const own = (/** @type {Record<string, unknown>} */ parts) =>
    Object.entries(parts).map(([name, value]) => ({ name, value, own: true }));
  const properties = (/** @type {Property[]} */ all) => all.map(({ key, value }) => ({ name: key, value }));
  if (row instanceof GraphElement) {
    const ends = row instanceof Edge ? { from: row.from, to: row.to } : {};
    return [...own({ id: row.id, label: row.label, ...ends }), ...properties(row.properties)];
  }
  if (row instanceof Property) return [...own({ key: row.key, value: row.value }), ...properties(row.properties)];
  if (row instanceof Path) return row.objects.map((value, i) => ({ name: String(i + 1), value }));
  if (row instanceof Map) return Array.from(row, ([key, value]) => ({ name: textOf(key), value, own: typeof key !== "string" }));
  return own({ value: row });
}

/**
 * @param {unknown[]} rows
 * @returns {{name: string, own?: boolean, cells: unknown[][]}[]} for each row, a column has any number of values
 */
export function columnsOf(rows) {
  /** @type {Map<string, {name: string, own?: boolean, cells: unknown[][]}>} */
  const columns = new Map();
  rows.forEach((row, i) => {
    for (const { name, value, own } of fieldsOf(row)) {
      const key = (own ? "~" : ".") + name;
      const column = columns.get(key) ?? { name, own, cells: [] };
      columns.set(key, column);
      (column.cells[i] ??= []).push(value);
    }
  });
  return [...columns.values()].sort((a, b) => Number(b.own ?? false) - Number(a.own ?? false));
}

// Shows results as a table, a page at a time.

import { button, byId, fill, html, onKeys, set, tabStop } from "./dom.js";
import { columnsOf, rowsOf } from "./tabulate.js";
import { grouped, shown } from "./text.js";
import { Scalar, textOf } from "./values.js";

const pageRows = 100;
const mostColumns = 50;
const collator = new Intl.Collator("en", { numeric: true });
const panel = byId("table", HTMLElement);

/** @param {unknown} value */
const isNumber = (value) => value instanceof Scalar && value.numeric;

/**
 * @param {unknown[]} results
 * @param {(row: unknown) => void} open
 */
export function showTable(results, open) {
  if (results.length === 0) return clearTable("No results.");
  const rows = rowsOf(results);
  const all = columnsOf(rows);
  const columns = all
    .slice(0, mostColumns)
    .map((column) => ({ ...column, style: column.cells.every((cell) => isNumber(cell[0])) ? "number" : undefined }));
  const order = rows.map((_, i) => i);
  const body = html("tbody", {});
  const more = button({ id: "more-rows" }, () => enter(addPage()));

  /** @param {HTMLTableRowElement | undefined} row */
  const enter = (row) => {
    if (row) tabStop(body.rows, row);
    row?.focus();
  };

  /** @param {number} i */
  const rowFor = (i) => {
    const cells = columns.map(({ cells, style }) =>
      html("td", { class: style }, cellText(cells[i] ?? [], rows.length === 1 ? 20_000 : 200)),
    );
    const row = html(
      "tr",
      { tabindex: body.rows.length === 0 && i === order[0] ? 0 : -1 },
      html("th", { scope: "row" }, grouped(i + 1)),
      ...cells,
    );
    const choose = () => {
      for (const other of body.rows) other.classList.toggle("selected", other === row);
      enter(row);
      open(rows[i]);
    };
    row.addEventListener("click", choose);
    const go = (/** @type {number} */ step) => () => enter(body.rows[row.sectionRowIndex + step]);
    onKeys(row, { Enter: choose, ArrowDown: go(1), ArrowUp: go(-1) });
    return row;
  };

  const addPage = () => {
    const page = order.slice(body.rows.length, body.rows.length + pageRows).map(rowFor);
    body.append(...page);
    more.hidden = body.rows.length === rows.length;
    more.textContent = `Show more (${grouped(body.rows.length)} of ${grouped(rows.length)} rows)`;
    return page[0];
  };

  const headings = columns.map(({ name, cells, style }) => {
    const sort = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) set(other, { "aria-sort": undefined });
      set(heading, { "aria-sort": sign > 0 ? "ascending" : "descending" });
      order.sort((a, b) =>
        cells[a] && cells[b] ? sign * compare(cells[a][0], cells[b][0]) : Number(!cells[a]) - Number(!cells[b]),
      );
      fill(body);
      addPage();
    };
    /** @type {HTMLElement} */
    const heading = html("th", { scope: "col", class: style }, button({ title: "Sort these results" }, sort, shown(name, 60)));
    return heading;
  });

  addPage();
  fill(
    panel,
    html(
      "table",
      { class: rows.length === 1 && columns.length === 1 ? "lone" : undefined },
      html("thead", {}, html("tr", {}, html("th", {}, "#"), ...headings)),
      body,
    ),
    html(
      "footer",
      {},
      more,
      all.length > mostColumns && `The first ${mostColumns} of ${grouped(all.length)} columns. Open a row for its others.`,
    ),
  );
  panel.scrollTo(0, 0);
}

export function clearTable(why = "Run a query with Ctrl+Enter, or pick a type to see its instances.") {
  fill(panel, html("p", { class: "empty" }, why));
}

/**
 * @param {unknown[]} values
 * @param {number} room
 */
function cellText(values, room) {
  return values.length === 0 ? "" : shown(textOf(values.length === 1 ? values[0] : values, room), room);
}

/**
 * @param {unknown} a
 * @param {unknown} b
 */
function compare(a, b) {
  const difference = isNumber(a) && isNumber(b) ? Number(textOf(a)) - Number(textOf(b)) : 0;
  return difference || collator.compare(textOf(a, 200), textOf(b, 200));
}

// Wires the page together: runs the editor's query on the chosen graph, and hands the answer to the views.

import { complete } from "./complete.js";
import { CompletionList } from "./completion-list.js";
import { closeDetails, showDetails } from "./details.js";
import { button, byId, fill, html, onKeys } from "./dom.js";
import { Editor } from "./editor.js";
import { GraphView } from "./graph-view.js";
import { QueryHistory } from "./history.js";
import { signIn } from "./login.js";
import { placeOf } from "./place.js";
import { Schema } from "./schema.js";
import { showSchema } from "./schema-view.js";
import { Failure, query } from "./server.js";
import { clearTable, showTable } from "./table-view.js";
import { Tabs, views } from "./tabs.js";
import { counted, grouped, shown } from "./text.js";
import { offerThemes } from "./theme.js";
import { listTypes } from "./type-list.js";
import { elementsIn } from "./values.js";

const maxResults = 1000;
const graphs = byId("graphs", HTMLSelectElement);
const runButton = byId("run", HTMLElement);
const statusLine = byId("status", HTMLElement);
const errorBox = byId("error", HTMLElement);
const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/** @type {import("./complete.js").Word[]} */
let vocabulary = [];
let schema = new Schema("");
/** @type {AbortController | undefined} */
let running;

const editor = new Editor();
const completions = new CompletionList(editor, (script, caret, asked) => complete(script, caret, vocabulary, schema, asked));
const queries = new QueryHistory(editor);
const graphView = new GraphView(report);
const tabs = new Tabs((view) => {
  closeDetails();
  if (view === "graph") graphView.reveal();
  if (view === "schema") showSchema(schema, showInstances);
});

/** Signs in if need be, and lists the graphs. */
async function connect() {
  const { graphs: names, user } = await signIn();
  const wanted = graphs.value || new URLSearchParams(location.search).get("graph") || "g";
  fill(graphs, ...names.map((name) => html("option", { selected: name === wanted ? "" : undefined }, name)));
  fill(
    byId("user", HTMLElement),
    user.name !== "" && html("bdi", {}, shown(user.name)),
    user.name !== "" && html("span", { class: "rule" }, user.role),
  );
  byId("sign-out", HTMLElement).hidden = user.name === "";
  queries.open(user.name);
  if (!names.includes(wanted))
    report(new Failure({ code: "notFound", message: `There is no graph ${wanted}, so this is ${graphs.value}.` }));
}

async function openGraph() {
  running?.abort();
  history.replaceState(null, "", graphs.value === "g" ? location.pathname : `?graph=${encodeURIComponent(graphs.value)}`);
  document.title = `${graphs.value} · Trellis`;
  schema = new Schema(graphs.value);
  fill(statusLine);
  clearResults();
  await readSchema();
  tabs.show("schema");
}

async function readSchema() {
  const fresh = await Schema.read(graphs.value);
  if (fresh.graph !== graphs.value) return;
  schema = fresh;
  listTypes(schema, showInstances);
}

/** @param {string} [why] */
function clearResults(why) {
  closeDetails();
  clearTable(why);
  graphView.take([], schema);
}

/** @param {import("./schema.js").Definition} type */
function showInstances(type) {
  if (running) return;
  editor.text = type.instances;
  void run();
}

async function run() {
  if (running) return;
  if (editor.text.trim() === "") editor.text = editor.input.placeholder;
  const script = editor.text;
  const { signal } = (running = new AbortController());
  completions.close();
  editor.mark(undefined);
  queries.add(script);
  fill(errorBox);
  fill(statusLine, "Running…");
  fill(runButton, "Cancel");
  await whileBusy(async () => {
    try {
      await answer(script, signal);
    } catch (error) {
      fill(statusLine, signal.aborted && "Canceled");
      if (signal.aborted) return;
      clearResults("The query failed.");
      report(error, script);
    } finally {
      running = undefined;
      fill(runButton, "Run");
    }
  });
}

/**
 * @param {string} script
 * @param {AbortSignal} signal
 */
async function answer(script, signal) {
  const began = performance.now();
  const { results, truncated, warnings } = await query(graphs.value, script, { maxResults, signal });
  const took = `${grouped(Math.round(performance.now() - began))} ms`;
  await readSchema().catch(report); // the query may have changed it, and has succeeded either way
  if (schema.graph !== graphs.value) return;
  fill(
    statusLine,
    truncated
      ? `The first ${counted(results.length, "result")}; there are more · ${took}`
      : `${counted(results.length, "result")} · ${took}`,
  );
  errorBox.append(
    ...warnings.map((warning) =>
      html("p", { class: "warning" }, html("code", {}, "warning"), html("span", {}, shown(warning, 2000))),
    ),
  );
  showTable(results, showDetails);
  graphView.take(results, schema);
  const drawable = !elementsIn(results).next().done;
  const watchingSchema = tabs.current === "schema" && results.length === 0;
  tabs.show(watchingSchema || (tabs.current === "graph" && drawable) ? tabs.current : "table");
}

/**
 * @param {unknown} error
 * @param {string} [script] what the user ran, if that is what failed
 */
function report(error, script) {
  const failure = error instanceof Failure ? error : new Failure({ code: "workbench", message: String(error) });
  const place = script === editor.text ? placeOf(failure, script) : undefined;
  editor.mark(place);
  const link = place && button({ class: "quiet" }, () => editor.goToFault(), "Go to it");
  fill(errorBox, html("p", {}, html("code", {}, failure.code), html("span", {}, shown(failure.message, 2000)), link));
  if (failure.code === "unauthenticated") connect().then(() => fill(errorBox), report);
}

let pending = 0;

/** @param {() => Promise<void>} work */
async function whileBusy(work) {
  main.ariaBusy = String(++pending > 0);
  await work().catch(report);
  main.ariaBusy = String(--pending > 0);
}

/**
 * Makes a plain key do something, except where it would be typed.
 * @param {() => void} action
 */
function shortcut(action) {
  return (/** @type {KeyboardEvent} */ { target }) =>
    !(target instanceof Element && target.closest("input, textarea, select, dialog")) && action();
}

const showKeys = () => byId("keys", HTMLDialogElement).showModal();
const inDialog = () => document.querySelector("dialog[open]") !== null;

onKeys(editor.input, { "Ctrl+ArrowUp": () => queries.step(1), "Ctrl+ArrowDown": () => queries.step(-1) });
onKeys(document, {
  "Ctrl+Enter": () => !inDialog() && run(),
  Escape: () =>
    !inDialog() &&
    (running ? running.abort() : closeDetails() || (document.activeElement === editor.input && tabs.visit(tabs.current))),
  "/": shortcut(() => editor.input.focus()),
  "?": shortcut(showKeys),
  ...Object.fromEntries(views.map((view, i) => [i + 1, shortcut(() => tabs.visit(view))])),
});
runButton.addEventListener("click", () => (running ? running.abort() : run()));
graphs.addEventListener("change", () => {
  fill(errorBox);
  void whileBusy(openGraph);
});
byId("show-keys", HTMLElement).addEventListener("click", showKeys);
byId("sign-out", HTMLElement).addEventListener("click", () => {
  queries.clear();
  location.reload();
});
offerThemes();
tabs.show("table");

await whileBusy(async () => {
  vocabulary = await (await fetch("ui/vocabulary.json")).json();
  await connect();
  editor.input.focus();
  await openGraph();
});

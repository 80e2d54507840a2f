// Speaks to the server. The password lives in this module's memory and nowhere else.

import { readAnswer } from "./graphson.js";

/** @typedef {{graphs: string[], user: {name: string, role: string}}} Status */
/** @typedef {{bindings?: Record<string, unknown>, maxResults?: number, signal?: AbortSignal}} Options */

const largestAnswer = 32 << 20;

/** A refusal by the server, or a failure to reach it. */
export class Failure extends Error {
  /** @param {{code: string, message: string, line?: number, column?: number}} body */
  constructor({ code, message, line, column }) {
    super(message);
    this.code = code;
    this.line = line;
    this.column = column;
  }
}

/**
 * X-Requested-With keeps the server from calling up the browser's own password dialog.
 * @type {Record<string, string>}
 */
const headers = { Accept: "application/vnd.gremlin-v3.0+json", "X-Requested-With": "workbench" };

/**
 * @param {string} name
 * @param {string} password
 */
export function usePassword(name, password) {
  headers.Authorization = "Basic " + btoa(String.fromCodePoint(...new TextEncoder().encode(`${name}:${password}`)));
}

/**
 * The graphs and the user, or nothing if the server wants a password that it has not been given.
 * @returns {Promise<Status | undefined>}
 */
export async function status() {
  const body = JSON.parse(await request("status", {}));
  return body.user && body;
}

/**
 * Runs a script in which g is the given source.
 * @param {string} source
 * @param {string} gremlin
 * @param {Options} options
 */
export async function query(source, gremlin, { signal, ...more } = {}) {
  const body = JSON.stringify({ gremlin, aliases: { g: source }, ...more });
  const { results, attributes } = readAnswer(await request("gremlin", { method: "POST", body, signal }));
  return { results, truncated: attributes.has("truncated"), warnings: [attributes.get("warnings") ?? []].flat().map(String) };
}

/**
 * @param {string} path
 * @param {RequestInit} init
 */
async function request(path, init) {
  try {
    const response = await fetch(path, { ...init, headers, cache: "no-store" });
    if (Number(response.headers.get("Content-Length")) > largestAnswer) {
      await response.body?.cancel();
      throw new Failure({
        code: "too large",
        message: `The query ran, but its answer is over the ${largestAnswer >> 20} MiB that this page can show.`,
      });
    }
    if (response.ok) return await response.text();
    const body = await response.json().catch(() => ({}));
    throw new Failure({ code: `HTTP ${response.status}`, message: response.statusText, ...body });
  } catch (error) {
    if (error instanceof Failure || init.signal?.aborted) throw error;
    throw new Failure({ code: "unreachable", message: "The server does not answer. Is it still running?" });
  }
}

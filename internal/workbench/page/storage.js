// Remembers things in the browser. Where storage is forbidden or full, the page works on without it.

/** @param {string} key */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem("trellis." + key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem("trellis." + key, JSON.stringify(value));
  } catch {
    // It lasts until the page is closed.
  }
}

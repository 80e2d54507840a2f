// Builds elements. Strings become text nodes and attribute values, and never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 */
export function html(tag, attributes, ...children) {
  return fill(set(document.createElement(tag), attributes), ...children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 */
export function svg(tag, attributes, ...children) {
  return fill(set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), ...children);
}

/**
 * @param {Attributes} attributes
 * @param {() => unknown} action
 * @param {...Child} children
 */
export function button(attributes, action, ...children) {
  const element = html("button", attributes, ...children);
  element.addEventListener("click", action);
  return element;
}

/**
 * Sets attributes, and removes those given as undefined.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return element;
}

/**
 * Finds an element of index.html.
 * @template {Element} E
 * @param {string} id
 * @param {new () => E} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * Gives keys their actions, by names such as "Enter" and "Ctrl+Enter". A Mac's Command key counts as Ctrl.
 * An action that returns false leaves the key to others.
 * @param {GlobalEventHandlers} target
 * @param {Record<string, (event: KeyboardEvent) => unknown>} actions
 */
export function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.isComposing || event.altKey) return;
    const action = actions[(event.ctrlKey || event.metaKey ? "Ctrl+" : "") + event.key];
    if (action && action(event) !== false) event.preventDefault();
  });
}

/**
 * Makes one of a group its only tab stop.
 * @param {Iterable<HTMLElement | SVGElement>} group
 * @param {Element | undefined} chosen
 */
export function tabStop(group, chosen) {
  for (const element of group) element.tabIndex = element === chosen ? 0 : -1;
}

/**
 * An arrowhead for the ends of lines.
 * @param {string} id
 */
export function arrowhead(id) {
  const shape = { viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 8, markerHeight: 8 };
  return svg(
    "marker",
    { id, ...shape, markerUnits: "userSpaceOnUse", orient: "auto-start-reverse" },
    svg("path", { d: "M0 .8L8 4L0 7.2z" }),
  );
}

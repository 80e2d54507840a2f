// Gremlin's values. Lists and sets are arrays, and maps and trees are Maps.

/** A number, date, token or the like, kept as the server wrote it: a Long does not fit a JavaScript number. */
export class Scalar {
  /**
   * @param {string} text
   * @param {boolean} numeric
   */
  constructor(text, numeric) {
    this.text = text;
    this.numeric = numeric;
  }
}

export class Property {
  /**
   * @param {string} key
   * @param {unknown} value
   * @param {Property[]} properties its meta-properties
   */
  constructor(key, value, properties = []) {
    this.key = key;
    this.value = value;
    this.properties = properties;
  }
}

export class GraphElement {
  /**
   * @param {string} id as text, which is its identity
   * @param {string} label
   * @param {Property[]} properties
   */
  constructor(id, label, properties) {
    this.id = id;
    this.label = label;
    this.properties = properties;
  }

  /** @param {string} key */
  value(key) {
    return this.properties.find((property) => property.key === key)?.value;
  }
}

export class Vertex extends GraphElement {}

export class Edge extends GraphElement {
  /**
   * @param {string} id
   * @param {string} label
   * @param {Property[]} properties
   * @param {Vertex} from without its properties
   * @param {Vertex} to likewise
   */
  constructor(id, label, properties, from, to) {
    super(id, label, properties);
    this.from = from;
    this.to = to;
  }
}

export class Path {
  /** @param {unknown[]} objects */
  constructor(objects) {
    this.objects = objects;
  }
}

/**
 * A value as the console writes it. It stops soon after `room` characters, however large the value is.
 * @param {unknown} value
 * @returns {string}
 */
export function textOf(value, room = 1000) {
  if (value instanceof Scalar) return value.text;
  if (value instanceof Vertex) return `v[${value.id}]`;
  if (value instanceof Edge) return `e[${value.id}][${value.from.id}-${value.label}->${value.to.id}]`;
  if (value instanceof Property) return `p[${value.key}->${textOf(value.value, room)}]`;
  if (value instanceof Path) return `path[${joined(value.objects, textOf, room)}]`;
  if (Array.isArray(value)) return `[${joined(value, textOf, room)}]`;
  if (value instanceof Map)
    return `{${joined(value, ([key, item], left) => `${textOf(key, left)}=${textOf(item, left)}`, room)}}`;
  return String(value);
}

/**
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T, room: number) => string} write
 * @param {number} room
 */
function joined(items, write, room) {
  const parts = [];
  for (const item of items) {
    if (room < 0) return parts.join(", ") + ", …";
    const part = write(item, room);
    parts.push(part);
    room -= part.length + 2;
  }
  return parts.join(", ");
}

/**
 * Yields the vertices and edges in a value, however deep.
 * @param {unknown} value
 * @returns {Generator<GraphElement>}
 */
export function* elementsIn(value) {
  if (value instanceof GraphElement) yield value;
  else if (value instanceof Path) yield* elementsIn(value.objects);
  else if (Array.isArray(value) || value instanceof Map) for (const item of value) yield* elementsIn(item);
}

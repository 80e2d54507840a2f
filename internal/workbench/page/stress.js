// Lays out a graph so that distances on the page match distances along edges. The method is from Zheng, Pawar
// and Goodman, "Graph Drawing by Stochastic Gradient Descent". The same picture always gets the same layout.

import { cell, tidy } from "./tidy.js";

/** @typedef {{x: number, y: number}} Point */

const edgeLength = 64;
const rounds = 40;

/**
 * Moves the points. Those that have a place start from it, so a picture that grows stays recognisable.
 * @param {Point[]} points
 * @param {{from: Point, to: Point}[]} links
 * @param {{width: number, height: number}} view
 */
export function layOut(points, links, view) {
  const aspect = view.width / view.height;
  const neighbours = new Map(points.map((point) => [point, /** @type {Set<Point>} */ (new Set())]));
  const around = (/** @type {Point} */ point) => /** @type {Set<Point>} */ (neighbours.get(point));
  for (const { from, to } of links.filter(({ from, to }) => from !== to)) {
    around(from).add(to);
    around(to).add(from);
  }
  const random = seeded();
  const groups = components(points, around);
  for (const group of groups.filter(({ length }) => length > 1)) {
    const fresh = group.every(({ x }) => Number.isNaN(x));
    for (const point of group.filter(({ x }) => Number.isNaN(x))) {
      const near = [...around(point)].find(({ x }) => !Number.isNaN(x)) ?? { x: 0, y: 0 };
      Object.assign(point, { x: near.x + edgeLength * (random() - 0.5), y: near.y + edgeLength * (random() - 0.5) });
    }
    relax(group, distances(group, around), fresh, random);
    if (fresh) level(group);
    widen(group, aspect);
    // A large group is seen from afar, where captions take up more of it.
    const { width, height } = bounds(group);
    const spacing = Math.min(
      Math.max(width / view.width, height / view.height),
      Math.sqrt((width * height) / (group.length * cell.width * cell.height)),
    );
    tidy(group, links, Math.max(1, spacing));
  }
  pack(groups, aspect);
}

function seeded() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * The connected parts, largest first.
 * @param {Point[]} points
 * @param {(point: Point) => Set<Point>} around
 */
function components(points, around) {
  const left = new Set(points);
  const groups = [];
  for (const first of left) {
    const group = new Set([first]);
    for (const point of group) {
      left.delete(point);
      for (const next of around(point)) group.add(next);
    }
    groups.push([...group]);
  }
  return groups.sort((a, b) => b.length - a.length);
}

/**
 * The wanted distance of each pair. An edge is longer the fewer neighbours its ends share,
 * which gives a hub room for its leaves and parts the clusters.
 * @param {Point[]} group
 * @param {(point: Point) => Set<Point>} around
 */
function distances(group, around) {
  const rows = group.map((a) =>
    Float32Array.from(group, (b) => {
      if (!around(a).has(b)) return a === b ? 0 : Infinity;
      const shared = [...around(a)].filter((point) => around(b).has(point)).length;
      return edgeLength * (1 + 0.4 * Math.sqrt(around(a).size + around(b).size - 2 * shared));
    }),
  );
  rows.forEach((via, k) => {
    for (const row of rows) {
      for (let j = 0, first = row[k]; j < row.length; j++) if (first + via[j] < row[j]) row[j] = first + via[j];
    }
  });
  return rows;
}

/**
 * Draws one pair at a time towards its wanted distance, by steps that shrink.
 * @param {Point[]} group
 * @param {Float32Array[]} wanted
 * @param {boolean} fresh
 * @param {() => number} random
 */
function relax(group, wanted, fresh, random) {
  const pairs = group.flatMap((a, i) => group.slice(0, i).map((b, j) => ({ a, b, distance: wanted[i][j] })));
  const first = (fresh ? Math.max(...wanted[0]) * 2 : edgeLength * 3) ** 2;
  const last = edgeLength ** 2 / 20;
  for (let round = 0; round < rounds; round++) {
    const step = first * (last / first) ** (round / (rounds - 1));
    for (let i = pairs.length - 1; i >= 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [pairs[i], pairs[j]] = [pairs[j], pairs[i]];
      const { a, b, distance } = pairs[i];
      const dx = a.x - b.x || 0.01;
      const dy = a.y - b.y;
      const share = (Math.min(1, step / distance ** 2) * (1 - distance / Math.sqrt(dx * dx + dy * dy))) / 2;
      a.x -= dx * share;
      a.y -= dy * share;
      b.x += dx * share;
      b.y += dy * share;
    }
  }
}

/**
 * Turns a group so that its longest extent lies across the page.
 * @param {Point[]} group
 */
function level(group) {
  const mean = (/** @type {(point: Point) => number} */ of) => group.reduce((sum, point) => sum + of(point), 0) / group.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => (x - cx) * (y - cy)),
      mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const point of group) Object.assign(point, { x: point.x * cos + point.y * sin, y: point.y * cos - point.x * sin });
}

/**
 * Stretches a group towards the shape of the view, since captions too are wider than they are high.
 * @param {Point[]} group
 * @param {number} aspect
 */
function widen(group, aspect) {
  const { width, height } = bounds(group);
  const stretch = Math.min(1.7, Math.max(1, (aspect * height) / (width + 1)));
  for (const point of group) point.x *= stretch;
}

/**
 * Sets the groups side by side in rows, so vertices without edges form a grid.
 * @param {Point[][]} groups
 * @param {number} aspect
 */
function pack(groups, aspect) {
  for (const [only] of groups.filter(({ length }) => length === 1)) Object.assign(only, { x: 0, y: 0 });
  const boxes = groups
    .map(bounds)
    .map((box) => ({ ...box, width: box.width + cell.width * 1.4, height: box.height + cell.height * 1.4 }));
  const widest = Math.max(
    boxes[0]?.width ?? 0,
    Math.sqrt(aspect * boxes.reduce((area, box) => area + box.width * box.height, 0)),
  );
  let [x, y, bottom] = [0, 0, 0];
  boxes.forEach((box, i) => {
    if (x > 0 && x + box.width / 2 > widest) [x, y] = [0, bottom];
    for (const point of groups[i]) Object.assign(point, { x: point.x - box.left + x, y: point.y - box.top + y });
    x += box.width;
    bottom = Math.max(bottom, y + box.height);
  });
}

/** @param {Point[]} points */
export function bounds(points) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
}

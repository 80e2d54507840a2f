// Nudges a layout until captions do not overlap, and no line runs behind a vertex that it does not join.

/** @import { Point } from "./stress.js" */

/** The room that a vertex with its caption wants. */
export const cell = { width: 84, height: 44 };
const rounds = 60;
/** With more lines than this, there is no clear place to move a vertex to. */
const mostLines = 150;

/**
 * @param {Point[]} group
 * @param {{from: Point, to: Point}[]} links
 * @param {number} spacing how many times a cell's room each vertex gets
 */
export function tidy(group, links, spacing) {
  const lines = links.filter(({ from, to }) => from !== to && group.includes(from));
  const scale = (/** @type {number} */ sx, /** @type {number} */ sy) => {
    for (const point of group) Object.assign(point, { x: point.x * sx, y: point.y * sy });
  };
  scale(1 / (cell.width * spacing), 1 / (cell.height * spacing)); // so that a cell is a circle, 1 across
  for (let round = 0; round < rounds; round++) {
    if (lines.length <= mostLines && round < rounds - 10) {
      for (const { from, to } of lines) for (const point of group) leaveLine(point, from, to);
    }
    group.forEach((point, i) => {
      for (let j = 0; j < i; j++) part(point, group[j]);
    });
  }
  scale(cell.width * spacing, cell.height * spacing);
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function part(a, b) {
  const dx = a.x - b.x || 0.001;
  const dy = a.y - b.y;
  const distance = Math.sqrt(dx * dx + dy * dy);
  if (distance >= 1) return;
  const share = (1 / distance - 1) / 2;
  move(a, dx * share, dy * share);
  move(b, -dx * share, -dy * share);
}

/**
 * @param {Point} point
 * @param {Point} from
 * @param {Point} to
 */
function leaveLine(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / length ** 2;
  const aside = ((point.y - from.y) * dx - (point.x - from.x) * dy) / length;
  const clearance = 0.45;
  if (point === from || point === to || !(along > 0 && along < 1) || Math.abs(aside) >= clearance) return;
  const push = ((aside < 0 ? -clearance : clearance) - aside) / length / 2;
  move(point, -dy * push, dx * push);
  move(from, dy * push * (1 - along), -dx * push * (1 - along));
  move(to, dy * push * along, -dx * push * along);
}

/**
 * @param {Point} point
 * @param {number} dx
 * @param {number} dy
 */
function move(point, dx, dy) {
  point.x += dx;
  point.y += dy;
}

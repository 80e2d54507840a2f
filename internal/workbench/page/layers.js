// Arranges boxes in columns, so that arrows run from left to right where they can and pass behind no box.

/** @typedef {{width: number, height: number, x: number, y: number}} Box */
/** @typedef {{from: Box, to: Box}} Arrow */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{box: Box, column: number, left: Cell[], right: Cell[]}} Cell a box, or the lane of an arrow that crosses a column */

const gap = { x: 64, y: 28 };

/**
 * Sets each box's x and y.
 * @param {Box[]} boxes
 * @param {Arrow[]} arrows
 * @returns {Point[][]} for each arrow the ends of its pieces, in its own direction
 */
export function arrange(boxes, arrows) {
  const cells = assignColumns(boxes, arrows);
  const lanes = arrows.map(({ from, to }) => {
    const [first, last] = [from, to].map((box) => /** @type {Cell} */ (cells.get(box))).sort((a, b) => a.column - b.column);
    const chain = [first];
    for (let column = first.column + 1; column <= last.column; column++) {
      const box = { width: 0, height: 0, x: 0, y: 0 };
      const [previous, cell] = [chain[chain.length - 1], column === last.column ? last : { box, column, left: [], right: [] }];
      cells.set(cell.box, cell);
      previous.right.push(cell);
      cell.left.push(previous);
      chain.push(cell);
    }
    return chain.map((cell) => cell.box);
  });

  /** @type {Cell[][]} */
  const columns = [];
  for (const cell of cells.values()) (columns[cell.column] ??= []).push(cell);
  let x = 0;
  for (const column of columns.filter(Boolean)) {
    const width = Math.max(...column.map(({ box }) => box.width));
    for (const { box } of column) Object.assign(box, { x, width });
    x += width + gap.x;
    stack(column, () => 0);
  }
  for (let sweep = 0; sweep < 4; sweep++) {
    for (const column of [...columns].reverse().filter(Boolean)) stack(column, (cell) => middle(cell.right, cell));
    for (const column of columns.filter(Boolean))
      stack(column, (cell) => middle(cell.left.length > 0 ? cell.left : cell.right, cell));
  }
  const top = Math.min(...[...cells.keys()].map(({ y }) => y));
  for (const box of cells.keys()) box.y -= top;
  return lanes.map((lane, i) => (lane[0] === arrows[i].from ? points(lane, lanes) : points(lane, lanes).reverse()));
}

/**
 * Puts each box to the right of those that point at it. An arrow that closes a cycle runs backwards.
 * @param {Box[]} boxes
 * @param {Arrow[]} arrows
 */
function assignColumns(boxes, arrows) {
  const cells = new Map(boxes.map((box) => [box, /** @type {Cell} */ ({ box, column: 0, left: [], right: [] })]));
  const cell = (/** @type {Box} */ box) => /** @type {Cell} */ (cells.get(box));
  const targets = new Map(boxes.map((box) => [box, arrows.filter(({ from }) => from === box).map(({ to }) => to)]));
  const pointedAt = new Set(arrows.map(({ to }) => to));
  const seen = new Set();
  /** @type {Box[]} */
  const order = [];
  const visit = (/** @type {Box} */ box) => {
    if (seen.has(box)) return;
    seen.add(box);
    targets.get(box)?.forEach(visit);
    order.unshift(box);
  };
  [...boxes.filter((box) => !pointedAt.has(box)), ...boxes].forEach(visit);
  const ahead = (/** @type {Box} */ box) =>
    (targets.get(box) ?? []).filter((to) => order.indexOf(to) > order.indexOf(box)).map(cell);
  for (const box of order) for (const next of ahead(box)) next.column = Math.max(next.column, cell(box).column + 1);
  // A box that nothing points at moves up to its nearest target.
  for (const box of order.filter((box) => !pointedAt.has(box) && ahead(box).length > 0))
    cell(box).column = Math.min(...ahead(box).map(({ column }) => column)) - 1;
  return cells;
}

/** @param {Box} box */
const centre = (box) => box.y + box.height / 2;

/**
 * @param {Cell[]} neighbours
 * @param {Cell} cell
 */
function middle(neighbours, cell) {
  return neighbours.length > 0 ? neighbours.reduce((sum, { box }) => sum + centre(box), 0) / neighbours.length : centre(cell.box);
}

/**
 * Stacks a column's cells without overlap, as near as may be to where they want their centres.
 * @param {Cell[]} column
 * @param {(cell: Cell) => number} wish
 */
function stack(column, wish) {
  const wishes = column.map((cell) => ({ box: cell.box, y: wish(cell) })).sort((a, b) => a.y - b.y);
  let [floor, drift] = [-Infinity, 0];
  for (const { box, y } of wishes) {
    box.y = Math.max(floor, y - box.height / 2);
    floor = box.y + box.height + gap.y;
    drift += (centre(box) - y) / wishes.length;
  }
  for (const { box } of wishes) box.y -= drift;
}

/**
 * The points of a lane from left to right. The lanes that meet one side of a box are spread along it.
 * @param {Box[]} lane
 * @param {Box[][]} lanes
 */
function points(lane, lanes) {
  /**
   * @param {number} end the index of the box
   * @param {number} next that of the box which the lane goes on to
   */
  const port = (end, next) => {
    const at = (/** @type {Box[]} */ boxes, /** @type {number} */ i) => /** @type {Box} */ (boxes.at(i));
    const box = at(lane, end);
    const sharing = lanes.filter((other) => at(other, end) === box).sort((a, b) => centre(at(a, next)) - centre(at(b, next)));
    return centre(box) + (sharing.indexOf(lane) - (sharing.length - 1) / 2) * Math.min(22, box.height / (sharing.length + 1));
  };
  return [
    { x: lane[0].x + lane[0].width, y: port(0, 1) },
    ...lane.slice(1, -1).flatMap(({ x, y, width }) => [
      { x, y },
      { x: x + width, y },
    ]),
    { x: lane[lane.length - 1].x, y: port(-1, -2) },
  ];
}

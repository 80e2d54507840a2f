// Draws a picture in SVG. A vertex is a pill with its caption, or a dot where there is no room for one.

import { arrowhead, fill, set, svg } from "./dom.js";
import { shown } from "./text.js";

/** @import { Link, Picture, Spot } from "./picture.js" */
/** @import { Point } from "./stress.js" */
/** @import { Vertex } from "./values.js" */
/** @typedef {Point & {rx: number, ry: number}} Box a centre, with half the width and half the height */
/** @typedef {Box & {spot: Spot, element: SVGGElement, pill: SVGRectElement, halfWidth: number, degree: number}} Shape */
/** @typedef {{link: Link, element: SVGGElement, caption: SVGTextElement, halfWidth: number, bend: number}} Line */

const pillRadius = 12;
const dotRadius = 5;
/** With more lines than this, only those of the vertex in the spotlight are named. */
const mostNamedLines = 40;
const mostAlike = 15;
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

export class Drawing {
  /** @type {Map<Spot, Shape>} */
  shapes = new Map();
  /** @type {Line[]} */
  lines = [];
  #root;

  /** @param {SVGSVGElement} root */
  constructor(root) {
    this.#root = root;
  }

  /**
   * Makes the elements, which place() then positions. Vertices that were drawn before start where they were.
   * @param {Picture} picture
   * @param {(vertex: Vertex) => {caption: string, hue: string}} styleOf
   */
  build(picture, styleOf) {
    ruler.font = `500 12px ${getComputedStyle(this.#root).fontFamily}`;
    this.shapes = new Map(
      [...picture.spots.values()].map((spot) => {
        const { caption, hue } = styleOf(spot.vertex);
        const text = shown(caption.replace(/\s+/g, " "), 22);
        const pill = svg("rect", {});
        const name = `${shown(spot.vertex.label)} ${shown(caption)}`;
        const element = svg(
          "g",
          { class: `vertex ${hue}`, role: "button", "aria-label": name },
          svg("title", {}, name),
          pill,
          svg("text", {}, text),
        );
        const { x, y } = this.shapes.get(spot) ?? { x: NaN, y: NaN };
        return [
          spot,
          {
            spot,
            element,
            pill,
            x,
            y,
            rx: 0,
            ry: 0,
            halfWidth: Math.max(pillRadius, ruler.measureText(text).width / 2 + 9),
            degree: 0,
          },
        ];
      }),
    );
    /** @type {Map<string, Line[]>} */
    const bundles = new Map();
    this.lines = picture.links().map((link) => {
      const text = shown(link.label, 22);
      const ends = { "marker-end": "url(#arrow)", "marker-start": link.twoWay ? "url(#arrow)" : undefined };
      const element = svg(
        "g",
        { class: "link" },
        svg("title", {}, shown(link.label)),
        svg("path", { class: "reach" }),
        svg("path", ends),
      );
      const line = {
        link,
        element,
        caption: svg("text", { class: "link-name" }, text),
        halfWidth: ruler.measureText(text).width / 2,
        bend: 0,
      };
      const key = JSON.stringify([link.from.vertex.id, link.to.vertex.id].sort());
      bundles.set(key, [...(bundles.get(key) ?? []), line]);
      for (const end of [link.from, link.to]) this.shape(end).degree++;
      return line;
    });
    for (const bundle of bundles.values()) {
      bundle.forEach((line, i) => {
        const { from, to } = line.link;
        line.bend = from === to ? i : (i - (bundle.length - 1) / 2) * (from === bundle[0].link.from ? 1 : -1);
      });
    }
    this.#root.classList.toggle("dense", this.lines.length > 150);
    const layers = [
      this.lines.map((line) => line.element),
      this.lines.map((line) => line.caption),
      [...this.shapes.values()].map((shape) => shape.element),
    ];
    fill(this.#root, arrowhead("arrow"), ...layers.map((layer) => svg("g", {}, ...layer)));
  }

  /** @param {Spot} spot */
  shape(spot) {
    return /** @type {Shape} */ (this.shapes.get(spot));
  }

  /**
   * Puts each element where its shape is.
   * @param {Spot | undefined} spotlight
   */
  place(spotlight) {
    const lit = this.lines.filter(({ link }) => link.from === spotlight || link.to === spotlight);
    this.#placeShapes(spotlight, new Set(lit.flatMap(({ link }) => [link.from, link.to])));
    this.#placeLines(new Set(lit));
  }

  /**
   * Captions go first to the spotlight and its neighbours, then to the busiest vertices.
   * @param {Spot | undefined} spotlight
   * @param {Set<Spot>} near
   */
  #placeShapes(spotlight, near) {
    const rank = (/** @type {Shape} */ { spot }) => (spot === spotlight ? 2 : Number(near.has(spot)));
    const shapes = [...this.shapes.values()].sort((a, b) => rank(b) - rank(a) || b.degree - a.degree);
    for (const shape of shapes) shape.rx = shape.ry = dotRadius;
    for (const shape of shapes) {
      const whole = { x: shape.x, y: shape.y, rx: shape.halfWidth, ry: pillRadius };
      const fits = shape.spot === spotlight || !shapes.some((other) => other !== shape && overlap(whole, other));
      const { x, y, rx, ry } = fits ? Object.assign(shape, whole) : shape;
      set(shape.pill, { x: -rx, y: -ry, width: 2 * rx, height: 2 * ry, rx: ry });
      set(shape.element, { transform: `translate(${x} ${y})` }).classList.toggle("small", !fits);
    }
  }

  /** @param {Set<Line>} lit */
  #placeLines(lit) {
    /** @type {Box[]} */
    const taken = [...this.shapes.values()];
    const named = this.lines.length <= mostNamedLines ? this.lines : [...lit];
    // Many lines with one label need no names: the legend has it, and the rarer ones stand out.
    /** @type {Map<string, number>} */
    const uses = new Map();
    for (const { link } of named) uses.set(link.label, (uses.get(link.label) ?? 0) + 1);
    const worthNaming = new Set(named.filter(({ link }) => Number(uses.get(link.label)) <= mostAlike).slice(0, mostNamedLines));
    const routes = this.lines.map(({ link, bend }) => route(this.shape(link.from), this.shape(link.to), bend));
    this.lines.forEach((line, i) => {
      for (const path of line.element.querySelectorAll("path")) set(path, { d: routes[i].d });
      line.element.classList.toggle("lit", lit.has(line));
      const boxes = (worthNaming.has(line) ? [0.5, 0.35, 0.65, 0.25, 0.75] : []).map((t) => ({
        ...routes[i].at(t),
        rx: line.halfWidth + 3,
        ry: 7,
      }));
      const free = boxes.filter((box) => !taken.some((other) => overlap(box, other)));
      // On a crossing, a name could be taken for the other line's, so in a crowd it is left out.
      const sparse = routes.length <= 2 * mostNamedLines;
      const box =
        free.find((box) => sparse && !routes.some((other, j) => j !== i && crosses(other, box))) ??
        (named === this.lines ? free[0] : undefined);
      if (box) taken.push(box);
      set(line.caption, box ? { x: box.x, y: box.y, display: undefined } : { display: "none" });
    });
  }
}

/**
 * @param {Box} a
 * @param {Box} b
 */
function overlap(a, b) {
  return Math.abs(a.x - b.x) < a.rx + b.rx && Math.abs(a.y - b.y) < a.ry + b.ry;
}

/**
 * @param {{at: (t: number) => Point}} route
 * @param {Box} box
 */
function crosses({ at }, box) {
  for (let t = 0; t <= 1; t += 1 / 24) if (overlap({ ...at(t), rx: 0, ry: 0 }, box)) return true;
  return false;
}

/**
 * The path of a line, and its points from 0 to 1. Lines between the same two vertices bend apart, and loops nest.
 * @param {Box} from
 * @param {Box} to
 * @param {number} bend
 */
function route(from, to, bend) {
  if (from === to) {
    const [x, y, size] = [from.x, from.y - from.ry - 1, 40 + 22 * bend];
    return {
      d: `M${x - 4} ${y}C${x - size} ${y - size} ${x + size} ${y - size} ${x + 4} ${y}`,
      at: () => ({ x, y: y - size * 0.75 }),
    };
  }
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const aside = (bend * 48) / (Math.hypot(dx, dy) || 1);
  const control = { x: (from.x + to.x) / 2 - dy * aside, y: (from.y + to.y) / 2 + dx * aside };
  const [a, b] = [rim(from, control), rim(to, control)];
  /**
   * @param {"x" | "y"} axis
   * @param {number} t
   */
  const along = (axis, t) => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * b[axis];
  return {
    d: `M${a.x} ${a.y}Q${control.x} ${control.y} ${b.x} ${b.y}`,
    at: (/** @type {number} */ t) => ({ x: along("x", t), y: along("y", t) }),
  };
}

/**
 * Where a line towards a point leaves a pill, whose outline is close to a superellipse.
 * @param {Box} box
 * @param {Point} towards
 */
function rim({ x, y, rx, ry }, towards) {
  const [dx, dy] = [towards.x - x, towards.y - y];
  const reach = Math.cbrt(Math.abs(dx / (rx + 3)) ** 3 + Math.abs(dy / (ry + 3)) ** 3) || 1;
  return { x: x + dx / reach, y: y + dy / reach };
}

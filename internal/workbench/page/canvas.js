// Lets the user move about a drawing, by pointer and by keyboard.

import { Camera } from "./camera.js";
import { byId, onKeys, tabStop } from "./dom.js";
import { Drawing } from "./drawing.js";
import { layOut } from "./stress.js";

/** @import { Link, Picture, Spot } from "./picture.js" */
/** @import { Point } from "./stress.js" */
/** @import { Vertex } from "./values.js" */
/** @typedef {Record<"inspect" | "expand" | "remove", (spot: Spot) => void> & {inspectLink: (link: Link) => void}} Actions */

const glideMilliseconds = 350;

export class Canvas {
  #root = byId("canvas", SVGSVGElement);
  #drawing = new Drawing(this.#root);
  #camera = new Camera();
  /** @type {Spot | undefined} */
  #selected;
  /** @type {Spot | undefined} */
  #pointedAt;
  #frame = 0;
  #actions;

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
    const zoom = (/** @type {number} */ factor, centre = { x: this.#view.width / 2, y: this.#view.height / 2 }) => {
      this.#camera.zoom(factor, centre);
      this.#paint();
    };
    const [zoomIn, zoomOut, fit] = [() => zoom(1.4), () => zoom(1 / 1.4), () => this.#fit()];
    for (const [id, action] of Object.entries({ "zoom-in": zoomIn, "zoom-out": zoomOut, "zoom-fit": fit }))
      byId(id, HTMLElement).addEventListener("click", action);
    onKeys(this.#root, { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit });
    this.#root.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        zoom(Math.exp(-event.deltaY / 400), { x: event.clientX - this.#view.left, y: event.clientY - this.#view.top });
      },
      { passive: false },
    );
    this.#root.addEventListener("pointerdown", (event) => this.#press(event));
    new ResizeObserver(() => this.#view.width > 0 && this.#camera.fitted && this.#fit()).observe(this.#root);
  }

  get #view() {
    return this.#root.getBoundingClientRect();
  }

  /**
   * Lays the picture out, and glides to it.
   * @param {Picture} picture
   * @param {(vertex: Vertex) => {caption: string, hue: string}} styleOf
   */
  arrange(picture, styleOf) {
    layOut([...picture.spots.values()], picture.links(), { width: this.#view.width || 1000, height: this.#view.height || 600 });
    this.#build(picture, styleOf);
    if (this.#camera.fitted || !this.#selected) return this.#fit();
    // The user has chosen what to look at, so the vertex being expanded stays where it is.
    const [before, now] = [this.#drawing.shape(this.#selected), this.#camera.toScreen(this.#selected)];
    this.#camera.pan(before.x - now.x, before.y - now.y);
    this.#glide();
  }

  /**
   * Draws the picture with its vertices where they are.
   * @param {Picture} picture
   * @param {(vertex: Vertex) => {caption: string, hue: string}} styleOf
   */
  redraw(picture, styleOf) {
    this.#build(picture, styleOf);
    this.#paint();
  }

  /**
   * @param {Picture} picture
   * @param {(vertex: Vertex) => {caption: string, hue: string}} styleOf
   */
  #build(picture, styleOf) {
    const focused = this.#root.contains(document.activeElement);
    const drawing = this.#drawing;
    drawing.build(picture, styleOf);
    this.#pointedAt = undefined;
    for (const { spot, element } of drawing.shapes.values()) this.#listen(spot, element);
    for (const { link, element } of drawing.lines) element.addEventListener("click", () => this.#actions.inspectLink(link));
    const [first] = drawing.shapes.keys();
    this.#select(this.#selected && drawing.shapes.has(this.#selected) ? this.#selected : undefined);
    if (focused && first) drawing.shape(this.#selected ?? first).element.focus();
  }

  /**
   * @param {Spot} spot
   * @param {SVGGElement} element
   */
  #listen(spot, element) {
    const point = (/** @type {Spot | undefined} */ at) => () => this.#drawing.place((this.#pointedAt = at) ?? this.#selected);
    element.addEventListener("pointerenter", point(spot));
    element.addEventListener("pointerleave", point(undefined));
    element.addEventListener("focus", () => this.#select(spot));
    const towards = (/** @type {number} */ x, /** @type {number} */ y) => () => this.#visit(this.#nearest(spot, { x, y }));
    const inTurn = (/** @type {number} */ step) => () => {
      const spots = [...this.#drawing.shapes.keys()];
      this.#visit(spots.at((spots.indexOf(spot) + step) % spots.length));
    };
    const { inspect, expand, remove } = this.#actions;
    onKeys(element, {
      Enter: () => expand(spot),
      " ": () => inspect(spot),
      Delete: () => remove(spot),
      Backspace: () => remove(spot),
      ArrowLeft: towards(-1, 0),
      ArrowRight: towards(1, 0),
      ArrowUp: towards(0, -1),
      ArrowDown: towards(0, 1),
      PageDown: inTurn(1),
      PageUp: inTurn(-1),
    });
  }

  /** @param {Spot | undefined} spot */
  #select(spot) {
    this.#selected = spot;
    const shapes = [...this.#drawing.shapes.values()];
    for (const shape of shapes) shape.element.classList.toggle("selected", shape.spot === spot);
    tabStop(
      shapes.map((shape) => shape.element),
      (spot ? this.#drawing.shape(spot) : shapes[0])?.element,
    );
    if (shapes.every(({ x }) => !Number.isNaN(x))) this.#drawing.place(spot);
  }

  /** @param {Spot | undefined} spot */
  #visit(spot) {
    if (!spot) return;
    this.#camera.reveal(spot, this.#view);
    this.#paint();
    this.#drawing.shape(spot).element.focus({ preventScroll: true });
  }

  /**
   * The nearest vertex in a direction, where a step aside counts double.
   * @param {Spot} from
   * @param {Point} direction
   */
  #nearest(from, direction) {
    const ahead = (/** @type {Spot} */ { x, y }) => (x - from.x) * direction.x + (y - from.y) * direction.y;
    const cost = (/** @type {Spot} */ spot) =>
      ahead(spot) + 2 * Math.abs((spot.x - from.x) * direction.y - (spot.y - from.y) * direction.x);
    return [...this.#drawing.shapes.keys()]
      .filter((spot) => ahead(spot) > 0)
      .sort((a, b) => cost(a) - cost(b))
      .at(0);
  }

  /**
   * Follows a press, which drags a vertex or the whole picture, or else is a click.
   * @param {PointerEvent} press
   */
  #press(press) {
    if (press.button !== 0) return;
    const spot = [...this.#drawing.shapes.values()].find(({ element }) => press.composedPath().includes(element))?.spot;
    const pressed = new AbortController();
    let last = press;
    addEventListener(
      "pointermove",
      (move) => {
        const [dx, dy] = [move.clientX - last.clientX, move.clientY - last.clientY];
        if (last === press && Math.hypot(dx, dy) < 4) return;
        last = move;
        if (spot) Object.assign(spot, { x: spot.x + dx / this.#camera.scale, y: spot.y + dy / this.#camera.scale });
        else this.#camera.pan(dx, dy);
        this.#paint();
      },
      { signal: pressed.signal },
    );
    addEventListener("pointercancel", () => pressed.abort(), { signal: pressed.signal });
    addEventListener(
      "pointerup",
      (release) => {
        pressed.abort();
        if (last !== press) return;
        this.#select(spot);
        if (spot) this.#actions[release.shiftKey ? "inspect" : "expand"](spot);
      },
      { signal: pressed.signal },
    );
  }

  #fit() {
    this.#camera.fit([...this.#drawing.shapes.keys()], this.#view);
    this.#glide();
  }

  #glide() {
    this.#paint(matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : glideMilliseconds);
  }

  /** Takes the shapes to their places, in so many milliseconds. New ones come out of the selected vertex. */
  #paint(duration = 0) {
    cancelAnimationFrame(this.#frame);
    const origin = this.#selected && this.#drawing.shape(this.#selected);
    const moves = [...this.#drawing.shapes.values()].map((shape) => {
      const to = this.#camera.toScreen(shape.spot);
      const { x, y } = [shape, origin].find((start) => start && !Number.isNaN(start.x)) ?? to;
      return { shape, to, x, y };
    });
    const began = performance.now();
    const step = () => {
      const left = duration && Math.max(0, 1 - (performance.now() - began) / duration) ** 3;
      for (const { shape, to, x, y } of moves) Object.assign(shape, { x: to.x + (x - to.x) * left, y: to.y + (y - to.y) * left });
      this.#drawing.place(this.#pointedAt ?? this.#selected);
      if (left > 0) this.#frame = requestAnimationFrame(step);
    };
    step();
  }
}

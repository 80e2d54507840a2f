// Maps a layout to the screen. Zooming changes the distances, and leaves text at its readable size.

import { bounds } from "./stress.js";

/** @import { Point } from "./stress.js" */

const margin = { x: 64, y: 60 };

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  /** Whether it keeps the whole picture in view, as it does until the user moves it. */
  fitted = true;

  /** @param {Point} point */
  toScreen({ x, y }) {
    return { x: x * this.scale + this.x, y: y * this.scale + this.y };
  }

  /**
   * @param {Point[]} points
   * @param {{width: number, height: number}} view
   */
  fit(points, view) {
    if (points.length === 0) return;
    const { left, top, width, height } = bounds(points);
    this.scale = Math.max(
      0.02,
      Math.min(1.3, (view.width - 2 * margin.x) / (width + 1), (view.height - 2 * margin.y) / (height + 1)),
    );
    this.x = view.width / 2 - (left + width / 2) * this.scale;
    this.y = view.height / 2 - (top + height / 2) * this.scale;
    this.fitted = true;
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.fitted = false;
  }

  /**
   * @param {number} factor
   * @param {Point} centre the place on the screen that stays still
   */
  zoom(factor, centre) {
    const change = Math.min(8, Math.max(0.02, this.scale * factor)) / this.scale;
    this.scale *= change;
    this.pan((this.x - centre.x) * (change - 1), (this.y - centre.y) * (change - 1));
  }

  /**
   * Pans just enough to bring a point into view.
   * @param {Point} point
   * @param {{width: number, height: number}} view
   */
  reveal(point, { width, height }) {
    const { x, y } = this.toScreen(point);
    if (x > 0 && x < width && y > 0 && y < height) return;
    this.pan(Math.min(Math.max(x, margin.x), width - margin.x) - x, Math.min(Math.max(y, margin.y), height - margin.y) - y);
  }
}

import { deltas } from './grid.js';

const calm = matchMedia('(prefers-reduced-motion: reduce)');

/** A few numbers that move to each new value at a steady rate. */
export class Glide {
  constructor() {
    /** @type {number[]} */
    this.from = [];
    /** @type {number[]} */
    this.to = [];
    this.began = 0;
    this.ms = 0;
  }

  /**
   * @param {number[]} to
   * @param {number} ms How long the way takes.
   */
  aim(to, ms) {
    if (to.every((value, i) => value === this.to[i])) return;
    this.from = this.now();
    this.ms = this.to.length && !calm.matches ? ms : 0;
    this.to = to;
    this.began = performance.now();
  }

  moving() {
    return performance.now() < this.began + this.ms;
  }

  now() {
    if (!this.moving()) return this.to;
    const share = (performance.now() - this.began) / this.ms;
    return this.to.map((value, i) => this.from[i] + (value - this.from[i]) * share);
  }
}

/** Glides as x, y and an angle. */
export class Mover extends Glide {
  /**
   * @param {import('../wire.js').Cell} place
   * @param {import('../wire.js').Heading} heading
   * @param {number} ms
   */
  head(place, heading, ms) {
    this.glide(place, Math.atan2(deltas[heading].y, deltas[heading].x), ms);
  }

  /**
   * @param {import('../wire.js').Cell} place
   * @param {number} angle Clockwise from the right, as the board is drawn.
   * @param {number} ms
   */
  glide({ x, y }, angle, ms) {
    const [lastX = x, lastY = y, lastAngle = 0] = this.to;
    const nearest = angle + 2 * Math.PI * Math.round((lastAngle - angle) / (2 * Math.PI));
    const jumped = Math.abs(x - lastX) + Math.abs(y - lastY) > 3; // a straight glide might cross a wall
    this.aim([x, y, nearest], jumped ? 0 : ms);
  }
}

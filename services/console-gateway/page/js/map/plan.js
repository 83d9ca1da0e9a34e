// A vacuum's fine map, as shapes in metres.

import { contours } from './contours.js';

/** @typedef {import('../wire.js').Raster} Raster */
/** @typedef {import('../wire.js').Point} Point */
/** @typedef {import('./pen.js').Pen} Pen */

/**
 * What is drawn of each value of a pixel, from the bottom up: the colour, the values, and the width of the outline in metres.
 * The outline closes the seams between layers, and keeps a thin wall or a chair's leg in sight.
 * @type {[string, number[], number][]}
 */
const layers = [['floor', [1, 3, 4, 5], 0.05], ['cleaned', [3], 0.04], ['drop', [5], 0.03], ['thing', [4], 0.04], ['blocked', [2], 0.035]];

const meanings = ['Not explored', 'To clean', 'Wall or furniture', 'Cleaned', 'Low obstacle', 'Drop'];

export class Plan {
  /**
   * @param {Raster & {path?: Point[]}} raster
   * @param {number} cellSize The metres to a cell of the board.
   */
  static async read(raster, cellSize) {
    const packed = Uint8Array.from(atob(raster.data || ''), (letter) => letter.charCodeAt(0));
    const { DecompressionStream } = /** @type {any} */ (window); // newer than the checker's library
    const stream = /** @type {any} */ (new Blob([packed]).stream()).pipeThrough(new DecompressionStream('deflate'));
    return new Plan(raster, new Uint8Array(packed.length ? await new Response(stream).arrayBuffer() : []), cellSize);
  }

  /**
   * @param {Raster & {path?: Point[]}} raster
   * @param {Uint8Array} pixels
   * @param {number} cellSize
   */
  constructor(raster, pixels, cellSize) {
    this.raster = raster;
    this.pixels = pixels;
    this.cellSize = cellSize;
    const { origin, resolution, width, height } = raster;
    const [least, most] = [{ x: Infinity, y: Infinity }, { x: -Infinity, y: -Infinity }];
    this.shapes = layers.map(([, values]) => {
      const wanted = values.reduce((bits, value) => bits | (1 << value), 0);
      const shape = new Path2D();
      for (const loop of contours(width, height, (index) => Boolean((wanted >> pixels[index]) & 1))) {
        loop.forEach(([column, row], i) => {
          const [x, y] = [origin.x + column * resolution, origin.y + row * resolution];
          shape[i ? 'lineTo' : 'moveTo'](x, y);
          [least.x, least.y, most.x, most.y] = [Math.min(least.x, x), Math.min(least.y, y), Math.max(most.x, x), Math.max(most.y, y)];
        });
        shape.closePath();
      }
      return shape;
    });
    /** The box round all that is known, in cells, if anything is. */
    this.box = most.x > least.x
      ? { x: least.x / cellSize, y: -most.y / cellSize, width: (most.x - least.x) / cellSize, height: (most.y - least.y) / cellSize }
      : undefined;
  }

  /**
   * Returns a point of the floor as a place on the board.
   * @param {Point} point
   */
  place({ x, y }) {
    return { x: x / this.cellSize, y: -y / this.cellSize };
  }

  /**
   * Says what is at a place on the board.
   * @param {import('../wire.js').Cell} place
   */
  describe({ x, y }) {
    const { origin, resolution, width } = this.raster;
    const [column, row] = [x * this.cellSize - origin.x, -y * this.cellSize - origin.y].map((metres) => Math.floor(metres / resolution));
    return meanings[column >= 0 && column < width ? this.pixels[row * width + column] : 0] || meanings[0];
  }

  /**
   * @param {Pen} pen
   * @param {boolean} withPath
   */
  draw(pen, withPath) {
    const perMetre = pen.camera.scale / this.cellSize;
    pen.using({}, (ink) => {
      ink.transform(perMetre, 0, 0, -perMetre, ...pen.pixel({ x: 0, y: 0 }));
      layers.forEach(([colour, , outline], i) => {
        Object.assign(ink, { fillStyle: pen.colour(colour), strokeStyle: pen.colour(colour), lineWidth: outline });
        ink.fill(this.shapes[i], 'evenodd');
        ink.stroke(this.shapes[i]);
      });
    });
    if (withPath) pen.path((this.raster.path || []).map((point) => this.place(point)));
  }
}

/**
 * Returns a function that reads each new raster, and gives the last plan that is ready.
 * @param {() => void} ready Called when there is a newer one.
 * @returns {(raster: (Raster & {path?: Point[]}) | undefined, cellSize: number) => Plan | undefined}
 */
export function planReader(ready) {
  /** @type {Plan | undefined} */
  let plan;
  /** @type {Raster | undefined} */
  let asked;
  let reading = false;
  return (raster, cellSize) => {
    if (raster && raster !== asked && !reading) {
      [asked, reading] = [raster, true];
      Plan.read(raster, cellSize).then((next) => { plan = next; }, () => { plan = undefined; }).then(() => {
        reading = false;
        ready();
      });
    }
    return raster && plan;
  };
}

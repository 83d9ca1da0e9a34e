// Turns pixels into outlines, so that a floor of 5 cm squares is drawn with straight walls and round legs.

/** @typedef {[number, number]} Corner */

/** How far, in pixels, an outline may stray when it is straightened. */
const tolerance = 0.55;

/** The steps along a side of a pixel, anticlockwise from the one to the right. */
const steps = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/**
 * Returns the outlines of the pixels that are inside, by marching squares. The first pixel spans 0,0 to 1,1.
 * @param {number} width
 * @param {number} height
 * @param {(index: number) => boolean} inside
 * @returns {Corner[][]}
 */
export function contours(width, height, inside) {
  const has = (/** @type {number} */ x, /** @type {number} */ y) => x >= 0 && y >= 0 && x < width && y < height && inside(y * width + x);
  const traced = new Uint8Array(width * height);
  const loops = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (traced[y * width + x] || !inside(y * width + x) || has(x, y - 1)) continue;
      /** @type {Corner[]} */
      const loop = [];
      let [atX, atY, way] = [x, y, 0];
      do {
        const [dx, dy] = steps[way];
        if (way === 0) traced[atY * width + atX] = 1;
        loop.push([atX + 0.5 + dy / 2, atY + 0.5 - dx / 2]);
        if (has(atX + dx + dy, atY + dy - dx)) [atX, atY, way] = [atX + dx + dy, atY + dy - dx, (way + 3) % 4];
        else if (has(atX + dx, atY + dy)) [atX, atY] = [atX + dx, atY + dy];
        else way = (way + 1) % 4;
      } while (atX !== x || atY !== y || way !== 0);
      loops.push(loop.length > 12 ? simplify([...loop, loop[0]]) : loop);
    }
  }
  return loops;
}

/**
 * Drops the corners that add nothing (Douglas and Peucker, 1973).
 * @param {Corner[]} line
 */
function simplify(line) {
  const kept = new Uint8Array(line.length);
  const spans = [[0, line.length - 1]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [first, last] = span;
    const [[x, y], dx, dy] = [line[first], line[last][0] - line[first][0], line[last][1] - line[first][1]];
    const length = Math.hypot(dx, dy);
    let [worst, farthest] = [0, tolerance];
    for (let i = first + 1; i < last; i++) {
      const [px, py] = [line[i][0] - x, line[i][1] - y];
      const off = length ? Math.abs(px * dy - py * dx) / length : Math.hypot(px, py);
      if (off > farthest) [worst, farthest] = [i, off];
    }
    kept[first] = 1;
    if (worst) spans.push([first, worst], [worst, last]);
  }
  return line.filter((_, i) => kept[i]);
}

/** A pointer that moves fewer pixels than this has tapped. */
const slack = 6;

/**
 * Lets mouse, pen and fingers tap, drag and pinch a board.
 * @param {import('./board.js').Board} board
 */
export function followGestures(board) {
  const canvas = board.top;
  /** @type {Map<number, [number, number]>} */
  const pointers = new Map();
  /** @type {[number, number]} */
  let origin = [0, 0];
  /** @type {'tap' | 'drag' | 'pinch'} */
  let gesture = 'tap';
  /** @type {ReturnType<import('./board.js').Tool['grab']>} */
  let follow;

  /**
   * @param {MouseEvent} event
   * @returns {[number, number]}
   */
  const place = (event) => [event.offsetX, event.offsetY];
  const distance = (/** @type {number[]} */ a, /** @type {number[]} */ b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    origin = place(event);
    pointers.set(event.pointerId, origin);
    gesture = pointers.size > 1 ? 'pinch' : 'tap';
    follow = board.tool && gesture === 'tap' ? board.tool.grab(board.placeAt(...origin)) : undefined;
  };
  canvas.onpointermove = (event) => {
    const [before, now] = [pointers.get(event.pointerId), place(event)];
    if (board.corner) board.point(board.cellAt(...now));
    if (!before || (gesture === 'tap' && distance(origin, now) < slack)) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pointer) => pointer !== now);
    if (gesture === 'tap') gesture = 'drag';
    if (other) {
      board.zoom(distance(now, other) / distance(before, other) || 1, ...other);
    } else if (follow) {
      follow(board.placeAt(...now), false);
      board.redraw();
    } else if (board.drawn && gesture === 'drag') {
      board.corner = board.cellAt(...origin);
      board.point(board.cellAt(...now));
    } else if (board.moved) {
      board.pan(now[0] - before[0], now[1] - before[1]);
    }
  };
  canvas.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    const at = place(event);
    if (gesture === 'drag' && follow) follow(board.placeAt(...at), true);
    else if (gesture === 'tap' || (gesture === 'drag' && board.corner)) board.choose(board.cellAt(...at), board.placeAt(...at));
    board.redraw();
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.addEventListener('wheel', (event) => {
    if (!event.ctrlKey && !board.moved) return; // the page scrolls
    event.preventDefault();
    board.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), ...place(event));
  }, { passive: false });
}

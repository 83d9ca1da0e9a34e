// The live map, and the errands that are given on it.

import { button, carefulButton, fill, h, onChange } from '../dom.js';
import { chart } from '../map/chart.js';
import { headings, stateAt } from '../map/grid.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').Cell} Cell */

/** @type {import('../views.js').View} */
export const map = { id: 'map', title: 'Map', icon: 'map', create };

/** @param {Robot} robot */
function create(robot) {
  /** @type {Cell | undefined} */
  let chosen;
  const choose = (/** @type {Cell | undefined} */ cell) => {
    chosen = cell;
    update();
    bar.scrollIntoView({ block: 'nearest' });
  };
  const floor = chart(robot, { pick: choose, draw: (pen) => chosen && pen.marker(chosen, 'choice', 'pin') });
  const bar = h('div', { class: 'bar' });
  const drawBar = onChange((/** @type {Offer} */ offer) => {
    fill(bar, offer.cell ? cellActions(robot, offer, offer.cell, () => choose(undefined)) : errands(robot, offer));
  });

  function update() {
    const { paused = '', reason = '' } = robot.get('state/robot-mind') || {};
    const { end = undefined } = robot.get('state/robot-mind/map') || {};
    floor.update();
    const { grid } = floor.board;
    drawBar({
      cell: chosen, what: chosen ? floor.board.scene.describe(chosen) : '', free: Boolean(chosen && '.1'.includes(stateAt(grid, chosen))),
      paused, lost: reason === 'uncertain' && !robot.base(), hasEnd: Boolean(end), vacuum: Boolean(robot.base()),
    });
  }

  return { element: h('section', { class: 'card stage tall', 'aria-label': 'Map' }, floor.element, bar), update };
}

/** @typedef {{cell?: Cell, what: string, free: boolean, paused: string, lost: boolean, hasEnd: boolean, vacuum: boolean}} Offer */

/**
 * @param {Robot} robot
 * @param {Offer} offer
 */
function errands(robot, { paused, lost, hasEnd, vacuum }) {
  return [
    h('p', { class: 'hint' }, lost ? 'If the robot stands elsewhere, choose its cell.' : `Choose a ${vacuum ? 'place' : 'cell'} to send the robot there.`),
    paused && button('New job', () => robot.send('robot-mind/startClean', { fresh: true }), { icon: 'restart' }),
    paused && carefulButton('Drop the job', 'Drop it and its progress?', () => robot.send('robot-mind/cancelJob')),
    hasEnd && button('Go to the end-point', () => robot.send('robot-mind/goToEnd'), { icon: 'flag' }),
    button('Locate', () => robot.send('blinker/locate', {}, 'The lamp blinks for a moment.'), { icon: 'lamp' }),
  ];
}

/**
 * A tap alone never moves the robot: it only offers these.
 * @param {Robot} robot
 * @param {Offer} offer
 * @param {Cell} cell
 * @param {() => void} close
 */
function cellActions(robot, { what, free, lost, vacuum }, cell, close) {
  const facing = h('select', { 'aria-label': 'The robot faces' }, ...headings.map((heading) => h('option', { value: heading }, `Facing ${heading}`)));
  const go = async () => (await robot.send('robot-mind/goTo', cell)) && close();
  const confirm = async () => (await robot.send('robot-mind/confirmPose', { ...cell, heading: facing.value })) && close();
  return [
    vacuum ? h('p', {}, h('strong', {}, what)) : h('p', {}, h('strong', {}, `Cell ${cell.x},${cell.y}`), ` · ${what}`),
    free && lost && facing,
    free && (lost ? button('The robot is here', confirm, { icon: 'pin', kind: 'primary' }) : button('Send the robot here', go, { icon: 'pin', kind: 'primary' })),
    button('Close', close, { icon: 'close', bare: true }),
  ];
}

// The live map, and the jobs and errands that are given on it.

import { button, carefulButton, fill, h, hint, onChange } from '../dom.js';
import { chart } from '../map/chart.js';
import { headings, stateAt } from '../map/grid.js';
import { describeChoices, drawChoices, passesMenu, toggleRoom } from './choices.js';
import { drivePad } from './drive.js';
import { roomAt } from './areas.js';
import { scheduleChoices } from './schedule.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').Cell} Cell */
/** @typedef {import('../wire.js').Choices} Choices */

/** @type {import('../views.js').View} */
export const map = { id: 'map', title: 'Map', icon: 'map', create };

/**
 * What the bar under the map offers. A tap alone never moves the robot.
 * @typedef {object} Offer
 * @property {'errands' | 'cell' | 'choose' | 'zone' | 'drive'} mode
 * @property {Cell} cell
 * @property {string} what What is on the cell.
 * @property {boolean} free
 * @property {string} chosen
 * @property {string} paused
 * @property {boolean} lost
 * @property {boolean} hasEnd
 * @property {boolean} vacuum
 */

/** @param {Robot} robot */
function create(robot) {
  /** @type {Offer['mode']} */
  let mode = 'errands';
  let cell = { x: 0, y: 0 };
  /** @type {Choices} */
  let choices = {};
  const bar = h('div', { class: 'bar' });
  const floor = chart(robot, {
    pick(picked) {
      const room = mode === 'choose' && roomAt(robot, picked);
      if (room) toggleRoom(choices, room);
      cell = picked;
      enter(mode === 'errands' ? 'cell' : mode);
    },
    draw(pen) {
      if (mode === 'cell') pen.marker(cell, 'choice', 'pin');
      drawChoices(pen, choices, (robot.get('state/robot-mind/settings') || { rooms: [] }).rooms || []);
    },
  });

  /** @param {Offer['mode']} next */
  function enter(next) {
    const hadFocus = bar.contains(document.activeElement);
    if ((mode = next) === 'errands') choices = {};
    floor.board.drawRectangle(mode === 'zone' ? addZone : undefined);
    update();
    bar.scrollIntoView({ block: 'nearest' });
    if (hadFocus) ((['choose', 'zone'].includes(mode) ? undefined : bar.querySelector('button')) || floor.board.top).focus({ preventScroll: true });
  }
  const close = () => enter('errands');
  const addZone = (/** @type {Cell} */ from, /** @type {Cell} */ to) => {
    choices.zones = [...(choices.zones || []), { name: '', from, to }];
    enter('choose');
  };
  const clean = async (/** @type {Choices} */ wanted) => (await robot.send('robot-mind/startClean', { ...wanted, fresh: true, homeFirst: true })) && close();

  /** @type {Record<Offer['mode'], (offer: Offer) => import('../dom.js').Child[]>} */
  const bars = {
    errands: (offer) => errands(robot, offer, enter),
    cell: (offer) => cellActions(robot, offer, clean, close),
    drive: () => drivePad(robot, close),
    zone: () => [h('p', { role: 'status' }, 'Drag over the map, or choose two opposite corners.'), button('Cancel', () => enter('choose'))],
    choose: ({ chosen }) => [
      h('p', { role: 'status' }, chosen || 'Choose rooms in the order to clean them. With none, it cleans the whole floor.'),
      button('Draw a zone', () => enter('zone'), { icon: 'plus' }), passesMenu(choices),
      button('Clean', () => clean(choices), { icon: 'play', kind: 'primary' }),
      button('Schedule this', () => scheduleChoices(robot, choices), { icon: 'calendar' }), button('Cancel', close),
    ],
  };
  const drawBar = onChange((/** @type {Partial<Offer>} */ offer) => fill(bar, bars[mode](/** @type {Offer} */ (offer))));

  function update() {
    const { paused = '', reason = '' } = robot.get('state/robot-mind') || {};
    const { end = undefined } = robot.get('state/robot-mind/map') || {};
    floor.update();
    const [vacuum, { grid, scene }] = [Boolean(robot.base()), floor.board];
    const lost = reason === 'uncertain' && !vacuum;
    if (mode === 'errands') drawBar({ mode, paused, lost, vacuum, hasEnd: Boolean(end) });
    else if (mode === 'cell') drawBar({ mode, cell, lost, vacuum, what: scene.describe(cell), free: '.1'.includes(stateAt(grid, cell)) });
    else drawBar({ mode, chosen: describeChoices(choices) });
  }

  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key === 'Escape') enter(mode === 'zone' ? 'choose' : 'errands');
  };
  return { element: h('section', { class: 'card stage tall', 'aria-label': 'Map', onkeydown }, floor.element, bar), update };
}

/**
 * @param {Robot} robot
 * @param {Offer} offer
 * @param {(mode: Offer['mode']) => void} enter
 */
function errands(robot, { paused, lost, hasEnd, vacuum }, enter) {
  return [
    hint(lost ? 'If the robot stands elsewhere, choose its cell.' : `Choose a ${vacuum ? 'place' : 'cell'} to send the robot there.`),
    button('Choose what to clean', () => enter('choose'), { icon: 'rooms' }),
    paused && button('New job', () => robot.send('robot-mind/startClean', { fresh: true, homeFirst: true }), { icon: 'restart' }),
    paused && carefulButton('Drop the job', 'Drop it and its progress?', () => robot.send('robot-mind/cancelJob')),
    hasEnd && button('Go to the end-point', () => robot.send('robot-mind/goToEnd'), { icon: 'flag' }),
    button('Drive', () => enter('drive'), { icon: 'M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3' }),
    button('Locate', () => robot.send('blinker/locate', {}, 'The lamp blinks for a moment.'), { icon: 'lamp' }),
  ];
}

/**
 * @param {Robot} robot
 * @param {Offer} offer
 * @param {(choices: Choices) => unknown} clean
 * @param {() => void} close
 */
function cellActions(robot, { cell, what, free, lost, vacuum }, clean, close) {
  const facing = h('select', { 'aria-label': 'The robot faces' }, ...headings.map((heading) => h('option', { value: heading }, `Facing ${heading}`)));
  const go = async () => (await robot.send('robot-mind/goTo', cell)) && close();
  const confirm = async () => (await robot.send('robot-mind/confirmPose', { ...cell, heading: facing.value })) && close();
  return [
    vacuum ? h('p', {}, h('strong', {}, what)) : h('p', {}, h('strong', {}, `Cell ${cell.x},${cell.y}`), ` · ${what}`),
    free && lost && facing,
    free && (lost ? button('The robot is here', confirm, { icon: 'pin', kind: 'primary' }) : button('Send the robot here', go, { icon: 'pin', kind: 'primary' })),
    free && !lost && button('Clean this spot', () => clean({ spot: cell }), { icon: 'play' }),
    free && !lost && button('Schedule this spot', () => scheduleChoices(robot, { spot: cell }), { icon: 'calendar', bare: true }),
    button('Close', close, { icon: 'close', bare: true }),
  ];
}

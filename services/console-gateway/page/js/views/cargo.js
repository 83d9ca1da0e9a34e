// The cargo hold: its plan, its slots and its IOPort.

import { button, card, carefulButton, fill, h, hint, onChange, setText, toggle } from '../dom.js';
import { chart } from '../map/chart.js';
import { deltas, span, stateAt } from '../map/grid.js';
import { doing, progress, queue } from './cargo-queue.js';
import { entry, label, products } from './cargo-products.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../views.js').Part} Part */
/** @typedef {import('../wire.js').Cell} Cell */
/** @typedef {import('../wire.js').Pose} Pose */
/** @typedef {import('./cargo-queue.js').Load} Load */
/** @typedef {{id: number, status: 'free' | 'reserved' | 'full', product?: import('./cargo-products.js').Product}} Slot */
/** @typedef {{map: import('../wire.js').Grid, port: Pose, slots: {id: number, stand: Pose}[]}} Layout */

/**
 * The payload of state/cargo.
 * @typedef {object} Hold
 * @property {Slot[]} slots
 * @property {number} weight
 * @property {number} maxLoad
 * @property {Load[]} queue
 * @property {Load[]} recent
 * @property {{status: 'unknown' | 'absent' | 'present' | 'fault'}} port
 * @property {boolean} [taken]
 * @property {boolean} led
 * @property {{code: string, text: string}} [held]
 * @property {{text: string}} [stopped]
 */

const resume = 'cargo/resumeLoading';
const box = 'm12 3 8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9';
const hatch = 'M12 4v10M8 10l4 4 4-4M4 15v5h16v-5';

/** @type {import('../views.js').View} */
export const cargo = {
  id: 'cargo',
  title: 'Cargo',
  icon: box,
  when: (robot) => robot.online('cargo'),
  start: resume,
  missions: { haul: { name: 'Loading', doing: 'Loading cargo', done: 'Loading finished', resume, progress } },
  create,
};

const slotWords = { free: 'Empty', reserved: 'Reserved', full: 'Full' };

/** The words and the tone of what the sonar says, and the colour and picture of the IOPort on the plan. */
const portLooks = {
  unknown: { words: 'Not heard yet', tone: 'warn', colour: 'unsure', picture: hatch },
  absent: { words: 'No container', tone: 'off', colour: 'thing', picture: hatch },
  present: { words: 'A container', tone: 'good', colour: 'thing', picture: box },
  fault: { words: 'Fault', tone: 'bad', colour: 'no-go', picture: 'alert' },
};

/** @param {Robot} robot */
function create(robot) {
  const parts = [plan(robot), queue(robot), port(robot), products(robot), slots(robot)];
  return { element: h('div', { class: 'cards cargo' }, ...parts.map((part) => part.element)), update: () => parts.forEach((part) => part.update()) };
}

/** @param {Pose} pose */
function ahead({ x, y, heading }) {
  return { x: x + deltas[heading].x, y: y + deltas[heading].y };
}

/**
 * Returns where the IOPort and each slot are, and their state.
 * @param {Robot} robot
 */
function places(robot) {
  /** @type {[Layout | undefined, Hold | undefined]} */
  const [layout, hold] = [robot.get('state/cargo/layout'), robot.get('state/cargo')];
  if (!layout || !hold || layout.slots.length !== hold.slots.length) return undefined;
  return {
    port: { ...ahead(layout.port), ...portLooks[hold.port.status] },
    slots: hold.slots.map((slot, i) => ({ ...slot, ...ahead(layout.slots[i].stand) })),
  };
}

/**
 * @param {import('../map/pen.js').Pen} pen
 * @param {Robot} robot
 */
function drawPlaces(pen, robot) {
  const all = places(robot);
  if (!all) return;
  for (const slot of all.slots) {
    const [tile, colour, full] = [span(slot, slot), `slot-${slot.status}`, slot.status === 'full'];
    pen.tiles([tile], 'paper');
    pen.area(tile, colour, { tint: full ? 1 : 0.15, dashed: slot.status === 'reserved' });
    const font = `650 ${pen.camera.scale * 0.42}px ${pen.style.fontFamily}`;
    pen.using({ fillStyle: pen.colour(full ? 'paper' : colour), font }, (ink) => ink.fillText(String(slot.id), ...pen.pixel(slot)));
  }
  pen.marker(all.port, all.port.colour, all.port.picture, 0.8);
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function plan(robot) {
  const floor = chart(robot, {
    draw: (pen) => drawPlaces(pen, robot),
    trail: false,
    legend: [['robot', 'Robot'], ['start', 'Home'], ['thing', 'IOPort'], ['slot-free', 'Empty slot'], ['slot-reserved', 'Reserved'], ['slot-full', 'Full']],
  });
  floor.board.scene.describe = (cell) => {
    const all = places(robot);
    const here = (/** @type {Cell} */ { x, y }) => x === cell.x && y === cell.y;
    const slot = all && all.slots.find(here);
    if (slot) return `Slot ${slot.id}: ${slotWords[slot.status]}`;
    if (all && here(all.port)) return `IOPort: ${all.port.words}`;
    return '.1'.includes(stateAt(floor.board.grid, cell)) ? 'Floor' : 'Wall';
  };
  const words = h('p', { role: 'status' });
  const goOn = button('Resume loading', () => robot.send(resume), { icon: 'play', kind: 'primary' });
  return {
    element: h('section', { class: 'card stage wide', 'aria-label': 'The hold' }, floor.element, h('div', { class: 'bar' }, words, goOn)),
    update() {
      const [layout, now] = [robot.get('state/cargo/layout'), doing(robot)];
      floor.update();
      floor.board.show(layout && layout.map); // the mind has no map of the hold before its first load
      setText(words, now.text);
      words.className = now.tone;
      goOn.hidden = !now.stopped;
    },
  };
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function slots(robot) {
  const [weight, room, bar] = [h('strong'), h('span'), h('progress', { 'aria-label': 'Weight in the hold' })];
  const list = h('ul', { class: 'list' });
  const row = (/** @type {Slot} */ { id, status, product }) => entry(`Slot ${id}`,
    product ? label(product) : status === 'full' && 'Always full',
    status === 'full' && product && carefulButton('Empty it', 'Is it taken out?', () => robot.send('cargo/emptySlot', { slot: id })),
    h('span', { class: 'count', 'data-slot': status }, slotWords[status]));
  const draw = onChange((/** @type {Slot[]} */ all) => fill(list, all.map(row)));
  return {
    element: card('Slots', h('div', { class: 'progress' }, h('p', {}, weight, room), bar), list),
    update() {
      /** @type {Hold | undefined} */
      const hold = robot.get('state/cargo');
      if (!hold) return;
      setText(weight, `Weight ${hold.weight.toLocaleString()} of ${hold.maxLoad.toLocaleString()}`);
      setText(room, `Room for ${Math.max(0, hold.maxLoad - hold.weight).toLocaleString()}`);
      Object.assign(bar, { max: hold.maxLoad, value: hold.weight });
      draw(hold.slots);
    },
  };
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function port(robot) {
  const [sonar, led] = [h('dd'), h('dd', { class: 'led' })];
  const simulated = simulatedPort(robot);
  return {
    element: card('IOPort', h('dl', { class: 'figures' }, h('div', {}, h('dt', {}, 'Sonar'), sonar), h('div', {}, h('dt', {}, 'LED'), led)), simulated.element),
    update() {
      /** @type {Hold | undefined} */
      const hold = robot.get('state/cargo');
      simulated.update();
      if (!hold) return;
      setText(sonar, portLooks[hold.port.status].words);
      sonar.dataset.tone = portLooks[hold.port.status].tone;
      setText(led, hold.led ? 'Lit' : 'Off');
      led.dataset.tone = hold.led ? 'bad' : 'off';
    },
  };
}

/**
 * What a person can do to the simulator's IOPort.
 * @param {Robot} robot
 * @returns {Part}
 */
function simulatedPort(robot) {
  const truth = () => robot.get('state/simulator/port') || {};
  const flip = (/** @type {string} */ key) => () => robot.send('simulator/setPort', { [key]: !truth()[key] });
  const [container, broken] = [button('', flip('container')), button('', flip('broken'))];
  const auto = toggle('switch', 'Bring one whenever the robot waits', false, async (on, input) => {
    if (!(await robot.send('simulator/setPort', { auto: on }))) input.checked = !on;
  });
  const showAuto = onChange((/** @type {boolean} */ on) => { /** @type {HTMLInputElement} */ (auto.control).checked = on; });
  const element = h('div', { class: 'stack' }, hint('This port is simulated. The sonar takes a few seconds to be sure of a change.'),
    h('div', { class: 'row' }, container, broken), auto);
  return {
    element,
    update() {
      element.hidden = !robot.online('simulator') || !robot.get('state/simulator/port');
      setText(container, truth().container ? 'Take it away' : 'Put a container');
      setText(broken, truth().broken ? 'Mend the sonar' : 'Break the sonar');
      showAuto(Boolean(truth().auto));
    },
  };
}

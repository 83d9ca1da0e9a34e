// Rooms and no-go areas, drawn on the map.

import { button, card, field, fill, form, h, hint, onChange, toggle } from '../dom.js';
import { chart } from '../map/chart.js';
import { span } from '../map/grid.js';
import { savedMaps } from './saved-maps.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').Area} Area */
/** @typedef {'rooms' | 'noGo'} Kind */

/** @type {import('../views.js').View} */
export const rooms = { id: 'rooms', title: 'Rooms', icon: 'rooms', create };

/**
 * @param {Robot} robot
 * @param {Kind} kind
 * @returns {Area[]}
 */
function areas(robot, kind) {
  const settings = robot.get('state/robot-mind/settings');
  return (settings && settings[kind]) || [];
}

/**
 * Lists the rooms' names. Areas that share one, in any letter case, are one room.
 * @param {Robot} robot
 */
export function roomNames(robot) {
  return [...new Map(areas(robot, 'rooms').map(({ name }) => [name.toLowerCase(), name])).values()];
}

/**
 * Returns the name of the room that holds a cell, as roomNames spells it.
 * @param {Robot} robot
 * @param {import('../wire.js').Cell} cell
 */
export function roomAt(robot, { x, y }) {
  const area = areas(robot, 'rooms').find(({ from, to }) => (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0);
  return area && roomNames(robot).find((name) => name.toLowerCase() === area.name.toLowerCase());
}

/**
 * Changes a list of areas. It does nothing while the list is not known, since that would replace it with a part.
 * @param {Robot} robot
 * @param {Kind} kind
 * @param {(all: Area[]) => Area[]} change
 */
async function edit(robot, kind, change) {
  return Boolean(robot.get('state/robot-mind/settings')) && robot.send('robot-mind/setAreas', { [kind]: change(areas(robot, kind)) });
}

/** @param {Robot} robot */
function create(robot) {
  const parts = [drawingBoard(robot), roomList(robot), noGoList(robot), savedMaps(robot)];
  return { element: h('div', { class: 'cards' }, ...parts.map((part) => part.element)), update: () => parts.forEach((part) => part.update()) };
}

/** @param {Robot} robot */
function drawingBoard(robot) {
  /** @type {{kind: Kind, area: Area} | undefined} */
  let draft;
  const floor = chart(robot, {
    trail: false,
    legend: [['room', 'Room'], ['no-go', 'No-go area'], ['blocked', 'Obstacle']],
    draw: (pen) => draft && pen.area(span(draft.area.from, draft.area.to), draft.kind === 'rooms' ? 'room' : 'no-go', { dashed: true, tint: 0.25 }),
  });
  const bar = h('div', { class: 'bar' });

  function offer() {
    draft = undefined;
    floor.board.drawRectangle();
    fill(bar, [
      hint('Areas are rectangles. Give two the same name to make one room of them.'),
      button('Add a room', () => begin('rooms'), { icon: 'plus' }),
      button('Add a no-go area', () => begin('noGo'), { icon: 'noGo' }),
    ]);
  }

  /** @param {Kind} kind */
  function begin(kind) {
    floor.board.drawRectangle((from, to) => name(kind, { name: '', from, to }));
    fill(bar, [h('p', { role: 'status' }, 'Drag over the map, or choose two opposite corners.'), button('Cancel', offer)]);
    floor.board.top.focus();
  }

  /**
   * @param {Kind} kind
   * @param {Area} area
   */
  function name(kind, area) {
    draft = { kind, area };
    const input = h('input', { name: 'area', required: kind === 'rooms', maxlength: 64, placeholder: kind === 'rooms' ? 'Kitchen' : 'Cat’s bowl' });
    const save = async () => (await edit(robot, kind, (all) => [...all, { ...area, name: input.value.trim() }])) && offer();
    fill(bar, [form({ class: 'row' }, save,
      field(kind === 'rooms' ? 'Name of the room' : 'Name of the no-go area', input), h('button', { class: 'primary' }, 'Save'), button('Cancel', offer))]);
    input.focus();
  }

  offer();
  return { element: h('section', { class: 'card stage wide', 'aria-label': 'Areas on the map' }, floor.element, bar), update: floor.update };
}

/** @param {Robot} robot */
function roomList(robot) {
  const list = h('ul', { class: 'list' });
  const none = hint('No rooms yet. Draw one to clean it alone.');
  /** @type {Set<string>} */
  const chosen = new Set();
  const wanted = () => [...chosen].filter((name) => roomNames(robot).includes(name));
  const clean = button('Clean chosen rooms', () => robot.send('robot-mind/startClean', { rooms: wanted(), homeFirst: true }), { icon: 'play', kind: 'primary' });
  const row = (/** @type {string} */ name) => h('li', {},
    toggle('chip', name, chosen.has(name), (on) => {
      chosen[on ? 'add' : 'delete'](name);
      update();
    }),
    button(`Delete ${name}`, () => edit(robot, 'rooms', (all) => all.filter((area) => area.name.toLowerCase() !== name.toLowerCase())), { icon: 'trash', bare: true }));
  const draw = onChange((/** @type {string[]} */ names) => {
    fill(list, names.map(row));
    none.hidden = names.length > 0;
    clean.hidden = !none.hidden;
  });
  function update() {
    draw(roomNames(robot));
    clean.disabled = wanted().length === 0;
  }
  return { element: card('Rooms', none, list, clean), update };
}

/** @param {Robot} robot */
function noGoList(robot) {
  const list = h('ul', { class: 'list' });
  const none = hint('None yet. The robot never enters one that is switched on.');
  const label = (/** @type {string} */ name, /** @type {number} */ index) => name || `Area ${index + 1}`;
  const row = (/** @type {Area} */ { name, off }, /** @type {number} */ index) => h('li', {},
    toggle('switch', label(name, index), !off, async (on, input) => {
      if (!(await edit(robot, 'noGo', (all) => all.map((area, i) => (i === index ? { ...area, off: !on } : area))))) input.checked = !on;
    }),
    button(`Delete ${label(name, index)}`, () => edit(robot, 'noGo', (all) => all.filter((_, i) => i !== index)), { icon: 'trash', bare: true }));
  const draw = onChange((/** @type {Area[]} */ all) => {
    fill(list, all.map(row));
    none.hidden = all.length > 0;
  });
  return { element: card('No-go areas', none, list), update: () => draw(areas(robot, 'noGo')) };
}

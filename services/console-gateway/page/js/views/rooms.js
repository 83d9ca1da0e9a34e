// Rooms and no-go areas, drawn on the map.

import { button, card, fill, h, hint, onChange, toggle } from '../dom.js';
import { AreaEditor } from './area-editor.js';
import { areas, edit, noGoName, roomNames, sameName } from './areas.js';
import { mapFiles } from './map-files.js';
import { earlierMaps, savedMaps } from './saved-maps.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').Area} Area */

/** @type {import('../views.js').View} */
export const rooms = { id: 'rooms', title: 'Rooms', icon: 'rooms', when: (robot) => robot.maps(), create };

const pencil = 'M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5';

/** @param {Robot} robot */
function create(robot) {
  const editor = new AreaEditor(robot);
  const parts = [editor, roomList(robot, editor), noGoList(robot, editor), savedMaps(robot), earlierMaps(robot), mapFiles(robot)];
  return { element: h('div', { class: 'cards' }, ...parts.map((part) => part.element)), update: () => parts.forEach((part) => part.update()) };
}

/**
 * @param {Robot} robot
 * @param {AreaEditor} editor
 */
function roomList(robot, editor) {
  const list = h('ul', { class: 'list' });
  const none = hint('No rooms yet. The first job finds them, if there are doors.');
  /** @type {Set<string>} */
  const chosen = new Set();
  const wanted = () => [...chosen].filter((name) => roomNames(robot).includes(name));
  const clean = button('Clean chosen rooms', () => robot.send('robot-mind/startClean', { rooms: wanted(), homeFirst: true }), { icon: 'play', kind: 'primary' });
  const row = (/** @type {string} */ name) => h('li', {},
    toggle('chip', name, chosen.has(name), (on) => {
      chosen[on ? 'add' : 'delete'](name);
      update();
    }),
    button(`Change ${name}`, () => editor.selectRoom(name), { icon: pencil, bare: true }),
    button(`Delete ${name}`, () => edit(robot, 'rooms', (all) => all.filter((area) => !sameName(area.name, name))), { icon: 'trash', bare: true }));
  const draw = onChange((/** @type {string[]} */ names) => {
    fill(list, names.map(row));
    none.hidden = names.length > 0;
    clean.hidden = !none.hidden;
  });
  function update() {
    draw(roomNames(robot));
    clean.disabled = wanted().length === 0;
  }
  return { element: card('Rooms', none, list, h('div', { class: 'row' }, clean, button('Find the rooms', () => robot.send('robot-mind/findRooms')))), update };
}

/**
 * @param {Robot} robot
 * @param {AreaEditor} editor
 */
function noGoList(robot, editor) {
  const list = h('ul', { class: 'list' });
  const none = hint('None yet. The robot never enters one that is switched on.');
  const row = (/** @type {Area} */ shown, /** @type {number} */ index) => h('li', {},
    toggle('switch', noGoName(shown, index), !shown.off, async (on, input) => {
      if (!(await edit(robot, 'noGo', (all) => all.map((area, i) => (i === index ? { ...area, off: !on } : area))))) input.checked = !on;
    }),
    button(`Change ${noGoName(shown, index)}`, () => editor.selectNoGo(index), { icon: pencil, bare: true }),
    button(`Delete ${noGoName(shown, index)}`, () => edit(robot, 'noGo', (all) => all.filter((_, i) => i !== index)), { icon: 'trash', bare: true }));
  const draw = onChange((/** @type {Area[]} */ all) => {
    fill(list, all.map(row));
    none.hidden = all.length > 0;
  });
  return { element: card('No-go areas and walls', none, list), update: () => draw(areas(robot, 'noGo')) };
}

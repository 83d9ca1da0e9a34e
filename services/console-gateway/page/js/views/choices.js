// What a job is to clean: rooms in order, zones, a spot, and how often. The map and the schedules share it.

import { h } from '../dom.js';
import { drawArea } from '../map/shapes.js';
import { counted } from '../words.js';

/** @typedef {import('../wire.js').Choices} Choices */

/**
 * Adds a room to the end of the order, or takes it out.
 * @param {Choices} choices
 * @param {string} name
 */
export function toggleRoom(choices, name) {
  const rooms = choices.rooms || [];
  const next = rooms.includes(name) ? rooms.filter((room) => room !== name) : [...rooms, name];
  choices.rooms = next.length ? next : undefined;
}

/**
 * Names what is chosen, in order. It is empty for the whole floor.
 * @param {Choices} choices
 */
export function describeChoices({ rooms = [], zones = [], spot }) {
  return [...rooms, zones.length > 0 && counted(zones.length, 'zone'), spot && 'a spot'].filter(Boolean).join(', then ');
}

/** @param {Choices} choices It is edited in place. */
export function passesMenu(choices) {
  const menu = h('select', { name: 'passes', 'aria-label': 'Passes' },
    ...['Once', 'Twice', 'Three times'].map((text, i) => h('option', { value: i + 1, selected: (choices.passes || 1) === i + 1 }, text)));
  menu.onchange = () => { choices.passes = menu.value === '1' ? undefined : Number(menu.value); };
  return menu;
}

/**
 * @param {import('../map/pen.js').Pen} pen
 * @param {Choices} choices
 * @param {import('../wire.js').Area[]} areas The rooms of the map.
 */
export function drawChoices(pen, { rooms = [], zones = [] }, areas) {
  for (const area of areas) {
    const place = rooms.findIndex((room) => room.toLowerCase() === area.name.toLowerCase());
    if (place >= 0) drawArea(pen, area, 'room', { name: `${place + 1} · ${area.name}`, tint: 0.25 });
  }
  zones.forEach((zone, i) => drawArea(pen, zone, 'choice', { name: `Zone ${i + 1}`, dashed: true }));
}

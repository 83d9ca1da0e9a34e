// The simulated room as it truly is, and the things that a person can do to it.

import { button, card, field, form, h, hint, onChange, setText } from '../dom.js';
import { Board } from '../map/board.js';
import { Mover } from '../map/glide.js';
import { stateAt } from '../map/grid.js';
import { confirmAtStart } from '../shell/status.js';
import { fromWallTime, wallTime } from '../time.js';
import { counted } from '../words.js';
import { trueHome } from './simulated-home.js';

/** @typedef {import('../robot.js').Robot} Robot */

/** @type {import('../views.js').View} */
export const simulator = { id: 'simulator', title: 'Simulator', icon: 'flask', when: (robot) => robot.online('simulator'), create };

/** The simulator reports this often. */
const reportMs = 220;

/** @param {Robot} robot */
function create(robot) {
  const parts = [robot.base() ? trueHome(robot) : trueRoom(robot), thermometer(robot), clock(robot)];
  return { element: h('div', { class: 'cards' }, ...parts.map((part) => part.element)), update: () => parts.forEach((part) => part.update()) };
}

/** @param {Robot} robot */
function trueRoom(robot) {
  const body = new Mover();
  /** @type {Mover[]} */
  const things = [];
  const blocked = (/** @type {import('../wire.js').Cell} */ cell) => stateAt(board.grid, cell) === 'x';
  /** @type {Board} */
  const board = new Board({
    label: 'The simulated room',
    legend: [['robot', 'Robot'], ['thing', 'Cat'], ['start', 'Start-point'], ['end', 'End-point'], ['blocked', 'Obstacle']],
    describe: (cell) => (blocked(cell) ? 'Obstacle' : 'Free'),
    pick: (cell) => stateAt(board.grid, cell) !== '0' && robot.send('simulator/setObstacle', { ...cell, blocked: !blocked(cell) }),
    draw(pen) {
      const [room, truth] = [robot.get('state/simulator/room'), robot.get('state/simulator')];
      if (!room || !truth || !body.to.length) return false;
      const moving = [body, ...things].some((mover) => mover.moving());
      pen.tiles((room.boxes || []).map(({ min, max }) => ({ ...min, width: max.x - min.x, height: max.y - min.y })), 'blocked');
      pen.marker(room.start, 'start', 'home');
      if (room.end) pen.marker(room.end, 'end', 'flag');
      (truth.things || []).slice(0, things.length).forEach(({ size }, i) => {
        const [x, y] = things[i].now();
        pen.marker({ x, y }, 'thing', 'cat', size * 1.25);
      });
      pen.robot(body.now(), 'sure');
      return moving;
    },
  });
  const score = h('p', { class: 'hint' });
  return {
    element: h('section', { class: 'card stage wide', 'aria-label': 'The true room' }, board.element,
      h('div', { class: 'bar' }, score, button('Put the robot back', () => confirmAtStart(robot), { icon: 'pin' }))),
    update() {
      const [room, truth] = [robot.get('state/simulator/room'), robot.get('state/simulator')];
      if (!room || !truth) return;
      body.head(truth.robot, truth.pose.heading, reportMs);
      (truth.things || []).forEach((thing, i) => (things[i] = things[i] || new Mover()).head(thing, 'down', reportMs));
      setText(score, `Choose a cell to drop or remove an obstacle. Truly covered: ${truth.cleaned} of ${counted(truth.reachable, 'cell')}.`);
      board.show(room.map);
    },
  };
}

/** @param {Robot} robot */
function thermometer(robot) {
  const input = h('input', { type: 'number', name: 'celsius', step: 'any', required: true });
  const set = () => robot.send('thermometer/set', { celsius: input.valueAsNumber });
  const show = onChange((/** @type {number | null} */ celsius) => { input.value = String(celsius); });
  return {
    element: card('Thermometer', hint('Go over the heat limit to see the robot stop.'),
      form({ class: 'row' }, set, field('Temperature (°C)', input), h('button', {}, 'Set temperature'))),
    update() {
      const reading = robot.get('sensorEvent/thermometer');
      if (reading && document.activeElement !== input) show(reading.celsius);
    },
  };
}

/** @param {Robot} robot */
function clock(robot) {
  const input = h('input', { type: 'datetime-local', name: 'time', max: '9999-12-31T23:59', required: true });
  let reading = new Date().toISOString();
  let edited = false;
  input.oninput = () => { edited = true; };
  const set = async () => {
    edited = !(await robot.send('clock/set', { time: fromWallTime(robot, input.value, reading) }));
  };
  return {
    element: card('Clock', hint('It runs on from the time that you set.'), form({ class: 'row' }, set, field('Date and time', input), h('button', {}, 'Set time'))),
    update() {
      reading = (robot.get('sensorEvent/clock') || { time: reading }).time;
      if (!edited && document.activeElement !== input) input.value = wallTime(robot, reading).toISOString().slice(0, 16);
    },
  };
}

// The cautious explorer: its map, what it is up to, and the options of a new exploration.

import { button, card, carefulButton, field, h, hint, onChange, setText, toggle } from '../dom.js';
import { chart } from '../map/chart.js';
import { span } from '../map/grid.js';
import { counted } from '../words.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../views.js').Part} Part */
/** @typedef {import('../wire.js').Cell} Cell */
/** @typedef {{return: string, strategy: string, presence: boolean}} Options */
/** @typedef {Options & {fleeing?: string, target: Cell, ring: number, bumps: number, seen: number, watched?: Cell[]}} Exploration */

const start = 'robot-mind/startExplore';
const compass = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M15.5 8.5l-2 5-5 2 2-5z';
const eye = 'M2 12s4-7 10-7 10 7 10 7-4 7-10 7S2 12 2 12M12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6';

/** @type {import('../views.js').View} */
export const explorer = {
  id: 'explorer',
  title: 'Explorer',
  icon: compass,
  when: (robot) => !robot.base(),
  missions: { explore: { name: 'Exploration', doing: 'Exploring', done: 'All explored', resume: start, progress } },
  create,
};

const frights = new Map([
  ['bump', 'It bumped into something, and runs back to the den.'],
  ['seen', 'A wall sonar saw it, so it runs back to the den.'],
  ['moved', 'It was moved, so it first goes back to the den.'],
]);

/** @param {Robot} robot */
function create(robot) {
  const parts = [floor(robot), launcher(robot), figures(robot)];
  return { element: h('div', { class: 'cards explorer' }, ...parts.map((part) => part.element)), update: () => parts.forEach((part) => part.update()) };
}

/**
 * Returns the exploration that runs, is stopped or has just finished, if there is one.
 * @param {Robot} robot
 * @returns {{job?: Exploration, running: boolean, paused: boolean}}
 */
function exploration(robot) {
  const mind = robot.get('state/robot-mind');
  if (!mind || (mind.paused || mind.mission) !== 'explore') return { running: false, paused: false };
  const running = mind.state === 'working' && mind.mission === 'explore';
  return { job: mind.view, running, paused: !running && Boolean(mind.paused) };
}

/** @param {Robot} robot */
function progress(robot) {
  const { floor: found = 0 } = robot.get('state/robot-mind') || {};
  return `${counted(found, 'cell')} of floor found so far.`;
}

/** @param {Robot} robot */
function doing(robot) {
  const { job, running, paused } = exploration(robot);
  if (!job) return 'It maps the room from its den, and runs back there after every bump.';
  if (paused) return 'The exploration is stopped, and can be resumed.';
  if (!running) return 'It is back in the den, and its map is saved for cleaning.';
  return frights.get(job.fleeing || '') || `It is trying the unknown cells of ring ${job.ring || 1}.`;
}

/**
 * @param {import('../map/pen.js').Pen} pen
 * @param {Robot} robot
 */
function drawMarks(pen, robot) {
  const { job, running, paused } = exploration(robot);
  if (!job) return;
  for (const cell of job.watched || []) pen.marker(cell, 'watched', eye);
  if (!job.ring || !(running || paused)) return;
  pen.area(span({ x: -job.ring, y: -job.ring }, { x: job.ring, y: job.ring }), 'ring', { dashed: true, tint: 0.04 });
  if (!job.fleeing) pen.marker(job.target, 'choice', 'pin');
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function floor(robot) {
  const map = chart(robot, {
    draw: (pen) => drawMarks(pen, robot),
    trail: false,
    legend: [
      ['robot', 'Robot'], ['start', 'Den'], ['ring', 'Ring'], ['choice', 'Target'], ['watched', 'Seen here'],
      ['cleaned', 'Visited'], ['suspect', 'Bumped'], ['blocked', 'Obstacle'],
    ],
  });
  const words = h('p');
  return {
    element: h('section', { class: 'card stage wide', 'aria-label': 'The explorer’s map' }, map.element, h('div', { class: 'bar' }, words)),
    update() {
      const { job, running } = exploration(robot);
      map.update();
      setText(words, doing(robot));
      words.classList.toggle('warn', Boolean(running && job && job.fleeing));
    },
  };
}

/**
 * @param {string} name
 * @param {Record<string, string>} labels By value.
 */
function choice(name, labels) {
  return h('select', { name }, ...Object.entries(labels).map(([value, label]) => h('option', { value }, label)));
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function launcher(robot) {
  const back = choice('return', { retrace: 'The way it came', shortest: 'The shortest way' });
  const strategy = choice('strategy', { rings: 'Widening rings', nearest: 'Nearest cell first' });
  const shy = toggle('switch', 'Run from wall sonars too', false, () => {});
  const presence = /** @type {HTMLInputElement} */ (shy.control);
  const options = h('fieldset', {}, h('div', { class: 'row' }, field('Way back', back), field('Strategy', strategy)), shy);
  const show = onChange((/** @type {Options} */ used) => {
    [back.value, strategy.value, presence.checked] = [used.return, used.strategy, used.presence];
  });

  const begin = () => robot.send(start, { fresh: true, return: back.value, strategy: strategy.value, presence: presence.checked });
  const first = button('Start exploring', begin, { icon: 'play', kind: 'primary' });
  const resume = button('Resume exploring', () => robot.send(start), { icon: 'play', kind: 'primary' });
  const again = carefulButton('Start afresh', 'Drop the stopped job?', begin);
  const note = hint('');
  return {
    element: card('Explore', note, options, h('div', { class: 'row' }, first, resume, again)),
    update() {
      const { job, running, paused } = exploration(robot);
      const { state = 'idle', paused: kept = '' } = robot.get('state/robot-mind') || {};
      if (job) show({ return: job.return, strategy: job.strategy, presence: job.presence });
      setText(note, paused ? 'Resuming keeps the options that it began with.' : 'It starts from the den with an empty map, which replaces the saved one at the end.');
      options.disabled = running;
      resume.hidden = !paused;
      again.hidden = running || !kept;
      first.hidden = !again.hidden;
      first.disabled = resume.disabled = again.disabled = state === 'working' || !robot.online('robot-mind');
    },
  };
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function figures(robot) {
  const names = ['Bumps', 'Times seen', 'Ring', 'Floor cells found'];
  const values = names.map(() => h('dd'));
  return {
    element: card('So far', h('dl', { class: 'figures' }, ...names.map((name, i) => h('div', {}, h('dt', {}, name), values[i])))),
    update() {
      const { job } = exploration(robot);
      const { floor: found = 0 } = robot.get('state/robot-mind') || {};
      const counts = job && [job.bumps, job.seen, job.ring, found];
      values.forEach((value, i) => setText(value, counts ? counts[i].toLocaleString() : '–'));
    },
  };
}

// Past jobs, each with a picture of its route.

import { fill, h, onChange } from '../dom.js';
import { icon } from '../icons.js';
import { day, timeOfDay, wallTime } from '../time.js';
import { counted, duration, mission, squareMetres, stopped, unreached } from '../words.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').Job} Job */

/** @type {import('../views.js').View} */
export const history = { id: 'history', title: 'History', icon: 'history', create };

/** @param {Robot} robot */
function create(robot) {
  const element = h('div', { class: 'jobs' });
  const none = h('div', { class: 'card empty' }, icon('history'), h('h2', {}, 'No jobs yet'), 'Each job appears here with a picture of its route.');
  const draw = onChange((/** @type {[Job[], boolean]} */ [jobs, online]) => fill(element, jobs.length ? jobs.map((job) => jobCard(robot, job, online)) : [none]));
  return {
    element,
    update() {
      const past = robot.get('state/robot-mind/history');
      if (past) draw([past.jobs || [], robot.online('robot-mind')]);
    },
  };
}

/**
 * @param {Robot} robot
 * @param {Job} job
 * @param {boolean} online Only the mind has the picture.
 */
function jobCard(robot, job, online) {
  // A job that is resumed keeps its number and gets another route, so the address changes with it.
  const src = `api/${robot.path}/jobs/${job.id}/route.svg?${job.seconds}-${job.cleaned}`;
  const began = wallTime(robot, job.began);
  const finished = job.outcome === 'finished';
  const fact = (/** @type {string} */ name, /** @type {string} */ value) => h('div', {}, h('dt', {}, name), h('dd', {}, value));
  return h('article', { class: 'card job' },
    online && h('a', { href: src, target: '_blank' }, h('img', { loading: 'lazy', src, alt: `The route of job ${job.id}` })),
    h('h2', {}, `${day(began)}, ${timeOfDay(began)}`),
    h('p', { class: 'hint' }, `${mission(job.mission).name}, on the map “${job.map}”`),
    h('p', {}, h('span', { class: 'count', 'data-tone': finished && !job.unreached ? 'good' : 'warn' }, finished ? 'Finished' : stopped(job.reason)), ` ${unreached(job.unreached)}`),
    h('dl', {}, fact('Time', duration(job.seconds)), fact('Area', squareMetres(job.area)),
      !robot.base() && fact(job.mission === 'clean' ? 'Cleaned' : 'Visited', counted(job.cleaned, 'cell'))));
}

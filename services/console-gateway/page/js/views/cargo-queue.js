// The queue of loads, as a card of the Cargo view.

import { button, card, field, fill, form, h, hint, onChange } from '../dom.js';
import { counted, plain } from '../words.js';
import { entry, label, requestLoad } from './cargo-products.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('./cargo.js').Hold} Hold */

/**
 * @typedef {object} Load
 * @property {number} id
 * @property {import('./cargo-products.js').Product} product
 * @property {number} slot
 * @property {'queued' | 'fetching' | 'waiting' | 'carrying' | 'returning' | 'done'} phase
 * @property {{code: string, text: string}} [failure]
 */

const shownRecent = 3;

/** @param {Robot} robot */
export function progress(robot) {
  /** @type {Hold | undefined} */
  const hold = robot.get('state/cargo');
  if (!hold) return '';
  if (hold.held?.code === 'user') return 'Paused on request.';
  return hold.held ? 'Held until the sonar works.' : `${counted(hold.queue.length, 'load')} in the queue.`;
}

/**
 * Says what the robot does for the queue, or why it does not.
 * @param {Robot} robot
 * @returns {{text: string, tone: string, stopped?: boolean}}
 */
export function doing(robot) {
  /** @type {Hold | undefined} */
  const hold = robot.get('state/cargo');
  if (!hold || !robot.online('cargo')) return { text: 'The cargo service is out of reach. What you see is old.', tone: 'bad' };
  const [load] = hold.queue;
  if (load && hold.stopped) return { text: plain(hold.stopped.text), tone: 'warn', stopped: true };
  if (hold.held?.code === 'user') return { text: plain(hold.held.text), tone: 'warn', stopped: true };
  if (hold.held) return { text: `The robot is held. ${hold.held.text}`, tone: 'bad' };
  if (!load) return { text: 'Nothing to load. Request a load, and the robot sets out.', tone: '' };
  const sentences = {
    queued: 'The robot is about to set out.',
    fetching: `Driving to the IOPort for ${load.product.name}.`,
    waiting: hold.taken ? 'The sonar still sees the last container. The IOPort must be empty before the next.' : `Waiting at the IOPort for ${load.product.name}.`,
    carrying: `Carrying ${load.product.name} to slot ${load.slot}.`,
    returning: 'Driving home.',
    done: '',
  };
  return { text: sentences[load.phase], tone: '' };
}

/**
 * Returns the tone and the word of a load's badge.
 * @param {Load} load
 */
function badge({ phase, failure }) {
  if (failure) return failure.code === 'user' ? ['off', 'Cancelled'] : ['bad', 'Failed'];
  if (phase === 'done') return ['good', 'Stored'];
  return [phase === 'queued' ? 'off' : 'busy', phase[0].toUpperCase() + phase.slice(1)];
}

/**
 * @param {Robot} robot
 * @returns {import('../views.js').Part}
 */
export function queue(robot) {
  const row = (/** @type {Load} */ load) => {
    const [tone, word] = badge(load);
    const cancellable = !load.failure && ['queued', 'fetching', 'waiting'].includes(load.phase);
    return entry(`Load ${load.id}`, load.failure && tone === 'bad' ? load.failure.text : `${label(load.product)} · slot ${load.slot}`,
      h('span', { class: 'count', 'data-tone': tone }, word),
      cancellable && button(`Cancel load ${load.id}`, () => robot.send('cargo/cancelLoad', { load: load.id }), { icon: 'close', bare: true }));
  };
  const [waiting, past] = [h('ul', { class: 'list' }), h('ul', { class: 'list', 'aria-label': 'Recent loads' })];
  const [none, recent] = [hint('No load is waiting.'), h('div', {}, h('h3', {}, 'Recent'), past)];
  const draw = onChange((/** @type {Load[][]} */ [open, done]) => {
    fill(waiting, open.map(row));
    fill(past, done.map(row));
    none.hidden = open.length > 0;
    recent.hidden = done.length === 0;
  });
  const id = h('input', { type: 'number', name: 'product', min: 1, max: 2 ** 31 - 1, required: true });
  return {
    element: card('Queue', form({ class: 'row' }, () => requestLoad(robot, id.valueAsNumber), field('Product id', id), h('button', { class: 'primary' }, 'Request a load')),
      none, waiting, recent),
    update() {
      /** @type {Hold | undefined} */
      const hold = robot.get('state/cargo');
      draw(hold ? [hold.queue, hold.recent.slice(0, shownRecent)] : [[], []]);
    },
  };
}

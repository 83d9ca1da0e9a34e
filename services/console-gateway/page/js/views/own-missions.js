// The missions that other programs offer.

import { button, card, fill, h, hint, onChange } from '../dom.js';
import { counted } from '../words.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {{service: string, title: string, online: boolean}} Offered */

/** @type {import('../views.js').View} */
export const ownMissions = {
  id: 'missions',
  title: 'Missions',
  icon: 'M5 21V4M5 4h13l-3 4 3 4H5',
  when: (robot) => offered(robot).length > 0,
  missions: { outside: { name: 'Mission', doing: 'On a mission', done: 'Mission finished', resume: 'robot-mind/startMission', progress } },
  create,
};

/**
 * @param {Robot} robot
 * @returns {Offered[]}
 */
function offered(robot) {
  return robot.under('offer/')
    .map((service) => ({ service, title: robot.get(`offer/${service}`).mission, online: robot.online(service) }))
    .filter((one) => one.title);
}

/** @param {Robot} robot */
function progress(robot) {
  const state = robot.get('state/robot-mind');
  const view = state && state.view;
  return view && view.service ? `${view.title}: ${view.progress || counted(view.moves, 'move')}` : '';
}

/** @param {Robot} robot */
function create(robot) {
  const list = h('ul', { class: 'list' });
  const draw = onChange((/** @type {[Offered[], boolean]} */ [all, free]) => fill(list, all.map(({ service, title, online }) => {
    const start = button('Run', () => robot.send('robot-mind/startMission', { service }), { icon: 'play', kind: 'primary' });
    start.disabled = !online || !free;
    return h('li', {}, h('span', { class: 'name' }, title, ' ', h('small', { class: 'hint' }, online ? service : `${service} is offline`)), start);
  })));
  return {
    element: card('Missions', hint('Programs of your own offer these. The robot halts if one dies.'), list),
    update() {
      const state = robot.get('state/robot-mind');
      draw([offered(robot), robot.online('robot-mind') && Boolean(state && state.state !== 'working')]);
    },
  };
}

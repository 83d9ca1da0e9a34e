// What the robot is doing, and the controls that every view keeps in reach.

import { button, h, setText } from '../dom.js';
import { day, timeOfDay, wallTime } from '../time.js';
import { counted, mission, plain, squareMetres, summary } from '../words.js';

/** @typedef {import('../robot.js').Robot} Robot */
/** @typedef {import('../wire.js').MindState} MindState */
/** @typedef {import('../views.js').Part} Part */

/**
 * Start, Stop and Return home. Stop is never disabled.
 * @param {Robot} robot
 * @param {() => string | undefined} [startInView] The command that Start sends in the open view, if not cleaning.
 * @returns {Part}
 */
export function controls(robot, startInView = () => undefined) {
  const resume = () => {
    const state = robot.get('state/robot-mind');
    return state && state.paused ? mission(state.paused).resume : undefined;
  };
  /** @returns {[string, object]} */
  const startCommand = () => {
    const command = resume() || startInView() || 'robot-mind/startClean';
    return [command, command === 'robot-mind/startClean' ? { homeFirst: true } : {}];
  };
  const start = button('Start', () => robot.send(...startCommand()), { icon: 'play', kind: 'primary' });
  const stop = button('Stop', () => robot.send('robot-mind/stopWork'), { icon: 'stop', kind: 'stop' });
  const home = button('Return home', () => robot.send('robot-mind/goHome'), { icon: 'home' });
  return {
    element: h('div', { class: 'controls', role: 'group', 'aria-label': `Controls of ${robot.name}` }, start, stop, home),
    update() {
      const state = robot.get('state/robot-mind');
      const online = robot.online('robot-mind');
      const working = Boolean(state && state.state === 'working');
      setText(start.children[1], resume() ? 'Resume' : 'Start');
      start.disabled = !online || working;
      home.disabled = !online;
      stop.classList.toggle('danger', working);
    },
  };
}

/**
 * Returns the share of the known floor that is clean, from 0 to 100.
 * @param {MindState} state
 */
export function percent(state) {
  return state.floor ? Math.min(100, Math.floor((100 * state.cleaned) / state.floor)) : 0;
}

/**
 * Says what comes next for a robot at rest, or what stands in its way, unless its state has said so.
 * @param {Robot} robot
 * @param {MindState} state
 */
function advice(robot, state) {
  const next = state.nextRun && wallTime(robot, state.nextRun);
  if (state.state === 'working' || state.uncertain) return '';
  if (state.hindrance) return (state.detail || '').includes(state.hindrance.text) ? '' : plain(state.hindrance.text);
  if (state.paused) return 'Resume goes on where the job left off.';
  if (next) return `Next run: ${day(next)}, ${timeOfDay(next)}.`;
  const past = (robot.get('state/robot-mind/history') || { jobs: [] }).jobs || [];
  if (!past.length && !state.mapped) return 'Press Start: it maps the floor as it cleans.';
  return past.length === 1 && state.state === 'finished' ? 'The map is saved. Name the rooms under Rooms, and set a time under Schedule.' : '';
}

/**
 * @param {Robot} robot
 * @returns {Part}
 */
function progress(robot) {
  const [figure, note, bar] = [h('strong'), h('span'), h('progress', { max: 100, 'aria-label': 'Floor cleaned' })];
  const left = h('p', { class: 'hint left' });
  const element = h('div', { class: 'progress' }, h('p', {}, figure, note), bar, left);
  return {
    element,
    update() {
      const state = robot.get('state/robot-mind');
      const { cellSize = 0 } = robot.get('state/robot-mind/map') || {};
      element.hidden = !state || (state.state !== 'working' && state.state !== 'finished' && !state.paused);
      if (!state) return;
      if (!state.floor || mission(state.paused || state.mission).progress) element.hidden = true;
      const area = cellSize ? squareMetres(state.cleaned * cellSize * cellSize) : '';
      const measured = state.mapped || (state.state === 'finished' && !state.paused);
      if (robot.base()) {
        setText(figure, measured ? `${percent(state)}%` : area);
        setText(note, measured ? `${area} of ${squareMetres(state.floor * cellSize * cellSize)}` : 'First map, size unknown');
      } else {
        setText(figure, measured ? `${percent(state)}%` : counted(state.cleaned, 'cell'));
        setText(note, [measured ? `${state.cleaned.toLocaleString()} of ${counted(state.floor, 'cell')}` : 'First map, size unknown', area].filter(Boolean).join(' · '));
      }
      setText(left, state.secondsLeft ? `About ${Math.ceil(state.secondsLeft / 60)} min left` : '');
      bar.classList.toggle('running', state.state === 'working');
      if (measured) bar.value = percent(state);
      else bar.removeAttribute('value');
    },
  };
}

/**
 * Lets a person say that the robot is back on the start-point. A simulated one is put there first.
 * @param {Robot} robot
 */
export async function confirmAtStart(robot) {
  if (robot.online('simulator') && !(await robot.send('simulator/placeRobot'))) return;
  await robot.send('robot-mind/confirmPose', {}, 'The robot is on the start-point.');
}

/**
 * @param {Robot} robot
 * @param {() => string | undefined} startInView As for controls.
 * @returns {Part}
 */
export function status(robot, startInView) {
  const [headline, detail, next] = [h('h2'), h('p', { class: 'detail' }), h('p', { class: 'advice' })];
  const words = h('div', { class: 'words', role: 'status' }, headline, detail, next);
  const confirm = button('', () => confirmAtStart(robot), { icon: 'pin', kind: 'primary' });
  const parts = [progress(robot), controls(robot, startInView)];
  const element = h('section', { class: 'card status', 'aria-label': 'Status' },
    h('p', { class: 'eyebrow' }, robot.name), words, confirm, ...parts.map((part) => part.element));
  return {
    element,
    update() {
      const state = robot.online('robot-mind') ? robot.get('state/robot-mind') : undefined;
      const now = summary(robot);
      element.dataset.tone = now.tone;
      setText(headline, now.headline);
      setText(detail, now.detail);
      setText(next, state ? advice(robot, state) : '');
      confirm.hidden = !state || state.reason !== 'uncertain' || Boolean(robot.base());
      setText(confirm.children[1], robot.online('simulator') ? 'Put it on the start-point' : 'It is on the start-point');
      parts.forEach((part) => part.update());
    },
  };
}

// Driving by hand. The robot moves only while a control is held: each order lasts half a second, and none begins a drive.

import { button, h, hint } from '../dom.js';

const repeatMs = 200;

/** @type {{key: string, label: string, icon: string, forward: number, turn: number}[]} */
const controls = [
  { key: 'ArrowLeft', label: 'Turn left', icon: 'm14 6-6 6 6 6', forward: 0, turn: 1 },
  { key: 'ArrowUp', label: 'Drive forward', icon: 'm6 14 6-6 6 6', forward: 1, turn: 0 },
  { key: 'ArrowDown', label: 'Drive back', icon: 'm6 10 6 6 6-6', forward: -1, turn: 0 },
  { key: 'ArrowRight', label: 'Turn right', icon: 'm10 6 6 6-6 6', forward: 0, turn: -1 },
];

/**
 * @param {import('../robot.js').Robot} robot
 * @param {() => void} close
 */
export function drivePad(robot, close) {
  /** @type {object | undefined} The press that is being held. */
  let held;
  const release = () => {
    if (held) robot.ask('robot-mind/steer', { forward: 0, turn: 0 });
    held = undefined;
  };
  const hold = async (/** @type {{forward: number, turn: number}} */ { forward, turn }) => {
    const press = (held = {});
    const { state = '', mission = '' } = robot.get('state/robot-mind') || {};
    const driving = (state === 'working' && mission === 'manual') || (await robot.send('robot-mind/startDrive'));
    while (driving && held === press && pad.isConnected && document.hasFocus()) {
      const pause = new Promise((resolve) => setTimeout(resolve, repeatMs));
      if (!(await robot.ask('robot-mind/steer', { forward, turn })).ok) break;
      await pause;
    }
    if (held === press) release();
  };
  const offered = controls.filter(({ forward }) => forward >= 0 || robot.base());
  const buttons = offered.map((control) => Object.assign(button(control.label, () => {}, { icon: control.icon, bare: true }), {
    onpointerdown: (/** @type {PointerEvent} */ event) => event.button === 0 && hold(control),
    onkeydown: (/** @type {KeyboardEvent} */ event) => [' ', 'Enter'].includes(event.key) && !event.repeat && hold(control),
    onpointerup: release,
    onpointerleave: release,
    onpointercancel: release,
    oncontextmenu: () => false,
  }));
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const control = offered.find(({ key }) => key === event.key);
    if (control) event.preventDefault();
    if (control && !event.repeat) hold(control);
  };
  const pad = h('div', { class: 'pad', role: 'group', 'aria-label': 'Drive by hand', onkeydown, onkeyup: release }, ...buttons);
  pad.addEventListener('focusout', (event) => pad.contains(/** @type {Node | null} */ (event.relatedTarget)) || release());
  return [hint('Hold a button or an arrow key. It stops when you let go.'), pad, button('Done', close)];
}

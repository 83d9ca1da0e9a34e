// The payloads that the page reads. proto-topics has them in full.

/** @typedef {{x: number, y: number}} Cell */
/** @typedef {'down' | 'right' | 'up' | 'left'} Heading */
/** @typedef {Cell & {heading: Heading}} Pose */
/** @typedef {Cell & {rows: string[]}} Grid */
/** @typedef {{from: Pose, moves: string}} Route */
/** @typedef {{ok: boolean, code?: string, error?: string, result?: any}} Reply */
/** @typedef {{name: string, from: Cell, to: Cell, off?: boolean, outline?: Cell[], wall?: boolean}} Area */
/** @typedef {{id: number, saved: string, area: number}} EarlierMap */
/** @typedef {{rooms?: string[], zones?: Area[], spot?: Cell, passes?: number}} Choices */
/** @typedef {Choices & {days: string[], at: string, off?: boolean, problem?: string}} Schedule */
/** @typedef {{maxTemperature: number, window: string, timezone: string}} Limits */
/** @typedef {{stepMs: number, speed: number, width: number, base?: {radius: number}}} Body */
/** @typedef {{x: number, y: number}} Point In metres, with y upward. */
/** @typedef {Point & {theta: number}} Position */
/** @typedef {{resolution: number, origin: Point, width: number, height: number, data: string | null}} Raster */

/**
 * @typedef {object} MindState
 * @property {'idle' | 'working' | 'stopped' | 'finished'} state
 * @property {string} reason
 * @property {string} [detail]
 * @property {string} mission
 * @property {string} [paused]
 * @property {number} cleaned
 * @property {number} floor
 * @property {boolean} mapped
 * @property {Pose} pose
 * @property {number} [offset]
 * @property {boolean} [uncertain]
 * @property {{code: string, text: string}} [hindrance]
 * @property {boolean} [lamp]
 * @property {any} [view]
 * @property {string} [activity]
 * @property {string[]} [rooms]
 * @property {string} [room]
 * @property {number} [pass]
 * @property {number} [passes]
 * @property {number} [secondsLeft]
 * @property {string} [nextRun]
 * @property {string[]} [unreached]
 * @property {Position} [position]
 * @property {{percent: number, charging: boolean}} [battery]
 * @property {boolean} [docked]
 */

/**
 * @typedef {object} Job
 * @property {number} id
 * @property {string} mission
 * @property {string} map
 * @property {string} began
 * @property {number} seconds
 * @property {number} cleaned
 * @property {number} area
 * @property {string} outcome
 * @property {string} [reason]
 * @property {string} [detail]
 * @property {string[]} [rooms]
 * @property {number} [passes]
 * @property {string[]} [unreached]
 */

/**
 * The payload of each topic. One that is not listed has any type.
 * @typedef {{
 *   'state/robot-mind': MindState,
 *   'state/robot-mind/map': {name: string, map: Grid | null, cellSize?: number, end?: Cell, trail: Route},
 *   'state/robot-mind/settings': {limits: Limits, schedules?: Schedule[], map: string, maps: string[], rooms?: Area[], noGo?: Area[], floor?: string,
 *     undo?: string, earlier?: EarlierMap[]},
 *   'state/robot-mind/history': {jobs: Job[] | null},
 *   'state/robot-mind/totals': {jobs: number, seconds: number, area: number, brushSeconds: number, filterSeconds: number},
 *   'state/robot-adapter': {ready: boolean, driver: string, body: Body},
 *   'state/navigator/map': Raster & {floor: string, dock?: Position, path?: Point[]},
 *   'state/simulator': {body: Body, robot: Cell, pose: Pose, things?: (Cell & {name: string, size: number})[], cleaned: number, reachable: number},
 *   'state/simulator/room': {map: Grid, boxes?: {min: Cell, max: Cell}[], start: Cell, end?: Cell},
 *   'sensorEvent/thermometer': {celsius: number | null, problem?: string, credit?: string},
 *   'sensorEvent/clock': {time: string},
 *   [topic: string]: any,
 * }} Payloads
 */

export {};

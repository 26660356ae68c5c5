// What the views have in common.
import {DOWN, EAST, NORTH} from './table.js';

/** @typedef {import('./types.js').Shown} Shown */
/** @typedef {import('./types.js').Triple} Triple */

export const INVALID_COLOUR = '#e8890c';

/** Runs a drawing only when what it shows has changed, and never so often that it holds the page up. */
export class LazyDrawing {
  #wanted = '';
  #drawn = '';
  #notBeforeMs = 0;
  #isScheduled = false;

  /**
   * @param {HTMLElement} frame the drawing follows its size
   * @param {number} intervalMs between drawings of new data
   * @param {(width: number, height: number) => void} draw
   */
  constructor(frame, intervalMs, draw) {
    this.frame = frame;
    this.intervalMs = intervalMs;
    this.draw = draw;
    new ResizeObserver(() => this.now()).observe(frame);
  }

  /** @param {string} version of the data; to be given again and again */
  offer(version) {
    this.#wanted = version;
    if (version !== this.#drawn && performance.now() >= this.#notBeforeMs) this.now();
  }

  /** For what the user does. A hidden page waits. */
  now() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame(() => {
      const startMs = performance.now();
      this.#isScheduled = false;
      this.#drawn = this.#wanted;
      const {clientWidth, clientHeight} = this.frame;
      if (clientWidth > 0 && clientHeight > 0) this.draw(clientWidth, clientHeight);
      this.#notBeforeMs = startMs + Math.max(this.intervalMs, Math.min(5 * (performance.now() - startMs), 2000));
    });
  }
}

/**
 * Changes whenever a vehicle would be drawn otherwise.
 * @param {Shown} shown
 */
export function versionOf({track, trackRows, map, acoustic, pose, verdict}) {
  return [track.version, trackRows, map.version, acoustic.length, pose?.time_s, verdict.isStale].join();
}

/**
 * Those that have a place in the chosen vehicle's frame. It comes last, so as to be drawn on top.
 * @param {Shown[]} fleet
 * @param {number} chosen
 */
export function inDrawingOrder(fleet, chosen) {
  return [...fleet.filter(({index, offset_m}) => offset_m && index !== chosen), fleet[chosen]];
}

/**
 * The box around the vehicles' tracks, in the chosen one's frame.
 * @param {Shown[]} fleet
 */
export function boundsOf(fleet) {
  /** @type {Triple} */ const low = [Infinity, Infinity, Infinity];
  /** @type {Triple} */ const high = [-Infinity, -Infinity, -Infinity];
  for (const {track, acoustic, pose, offset_m} of fleet) {
    if (!offset_m) continue;
    const include = (/** @type {number[]} */ ...position) => position.forEach((value, axis) => {
      const moved = value + (offset_m[axis] ?? 0);
      if (moved < low[axis]) low[axis] = moved;
      if (moved > high[axis]) high[axis] = moved;
    });
    for (let row = 0; row < track.rows; row += Math.ceil(track.rows / 5000)) {
      include(track.at(row, NORTH), track.at(row, EAST), track.at(row, DOWN));
    }
    for (const {position_m} of pose ? [...acoustic, pose] : acoustic) include(...position_m);
  }
  return low[0] <= high[0] ? {low, high} : {low: [0, 0, 0], high: [0, 0, 0]};
}

/**
 * The depths between which nearly all of a map lies, so that a stray point does not take up the colours.
 * @param {import('./table.js').Table} map
 */
export function depthRange(map) {
  const stride = Math.ceil(map.rows / 1000);
  const depths = Float64Array.from({length: map.rows && map.rows / stride}, (_, k) => map.at(k * stride, 2)).sort();
  const at = (/** @type {number} */ share) => depths[Math.floor(share * depths.length)] ?? 0;
  return {shallowM: at(0.02), deepM: Math.max(at(0.98), at(0.02) + 0.5)};
}

/**
 * From sand to sea green, as red, green and blue from 0 to 1.
 * @param {number} depthM
 * @param {{shallowM: number, deepM: number}} range
 */
export function depthColour(depthM, {shallowM, deepM}) {
  const share = Math.min(1, Math.max(0, (depthM - shallowM) / (deepM - shallowM)));
  return [0.88 - 0.5 * share, 0.78 - 0.1 * share, 0.45 + 0.15 * share];
}

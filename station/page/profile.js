import {find, setText} from './dom.js';
import {LazyDrawing} from './drawing.js';
import {clock, fixed, roundStep} from './format.js';
import {ALTITUDE, DOWN, STRETCH, TIME} from './table.js';

/** @typedef {import('./types.js').Shown} Shown */

const MAX_POINTS = 3000;
const LEGEND = 'left and right axis, in metres';

/**
 * Time, depth and altitude. Where rows are merged the least altitude stays, since that is the one that matters.
 * @param {Shown} shown
 * @returns {number[][]}
 */
function rowsOf({track, trackRows, acoustic}) {
  const rows = [];
  const stride = Math.ceil(trackRows / MAX_POINTS);
  for (let row = 0; row < trackRows; row += stride) {
    let altitudeM = NaN;
    for (let merged = row; merged < Math.min(row + stride, trackRows); ++merged) {
      if (Number.isNaN(altitudeM) || track.at(merged, ALTITUDE) < altitudeM) altitudeM = track.at(merged, ALTITUDE);
    }
    const isBreak = row > 0 && track.at(row, STRETCH) !== track.at(row - stride, STRETCH);
    if (isBreak) rows.push([track.at(row, TIME), NaN, NaN]);
    rows.push([track.at(row, TIME), track.at(row, DOWN), altitudeM]);
  }
  const trackEndS = rows.at(-1)?.[0] ?? -Infinity;
  for (const {time_s, position_m, altitude_m} of acoustic) {
    if (time_s > trackEndS) rows.push([time_s, position_m[2], altitude_m]);
  }
  const startS = rows[0]?.[0];
  return rows.map(([timeS, ...values]) => [timeS - startS, ...values]);
}

/**
 * Ticks at whole seconds, minutes or hours.
 * @param {number} fromS
 * @param {number} toS
 * @param {number} pixels
 */
function timeTicks(fromS, toS, pixels) {
  const leastS = (toS - fromS) * 60 / pixels;
  const stepS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800].find((step) => step >= leastS) ??
    3600 * Math.ceil(roundStep(leastS / 3600));
  const ticks = [];
  for (let v = Math.ceil(fromS / stepS) * stepS; v <= toS; v += stepS) ticks.push({v, label: clock(v)});
  return ticks;
}

/** Depth and altitude over the time of the dive. */
export class Profile {
  #frame = find('profile', HTMLElement);
  #drawing = new LazyDrawing(/** @type {HTMLElement} */ (this.#frame.parentElement), 1000,
    (width, height) => this.#draw(width, height));
  /** @type {Shown | undefined} */
  #shown;
  /** @type {Dygraph | undefined} */
  #graph;

  constructor() {
    // Its legend is made of HTML with inline styles, which the page's policy forbids.
    const library = /** @type {{PLUGINS: unknown[], Plugins: {Legend: unknown}}} */ (/** @type {unknown} */ (Dygraph));
    library.PLUGINS = library.PLUGINS.filter((plugin) => plugin !== library.Plugins.Legend);
    setText('profile-note', LEGEND);
  }

  /** @param {Shown} shown */
  show(shown) {
    if (shown.index !== this.#shown?.index) {
      this.#graph?.resetZoom();
      this.#drawing.now();
    }
    this.#shown = shown;
    this.#drawing.offer([shown.track.version, shown.trackRows, shown.acoustic.length].join());
  }

  #makeGraph() {
    return new Dygraph(this.#frame, [[0, NaN, NaN]], {
      labels: ['time', 'depth', 'altitude'],
      series: {depth: {color: '#0b63c5'}, altitude: {color: '#a85a00', axis: 'y2'}},
      strokeWidth: 2,
      gridLineColor: '#cfd8e0',
      axisLineColor: '#9fb0be',
      axisLabelFontSize: 11,
      axes: {
        x: {ticker: timeTicks},
        y: {axisLabelWidth: 34, pixelsPerLabel: 24},
        y2: {axisLabelWidth: 34, pixelsPerLabel: 24, independentTicks: true, drawGrid: false},
      },
      highlightCallback: (_event, timeS, points) => {
        const values = points.map(({name, yval}) => `${name} ${fixed(yval, 2, ' m')}`);
        setText('profile-note', `at ${clock(timeS)}: ${values.join(', ')}`);
      },
      unhighlightCallback: () => setText('profile-note', LEGEND),
    });
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  #draw(width, height) {
    const rows = this.#shown ? rowsOf(this.#shown) : [];
    const known = (/** @type {number} */ column) => rows.map((row) => row[column]).filter(Number.isFinite);
    const deepestM = Math.max(1, ...known(1)), shallowestM = Math.min(0, ...known(1));
    const marginM = 0.06 * (deepestM - shallowestM);
    this.#graph ??= this.#makeGraph();
    this.#graph.resize(width, height);
    this.#graph.updateOptions({
      file: rows.length > 0 ? rows : [[0, NaN, NaN]],
      axes: {
        y: {valueRange: [deepestM + marginM, shallowestM - marginM]},
        y2: {valueRange: [0, 1.3 * Math.max(1, ...known(2))]},
      },
    });
  }
}

import {find, setText} from './dom.js';
import {LazyDrawing, boundsOf, inDrawingOrder, versionOf} from './drawing.js';
import {PlanPainter, SIGMAS} from './plan_painter.js';

/** @typedef {import('./types.js').Shown} Shown */

/** The plan view, and what moves it: dragging, the wheel, pinching and its buttons. */
export class Plan {
  #canvas = find('plan', HTMLCanvasElement);
  #drawing = new LazyDrawing(this.#canvas, 200, (width, height) => this.#draw(width, height));
  #view = {north_m: 0, east_m: 0, pixelsPerM: 10};
  /** @type {'fit' | 'follow' | 'free'} */
  #mode = 'fit';
  /** @type {Shown[]} */
  #fleet = [];
  #chosen = -1;
  /** @type {Map<number, PointerEvent>} */
  #pointers = new Map();

  constructor() {
    const canvas = this.#canvas;
    find('plan-fit', HTMLElement).onclick = () => this.#setMode('fit');
    find('plan-follow', HTMLElement).onclick = () => this.#setMode('follow');
    find('plan-in', HTMLElement).onclick = () => this.#zoom(1.5);
    find('plan-out', HTMLElement).onclick = () => this.#zoom(1 / 1.5);
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      this.#zoom(1.2 ** -Math.sign(event.deltaY));
    }, {passive: false});
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
    };
    canvas.onpointermove = (event) => this.#drag(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    this.#setMode('fit');
  }

  /**
   * @param {Shown[]} fleet
   * @param {number} chosen
   */
  show(fleet, chosen) {
    this.#fleet = inDrawingOrder(fleet, chosen);
    if (chosen !== this.#chosen) this.#setMode('fit');
    this.#chosen = chosen;
    const apart = fleet.filter(({offset_m, pose}) => pose && !offset_m).map(({vehicle}) => vehicle.name);
    setText('plan-note', apart.length > 0 ? `Not in this frame: ${apart.join(', ')}` : `metres, with ${SIGMAS}σ`);
    this.#drawing.offer(this.#fleet.map(versionOf).join(';'));
  }

  /** @param {'fit' | 'follow' | 'free'} mode */
  #setMode(mode) {
    this.#mode = mode;
    for (const name of ['fit', 'follow']) {
      find(`plan-${name}`, HTMLElement).setAttribute('aria-pressed', String(name === mode));
    }
    this.#drawing.now();
  }

  /** @param {number} factor */
  #zoom(factor) {
    this.#view.pixelsPerM = Math.min(2000, Math.max(1e-4, this.#view.pixelsPerM * factor));
    this.#setMode(this.#mode === 'fit' ? 'free' : this.#mode);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    this.#pointers.set(event.pointerId, event);
    const other = [...this.#pointers.values()].find(({pointerId}) => pointerId !== event.pointerId);
    if (other) {
      const gap = (/** @type {PointerEvent} */ one) =>
        Math.max(1, Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY));
      this.#zoom(gap(event) / gap(before));
      return;
    }
    this.#view.east_m -= (event.clientX - before.clientX) / this.#view.pixelsPerM;
    this.#view.north_m += (event.clientY - before.clientY) / this.#view.pixelsPerM;
    this.#setMode('free');
  }

  /**
   * @param {number} width
   * @param {number} height
   * @param {import('./types.js').Pose | null | undefined} pose
   */
  #aim(width, height, pose) {
    if (this.#mode === 'follow' && pose) [this.#view.north_m, this.#view.east_m] = pose.position_m;
    if (this.#mode !== 'fit') return;
    const {low, high} = boundsOf(this.#fleet);
    const marginM = 2 * Math.max(2, Math.min(50, SIGMAS * Math.max(...pose?.sigma_m ?? [0])));
    this.#view = {
      north_m: (low[0] + high[0]) / 2,
      east_m: (low[1] + high[1]) / 2,
      pixelsPerM: 0.85 * Math.min(height / (high[0] - low[0] + marginM), width / (high[1] - low[1] + marginM)),
    };
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  #draw(width, height) {
    const chosen = this.#fleet.find(({index}) => index === this.#chosen);
    this.#aim(width, height, chosen?.pose);
    // Setting the size also clears it.
    this.#canvas.width = width * devicePixelRatio;
    this.#canvas.height = height * devicePixelRatio;
    const context = this.#canvas.getContext('2d');
    if (!context) return;
    context.scale(devicePixelRatio, devicePixelRatio);
    const painter = new PlanPainter(context, width, height, this.#view);
    if (chosen) painter.map(chosen.map);
    painter.grid();
    for (const shown of this.#fleet) {
      painter.track(shown);
      painter.acousticMarks(shown);
    }
    for (const shown of this.#fleet) painter.vehicle(shown);
  }
}

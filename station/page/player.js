import {find, setText} from './dom.js';
import {clock} from './format.js';

/** The time shown of a recording: its slider, and playing. */
export class Player {
  /** It opens at the end, with the whole track drawn. */
  atS = Infinity;
  #durationS = 0;
  #isPlaying = false;
  #lastMs = 0;
  #slider = find('time', HTMLInputElement);

  constructor() {
    this.#slider.oninput = () => (this.atS = this.#slider.valueAsNumber);
    find('play', HTMLElement).onclick = () => {
      this.#isPlaying = !this.#isPlaying;
      if (this.atS >= this.#durationS) this.atS = 0;
    };
  }

  reset() {
    this.atS = Infinity;
    this.#isPlaying = false;
  }

  /** @param {number | null} durationS null for a live vehicle */
  advance(durationS) {
    const nowMs = performance.now();
    if (this.#isPlaying) this.atS += (nowMs - this.#lastMs) / 1000 * Number(find('speed', HTMLSelectElement).value);
    this.#lastMs = nowMs;
    find('player', HTMLElement).hidden = durationS === null;
    if (durationS === null) return;
    this.#durationS = durationS;
    this.atS = Math.min(this.atS, durationS);
    if (this.atS === durationS) this.#isPlaying = false;
    this.#slider.max = String(durationS);
    this.#slider.value = String(this.atS);
    setText('play', this.#isPlaying ? 'Pause' : 'Play');
    setText('clock', `${clock(this.atS)} / ${clock(durationS)}`);
  }
}

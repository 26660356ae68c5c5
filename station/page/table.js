import {fetchRows} from './api.js';

/** The columns of a track. The acoustic one has latitude and longitude in place of the last two. */
export const TIME = 0, NORTH = 1, EAST = 2, DOWN = 3, SIGMA = 4, ALTITUDE = 5, VALID = 6, STRETCH = 7;
export const LATITUDE = 6, LONGITUDE = 7;

/** The page's copy of one of the station's tables. It fetches only the rows that it lacks. */
export class Table {
  rows = 0;
  edition = 0;
  #values = new Float64Array(0);
  #isFetching = false;

  /**
   * @param {number} vehicle
   * @param {string} name
   * @param {number} columns
   */
  constructor(vehicle, name, columns) {
    this.vehicle = vehicle;
    this.name = name;
    this.columns = columns;
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  at(row, column) {
    return this.#values[row * this.columns + column];
  }

  /** Changes whenever the rows do. */
  get version() {
    return `${this.vehicle}.${this.edition}.${this.rows}`;
  }

  /** @param {number} timeS */
  rowsUntil(timeS) {
    let low = 0;
    for (let high = this.rows; low < high;) {
      const middle = (low + high) >> 1;
      if (this.at(middle, TIME) <= timeS) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** @param {import('./types.js').TableSize} size that of the station's */
  async catchUp(size) {
    if (this.#isFetching || (size.edition === this.edition && size.rows <= this.rows)) return;
    this.#isFetching = true;
    try {
      const {edition, first, values} = await fetchRows(this.vehicle, this.name, this.edition, this.rows);
      const length = first * this.columns + values.length;
      if (length > this.#values.length) {
        const grown = new Float64Array(2 * length);
        grown.set(this.#values);
        this.#values = grown;
      }
      this.#values.set(values, first * this.columns);
      this.edition = edition;
      this.rows = length / this.columns;
    } catch {
      // The next state tries again, or shows that the station has gone.
    } finally {
      this.#isFetching = false;
    }
  }
}

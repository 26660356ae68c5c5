// Paints the plan view: north is up.
import {INVALID_COLOUR, depthColour, depthRange} from './drawing.js';
import {roundStep} from './format.js';
import {EAST, NORTH, SIGMA, STRETCH, VALID} from './table.js';

/** @typedef {import('./types.js').Shown} Shown */
/** @typedef {{north_m: number, east_m: number, pixelsPerM: number}} Viewpoint */

export const SIGMAS = 3;
const MAX_MAP_DOTS = 20000;
/** Canvases draw larger circles slowly, and no screen shows their rim. */
const MAX_RADIUS_PX = 20000;

export class PlanPainter {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {number} width
   * @param {number} height
   * @param {Viewpoint} view
   */
  constructor(context, width, height, view) {
    this.context = context;
    this.width = width;
    this.height = height;
    this.view = view;
  }

  /**
   * @param {number} north
   * @param {number} east
   * @param {number[] | null} [offset]
   * @returns {[number, number]}
   */
  pixel(north, east, offset) {
    const {north_m, east_m, pixelsPerM} = this.view;
    return [
      this.width / 2 + (east + (offset?.[1] ?? 0) - east_m) * pixelsPerM,
      this.height / 2 - (north + (offset?.[0] ?? 0) - north_m) * pixelsPerM,
    ];
  }

  grid() {
    const {context, width, height, view} = this;
    const stepM = roundStep(55 / view.pixelsPerM);
    const label = (/** @type {number} */ metres) => String(Number(metres.toPrecision(10)));
    const linesAround = (/** @type {number} */ middleM, /** @type {number} */ pixels) => {
      const first = Math.ceil((middleM - pixels / 2 / view.pixelsPerM) / stepM);
      return Array.from({length: pixels / view.pixelsPerM / stepM + 1}, (_, k) => (first + k) * stepM);
    };
    context.font = '11px system-ui, sans-serif';
    context.fillStyle = '#566878';
    context.strokeStyle = '#dfe6ec';
    context.lineWidth = 1;
    context.beginPath();
    for (const east of linesAround(view.east_m, width)) {
      const x = Math.round(this.pixel(0, east)[0]) + 0.5;
      context.moveTo(x, 0);
      context.lineTo(x, height);
      context.fillText(`${label(east)} E`, x + 3, height - 4);
    }
    for (const north of linesAround(view.north_m, height)) {
      const y = Math.round(this.pixel(north, 0)[1]) + 0.5;
      context.moveTo(0, y);
      context.lineTo(width, y);
      if (y < height - 14) context.fillText(`${label(north)} N`, 4, y - 3);
    }
    context.stroke();
  }

  /** @param {import('./table.js').Table} map */
  map(map) {
    const range = depthRange(map);
    // A power of two, so that a growing map keeps the dots that it has.
    const stride = 2 ** Math.max(0, Math.ceil(Math.log2(map.rows / MAX_MAP_DOTS)));
    const size = map.rows < 500 ? 4 : 2;
    const shades = Array.from({length: 12}, () => new Path2D());
    const stepM = (range.deepM - range.shallowM) / (shades.length - 1);
    for (let row = 0; row < map.rows; row += stride) {
      const [x, y] = this.pixel(map.at(row, 0), map.at(row, 1));
      if (x < 0 || y < 0 || x > this.width || y > this.height) continue;
      const shade = Math.min(shades.length - 1, Math.max(0, Math.round((map.at(row, 2) - range.shallowM) / stepM)));
      shades[shade].rect(x - size / 2, y - size / 2, size, size);
    }
    shades.forEach((dots, shade) => {
      const colour = depthColour(range.shallowM + shade * stepM, range);
      this.context.fillStyle = `rgb(${colour.map((part) => 255 * part).join(' ')})`;
      this.context.fill(dots);
    });
  }

  /**
   * The line, within the band that the uncertainty has swept out.
   * @param {Shown} shown
   */
  track({track, trackRows, offset_m, colour}) {
    const {context} = this;
    const band = new Path2D(), valid = new Path2D(), invalid = new Path2D();
    let last = [NaN, NaN], lastDisc = [NaN, NaN], lastRadius = 0, lastPath = null;
    for (let row = 0; row < trackRows; ++row) {
      const [x, y] = this.pixel(track.at(row, NORTH), track.at(row, EAST), offset_m);
      const isJoined = row > 0 && track.at(row, STRETCH) === track.at(row - 1, STRETCH);
      if (isJoined && row < trackRows - 1 && Math.abs(x - last[0]) + Math.abs(y - last[1]) < 1.5) continue;
      const isValid = track.at(row, VALID) === 1;
      const path = isValid ? valid : invalid;
      if (isJoined && path !== lastPath) path.moveTo(last[0], last[1]);
      if (isJoined) path.lineTo(x, y);
      last = [x, y];
      lastPath = isJoined ? path : null;

      const radius = Math.min(SIGMAS * track.at(row, SIGMA) * this.view.pixelsPerM, MAX_RADIUS_PX);
      const isCovered = Math.hypot(x - lastDisc[0], y - lastDisc[1]) < Math.min(radius, lastRadius) / 3;
      const isInView = Math.hypot(x - this.width / 2, y - this.height / 2) < radius + this.width + this.height;
      if (!isValid || !(radius > 2) || isCovered || !isInView) continue;
      band.moveTo(x + radius, y);
      band.arc(x, y, radius, 0, 2 * Math.PI);
      lastDisc = last;
      lastRadius = radius;
    }
    context.fillStyle = `${colour}1a`;
    context.fill(band);
    context.lineWidth = 2;
    context.lineJoin = 'round';
    context.strokeStyle = colour;
    context.stroke(valid);
    context.strokeStyle = INVALID_COLOUR;
    context.stroke(invalid);
  }

  /** @param {Shown} shown */
  acousticMarks({acoustic, offset_m, colour}) {
    const marks = new Path2D();
    for (const {position_m} of acoustic) {
      const [x, y] = this.pixel(position_m[0], position_m[1], offset_m);
      marks.rect(x - 3, y - 3, 6, 6);
    }
    this.context.lineWidth = 1;
    this.context.strokeStyle = colour;
    this.context.stroke(marks);
  }

  /** @param {Shown} shown */
  vehicle({index, pose, offset_m, colour, verdict, vehicle}) {
    if (!pose) return;
    const {context} = this;
    const [sigmaNorth, sigmaEast] = pose.sigma_m;
    const covariance = pose.correlation * sigmaNorth * sigmaEast;
    const mean = (sigmaNorth ** 2 + sigmaEast ** 2) / 2, half = (sigmaNorth ** 2 - sigmaEast ** 2) / 2;
    const spread = Math.hypot(half, covariance);
    const radius = (/** @type {number} */ variance) =>
      Math.min(SIGMAS * Math.sqrt(Math.max(variance, 0)) * this.view.pixelsPerM, MAX_RADIUS_PX);

    context.save();
    const [x, y] = this.pixel(pose.position_m[0], pose.position_m[1], offset_m);
    context.translate(x, y);
    context.beginPath();
    // The long axis starts at north, and turns toward east as the canvas's angles do.
    const turn = Math.atan2(covariance, half) / 2;
    context.ellipse(0, 0, radius(mean - spread), radius(mean + spread), turn, 0, 2 * Math.PI);
    context.fillStyle = `${colour}26`;
    context.strokeStyle = colour;
    context.lineWidth = 1.5;
    context.fill();
    context.stroke();

    const label = verdict.isStale ? `${vehicle.name} (stale)` : vehicle.name;
    context.font = '600 12px system-ui, sans-serif';
    context.fillStyle = verdict.isStale ? '#c1121f' : '#10283c';
    const isAtRight = x > this.width - 100;
    context.textAlign = isAtRight ? 'right' : 'left';
    // At different heights, for vehicles that are close together.
    context.fillText(label, isAtRight ? -14 : 14, -10 + 14 * (index % 3), 180);

    context.rotate(pose.rpy_rad[2]);
    const arrow = new Path2D('M0 -12L8 9L0 4L-8 9Z');
    context.fillStyle = verdict.isStale ? '#fff' : colour;
    context.strokeStyle = verdict.isStale ? '#c1121f' : '#fff';
    context.fill(arrow);
    context.stroke(arrow);
    context.restore();
  }
}

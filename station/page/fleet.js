// Turns the station's state into what the views draw: each vehicle's newest pose, and all in one frame.
import {ALTITUDE, DOWN, EAST, LATITUDE, LONGITUDE, NORTH, TIME, Table} from './table.js';

/** @typedef {import('./types.js').LatLon} LatLon */
/** @typedef {import('./types.js').Pose} Pose */
/** @typedef {import('./types.js').Shown} Shown */
/** @typedef {import('./types.js').Vehicle} Vehicle */
/** @typedef {{geodetic: LatLon, north_m: number, east_m: number}} Anchor One place, on the Earth and in a frame. */

const COLOURS = ['#0b63c5', '#b5179e', '#00877a', '#7048e8', '#8a6d00', '#37474f'];

/**
 * North and east of a place in the anchor's frame, on the WGS 84 ellipsoid. It is meant for a few kilometres.
 * @param {Anchor} anchor
 * @param {LatLon} place
 * @returns {[number, number]}
 */
export function locate({geodetic, north_m, east_m}, place) {
  const radiusM = 6378137, eccentricity2 = 0.00669437999, radians = Math.PI / 180;
  const latitude = (geodetic[0] + place[0]) / 2 * radians;
  const w2 = 1 - eccentricity2 * Math.sin(latitude) ** 2;
  const eastDeg = (place[1] - geodetic[1] + 540) % 360 - 180;
  return [
    north_m + (place[0] - geodetic[0]) * radians * radiusM * (1 - eccentricity2) / w2 ** 1.5,
    east_m + eastDeg * radians * radiusM * Math.cos(latitude) / Math.sqrt(w2),
  ];
}

/**
 * A vehicle that is only heard has its frame's origin where it was first heard.
 * @param {Vehicle} vehicle
 * @param {Table} heard
 * @returns {Anchor | null}
 */
function anchorOf({pose, acoustic}, heard) {
  if (pose?.geodetic) return {geodetic: pose.geodetic, north_m: pose.position_m[0], east_m: pose.position_m[1]};
  for (let row = 0; row < heard.rows; ++row) {
    if (Number.isNaN(heard.at(row, LATITUDE))) continue;
    return {geodetic: [heard.at(row, LATITUDE), heard.at(row, LONGITUDE)], north_m: 0, east_m: 0};
  }
  return acoustic?.pose?.geodetic ? {geodetic: acoustic.pose.geodetic, north_m: 0, east_m: 0} : null;
}

/**
 * @param {Table} heard
 * @param {Anchor | null} anchor
 * @returns {import('./types.js').AcousticPoint[]}
 */
function acousticPoints(heard, anchor) {
  return Array.from({length: heard.rows}, (_, row) => {
    const [north, east] = anchor && !Number.isNaN(heard.at(row, LATITUDE)) ?
      locate(anchor, [heard.at(row, LATITUDE), heard.at(row, LONGITUDE)]) :
      [heard.at(row, NORTH), heard.at(row, EAST)];
    return {
      time_s: heard.at(row, TIME),
      position_m: [north, east, heard.at(row, DOWN)],
      altitude_m: heard.at(row, ALTITUDE),
    };
  });
}

/**
 * @param {Vehicle} vehicle
 * @param {Anchor | null} anchor
 * @param {number} staleAfterS
 * @returns {Pose | null}
 */
function newestPose({pose, acoustic}, anchor, staleAfterS) {
  const heard = acoustic?.pose;
  if (!heard || (pose && pose.age_s <= Math.max(staleAfterS, heard.age_s))) return pose;
  if (!heard.geodetic || !anchor) return heard;
  return {...heard, position_m: [...locate(anchor, heard.geodetic), heard.position_m[2]]};
}

export class Fleet {
  /** @type {{track: Table, map: Table, heard: Table}[]} */
  #tables = [];

  /**
   * Fetches what has been added to the tables. Only the chosen vehicle's map is drawn.
   * @param {Vehicle[]} vehicles
   * @param {number} chosen
   */
  catchUp(vehicles, chosen) {
    vehicles.forEach(({tables}, index) => {
      const {track, map, heard} = this.#tablesOf(index);
      track.catchUp(tables.track);
      heard.catchUp(tables.acoustic);
      if (index === chosen) map.catchUp(tables.map);
    });
  }

  /**
   * @param {import('./types.js').State} state
   * @param {number} chosen
   * @param {number} sinceS how long ago the station sent the state
   * @param {(vehicle: Vehicle) => import('./types.js').Verdict} judge
   * @returns {Shown[]}
   */
  shown({vehicles, stale_after_s}, chosen, sinceS, judge) {
    const anchors = vehicles.map((vehicle, index) => anchorOf(vehicle, this.#tablesOf(index).heard));
    return vehicles.map((vehicle, index) => {
      const {track, map, heard} = this.#tablesOf(index);
      const anchor = anchors[index], chosenAnchor = anchors[chosen];
      /** @type {Shown['offset_m']} */
      let offset_m = index === chosen ? [0, 0] : null;
      if (!offset_m && anchor && chosenAnchor) {
        const [north, east] = locate(chosenAnchor, anchor.geodetic);
        offset_m = [north - anchor.north_m, east - anchor.east_m];
      }
      const untilS = vehicle.kind === 'recording' ? vehicle.pose?.time_s ?? 0 : Infinity;
      return {
        index, vehicle, track, map, offset_m,
        colour: COLOURS[index % COLOURS.length],
        verdict: judge(vehicle),
        pose: newestPose(vehicle, anchor, stale_after_s - sinceS),
        trackRows: track.rowsUntil(untilS),
        acoustic: acousticPoints(heard, anchor),
      };
    });
  }

  /** @param {number} index */
  #tablesOf(index) {
    return this.#tables[index] ??=
      {track: new Table(index, 'track', 8), map: new Table(index, 'map', 3), heard: new Table(index, 'acoustic', 8)};
  }
}

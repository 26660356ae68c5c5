// Decides whether what the page shows of a vehicle is fresh, and says so.
import {duration, sentence} from './format.js';

/** @typedef {import('./types.js').Pose} Pose */
/** @typedef {import('./types.js').State} State */
/** @typedef {import('./types.js').Vehicle} Vehicle */
/** @typedef {import('./types.js').Verdict} Verdict */

/** @type {Record<string, string>} */
const INVALID = {
  unaided: 'No DVL, fix or camera holds the position, so it drifts.',
  disputed: 'The DVL or the camera disagrees with the estimate.',
  velocity_uncertain: 'The velocity is too uncertain.',
  position_uncertain: 'The position is too uncertain.',
  no_scale: 'A single camera gives the shape of the track, and nothing gives its size.',
};

/**
 * @param {import('./types.js').Tone} tone
 * @param {string} title
 * @param {(string | null | undefined | false)[]} sentences
 * @returns {Verdict}
 */
function verdict(tone, title, ...sentences) {
  return {tone, title, detail: sentences.filter(Boolean).join(' '), isStale: tone === 'bad', isAcoustic: false};
}

export const NOTHING_HEARD = verdict('bad', 'No data', 'No vehicle has been heard yet.');

/** @param {Pose} pose */
function whyInvalid(pose) {
  return pose.validity === 'valid' ? '' : INVALID[pose.validity] ?? 'The pose is not valid.';
}

/**
 * @param {Vehicle} vehicle
 * @param {number} staleAfterS
 */
function whyNoPose({link, health, pose, place}, staleAfterS) {
  if (!link) return '';
  if (link.problem) return sentence(link.problem);
  if (link.state === 'connecting') return `Nothing has come from ${place}. Check the tether, the address and the key.`;
  if (health?.stopping) return 'The vehicle’s service has stopped.';
  if (link.state === 'lost' || link.silent_s > staleAfterS / 2) return 'The tether is silent.';
  return `The tether is up, but ${pose ? 'poses have stopped or come late' : 'the vehicle has no pose yet'}.`;
}

/**
 * @param {Vehicle} vehicle
 * @param {State} state
 */
function judgeRecording({pose}, state) {
  if (!pose || pose.age_s > state.stale_after_s) {
    return {...verdict('warn', 'Recording', 'It has no pose at this time.'), isStale: true};
  }
  return verdict(whyInvalid(pose) ? 'warn' : 'plain', 'Recording', 'Not live.', whyInvalid(pose));
}

/**
 * @param {Vehicle} vehicle
 * @param {State} state
 * @param {number} sinceS how long ago the station sent the state
 */
export function judge(vehicle, state, sinceS) {
  if (vehicle.kind === 'recording') return judgeRecording(vehicle, state);
  const {pose, acoustic, link} = vehicle;
  const poseAgeS = (pose?.age_s ?? Infinity) + sinceS;
  if (pose && poseAgeS <= state.stale_after_s) {
    if (whyInvalid(pose)) return verdict('warn', 'Pose not valid', whyInvalid(pose), 'Do not steer by it.');
    const due = link?.track_points_due ?? 0;
    return verdict('good', 'Live', 'The pose is valid.', due > 20 && `Catching up on ${due} points of the track.`);
  }
  const cause = whyNoPose(vehicle, state.stale_after_s);
  const heardAgeS = (acoustic?.age_s ?? Infinity) + sinceS;
  if (acoustic?.pose && heardAgeS <= state.acoustic_stale_after_s && heardAgeS < poseAgeS) {
    const heard = `The last status came ${duration(heardAgeS)} ago.`;
    return {...verdict('warn', 'Acoustic only', heard, whyInvalid(acoustic.pose), cause), isAcoustic: true};
  }
  const unplaced = acoustic && !acoustic.pose && `Its acoustic status of ${duration(heardAgeS)} ago has no pose.`;
  const ageS = Math.min(poseAgeS, acoustic?.pose ? heardAgeS : Infinity);
  if (ageS === Infinity) return verdict('bad', 'No data', cause, unplaced);
  return verdict('bad', 'Stale', `The last position is ${duration(ageS)} old.`, cause, unplaced);
}

/**
 * @param {number | null} sinceS how long ago the station last answered, if it ever has
 * @param {string} refusal why it turns the page away, if it does
 */
export function judgeLostStation(sinceS, refusal) {
  if (refusal) return verdict('bad', 'Refused', sentence(refusal));
  const silence = sinceS === null ? 'does not answer' : `has not answered for ${duration(sinceS)}`;
  return verdict('bad', 'Stale', `The station ${silence}. Is “reckon station” running?`);
}

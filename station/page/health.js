// Each sensor's health, and the service's, in plain words.
import {find, setText, showRows} from './dom.js';
import {duration, fixed, sentence} from './format.js';

/** @typedef {import('./types.js').Health} Health */
/** @typedef {import('./types.js').Row} Row */
/** @typedef {import('./types.js').Sensor} Sensor */
/** @typedef {Record<string, [import('./types.js').Tone, string]>} Words */

/** Health comes once a second, and less often over a thin link. */
const EXTRA_AGE_S = 7;

/** @type {Words} */
const CONDITIONS = {
  waiting: ['warn', 'Nothing has come yet. Check power and cable.'],
  rejected: ['bad', 'Disagrees with the estimate, and is ignored. Check its mounting.'],
  unusable: ['bad', 'Sends only invalid or badly stamped samples.'],
  silent: ['bad', 'Has gone silent. Check power and cable.'],
  unused: ['plain', 'Not used for navigation.'],
};
/** @type {Words} Where a type of sensor has a likelier cause. */
const CONDITIONS_BY_TYPE = {
  'dvl unusable': ['bad', 'No usable velocity. It may have no bottom lock.'],
  'ahrs rejected': ['bad', 'Disagrees with the estimate, and is ignored. Is steel near it?'],
  'fix silent': ['warn', 'No fixes now. Under water a GPS has none.'],
  'fix waiting': ['warn', 'No fix yet.'],
};
/** @type {Record<string, string>} */
const DEVICES = {connecting: 'The device cannot be reached.', starting: 'The device sends no data.'};
/** @type {Words} */
const VISION = {
  waiting: ['warn', 'No frames are coming.'],
  searching: ['warn', 'Starting, or it sees too little.'],
  tracking: ['good', 'Tracking.'],
  stalled: ['bad', 'Stalled. The other sensors carry on.'],
};
/** @type {Words} */
const MAPPING = {
  mapping: ['good', 'Running.'],
  searching: ['warn', 'Has yet to find the vehicle in the loaded map.'],
  stalled: ['bad', 'Stalled. Its last correction stays.'],
  failed: ['bad', 'Ended on an error. Its last correction stays.'],
};
/** @type {Words} */
const RECORDER = {
  off: ['plain', 'Has no folder, and records nothing.'],
  starting: ['plain', 'Starting.'],
  recording: ['good', 'Recording.'],
  stopped: ['warn', 'Stopped by a command.'],
  failed: ['bad', 'The disk has failed.'],
  stalled: ['bad', 'The disk does not answer.'],
};

/**
 * @param {Sensor} sensor
 * @returns {Words[string]}
 */
function wordsFor({condition, type, switched_off, rate_hz, noise_factor}) {
  if (switched_off) return ['warn', 'Switched off by a command.'];
  if (condition !== 'ok') {
    return CONDITIONS_BY_TYPE[`${type} ${condition}`] ?? CONDITIONS[condition] ?? ['warn', 'Its condition is unknown.'];
  }
  const rate = `In use, ${fixed(rate_hz, rate_hz < 2 ? 1 : 0)} Hz`;
  if (noise_factor >= 2) return ['warn', `${rate}; ${fixed(noise_factor, 0)} times noisier than configured.`];
  return ['good', `${rate}.`];
}

/**
 * @param {Health} health
 * @returns {Row[]} devices only where they have something to say
 */
function serviceRows(health) {
  /** @type {Row[]} */
  const rows = health.devices.filter(({state, problem}) => state !== 'streaming' || problem).map((device) => ({
    tone: device.state === 'connecting' ? 'bad' : 'warn',
    name: device.name,
    text: `${DEVICES[device.state] ?? ''} ${sentence(device.problem)}`,
  }));
  /** @type {[string, Words[string] | undefined, string][]} */
  const parts = [
    ['Vision', VISION[health.vision], ''],
    ['Mapper', MAPPING[health.mapping], ''],
    ['Recorder', RECORDER[health.record], health.record_problem],
  ];
  for (const [name, words, problem] of parts) {
    if (words) rows.push({tone: words[0], name, text: `${words[1]} ${sentence(problem)}`});
  }
  return rows;
}

/**
 * An acoustic status has one bit for each sensor, and the last for all the rest.
 * @param {NonNullable<import('./types.js').Vehicle['acoustic']>} status
 * @param {Sensor[]} sensors as last heard of by the tether
 * @returns {Row[]}
 */
function acousticRows({troubled_sensors, recording}, sensors) {
  /** @type {Row[]} */
  const rows = [];
  for (let bit = 0; bit < 16; ++bit) {
    const name = bit === 15 ? 'Sensor 16 or a later one' : sensors[bit]?.name ?? `Sensor ${bit + 1}`;
    if (troubled_sensors & (1 << bit)) rows.push({tone: 'bad', name, text: 'Silent, rejected or unusable.'});
  }
  if (rows.length === 0) rows.push({tone: 'good', name: 'Sensors', text: 'None is in trouble.'});
  const text = recording ? 'Recording.' : 'Not recording.';
  return [...rows, {tone: recording ? 'good' : 'plain', name: 'Recorder', text}];
}

/**
 * @param {import('./types.js').Shown} shown
 * @param {number} sinceS how long ago the station sent the state
 * @param {number} staleAfterS
 * @param {(sensor: Sensor) => Row['action']} actionFor
 */
export function showHealth({vehicle: {health, acoustic}, verdict}, sinceS, staleAfterS, actionFor) {
  const panel = find('health-panel', HTMLElement);
  const ageS = (health?.age_s ?? Infinity) + sinceS;
  const isOld = ageS > staleAfterS + (verdict.isStale || verdict.isAcoustic ? 0 : EXTRA_AGE_S);
  if (acoustic && isOld && acoustic.age_s + sinceS < ageS) {
    panel.classList.toggle('stale', verdict.isStale);
    panel.classList.remove('troubled');
    setText('health-note', `by the acoustic status of ${duration(acoustic.age_s + sinceS)} ago`);
    showRows('health', acousticRows(acoustic, health?.sensors ?? []));
    return;
  }
  panel.classList.toggle('stale', isOld && health !== null);
  const sensors = (health?.sensors ?? []).map((sensor) => {
    const [tone, text] = wordsFor(sensor);
    const hint = `${sensor.type}: ${sensor.used} used, ${sensor.rejected} rejected, ${sensor.dropped} dropped`;
    return {tone, name: sensor.name, text, hint, action: actionFor(sensor)};
  });
  const rows = health ? [...sensors, ...serviceRows(health)] : [];
  showRows('health', rows);
  // A fault may be scrolled out of sight.
  const faulty = rows.filter(({tone}) => tone === 'bad').map(({name}) => name);
  const summary = faulty.length > 0 ? `Check ${faulty.join(', ')}` : '';
  panel.classList.toggle('troubled', faulty.length > 0);
  setText('health-note', !health ? 'No health report' : isOld ? `${duration(ageS)} old` : summary);
}

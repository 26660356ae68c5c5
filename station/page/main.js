import {Refusal, fetchState} from './api.js';
import {Camera} from './camera.js';
import {Commands} from './commands.js';
import {setText} from './dom.js';
import {Fleet} from './fleet.js';
import {showHealth} from './health.js';
import {Plan} from './plan.js';
import {Player} from './player.js';
import {Profile} from './profile.js';
import {showBanner, showReadouts, showTabs} from './status.js';
import {NOTHING_HEARD, judge, judgeLostStation} from './verdict.js';

const POLL_MS = 250;

const fleet = new Fleet(), player = new Player(), commands = new Commands();
const plan = new Plan(), profile = new Profile(), camera = new Camera();
/** @type {import('./scene.js').Scene | undefined} */
let scene;
/** @type {import('./types.js').State | undefined} */
let state;
/** By the wall clock, which unlike the page's own runs on while the computer sleeps. */
let answeredMs = 0;
/** @type {unknown} Of the last request for the state, if that failed. */
let failure;
let chosen = 0;

/** @param {number} index */
function choose(index) {
  chosen = index;
  player.reset();
  render();
}

function render() {
  const sinceS = Math.abs(Date.now() - answeredMs) / 1000;
  const isLost = failure !== undefined || (state !== undefined && sinceS > state.stale_after_s);
  const refusal = failure instanceof Refusal ? failure.message : '';
  const lost = isLost ? judgeLostStation(state ? sinceS : null, refusal) : null;
  const known = state;
  if (!known || known.vehicles.length === 0) {
    if (known || lost) showBanner(lost ?? NOTHING_HEARD, known?.problems ?? []);
    showReadouts(null);
    return;
  }
  const all = fleet.shown(known, chosen, sinceS, (vehicle) => lost ?? judge(vehicle, known, sinceS));
  const shown = all[chosen];
  showBanner(shown.verdict, known.problems);
  showTabs(all, chosen, choose);
  showReadouts(shown.pose);
  player.advance(shown.vehicle.duration_s);
  commands.show(shown, isLost);
  showHealth(shown, sinceS, known.stale_after_s, (sensor) => commands.switchFor(sensor));
  camera.show(shown, sinceS, player.atS);
  plan.show(all, chosen);
  profile.show(shown);
  scene?.show(all, chosen);
}

async function poll() {
  try {
    const fresh = await fetchState(chosen, player.atS);
    if (state && fresh.instance !== state.instance) {
      // Another run of the station may have other vehicles, and another page.
      location.reload();
      return;
    }
    state = fresh;
    answeredMs = Date.now();
    failure = undefined;
    fleet.catchUp(state.vehicles, chosen);
  } catch (error) {
    failure = error;
  }
  setTimeout(poll, POLL_MS);
  render();
}

poll();
// What is shown must grow old even while a request hangs.
setInterval(() => Date.now() - answeredMs > 2 * POLL_MS && render(), 500);
// Last, so that the rest neither waits for WebGL nor needs it.
import('./scene.js')
  .then(({Scene}) => (scene = new Scene()))
  .catch(() => setText('scene-note', 'This browser cannot start WebGL'));

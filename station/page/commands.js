import {Refusal, postCommand} from './api.js';
import {find, make, setText, showRows} from './dom.js';
import {fixed, sentence} from './format.js';

/** @typedef {import('./types.js').Command} Command */
/** @typedef {import('./types.js').CommandKind} CommandKind */
/** @typedef {import('./types.js').Shown} Shown */
/** @typedef {{key: string, label: string, min: number, max: number, value?: string}} Field */

/** @type {Field} */
const SIGMA_FIELD = {key: 'sigma_m', label: 'Uncertainty, 1σ (m)', min: 0.01, max: 10000, value: '1'};

/** @type {Record<CommandKind, {title: string, effect: string, fields?: Field[]}>} */
const FORMS = {
  set_position: {
    title: 'Set position',
    effect: 'The corrected pose jumps to this place in the vehicle’s frame.',
    fields: [
      {key: 'north_m', label: 'North (m)', min: -1e5, max: 1e5},
      {key: 'east_m', label: 'East (m)', min: -1e5, max: 1e5},
      SIGMA_FIELD,
    ],
  },
  give_fix: {
    title: 'Give a fix',
    effect: 'Tells the vehicle where on the Earth it is now. South and west are negative.',
    fields: [
      {key: 'latitude_deg', label: 'Latitude (°)', min: -90, max: 90},
      {key: 'longitude_deg', label: 'Longitude (°)', min: -180, max: 180},
      SIGMA_FIELD,
    ],
  },
  zero_depth: {title: 'Zero depth', effect: 'The depth sensor is now at zero. Do this only on deck.'},
  sensor_off: {title: 'Switch off', effect: 'Navigation goes on without this sensor.'},
  sensor_on: {title: 'Switch on', effect: 'Navigation uses this sensor again.'},
  start_recording: {title: 'Start recording', effect: 'The vehicle records to its own disk.'},
  stop_recording: {title: 'Stop recording', effect: 'Nothing is recorded until it is started again.'},
};

/** @type {Record<string, [import('./types.js').Tone, string]>} */
const OUTCOMES = {
  sent: ['plain', 'Sent; no answer yet.'],
  applied: ['good', 'Applied.'],
  refused: ['bad', 'Refused.'],
  unanswered: ['warn', 'No answer: it may or may not have been applied.'],
};

/** @param {Command} command */
function summary({kind, sensor, north_m, east_m, latitude_deg, longitude_deg}) {
  const {title} = FORMS[kind];
  if (kind === 'set_position') return `${title} ${fixed(north_m, 1)} N, ${fixed(east_m, 1)} E`;
  if (kind === 'give_fix') return `${title} ${fixed(latitude_deg, 6)}°, ${fixed(longitude_deg, 6)}°`;
  return sensor ? `${title} ${sensor}` : title;
}

/**
 * Why a vehicle can take no command now; empty if it can.
 * @param {import('./types.js').Vehicle} vehicle
 */
function obstacle({kind, link}) {
  if (kind === 'recording') return 'A recording takes none';
  if (!link) return 'The acoustic link carries none';
  if (link.state !== 'up') return 'The tether is down';
  return link.accepts_commands ? '' : 'The vehicle takes none without keys';
}

/** The commands' buttons, the dialog that confirms each, and their acknowledgements. */
export class Commands {
  #dialog = find('dialog', HTMLDialogElement);
  #send = find('dialog-send', HTMLButtonElement);
  /** @type {Shown | undefined} */
  #shown;
  #obstacle = '';

  constructor() {
    find('dialog-cancel', HTMLElement).onclick = () => this.#dialog.close();
  }

  /**
   * @param {Shown} shown
   * @param {boolean} isStationLost
   */
  show(shown, isStationLost) {
    const {health, commands} = shown.vehicle;
    this.#shown = shown;
    this.#obstacle = isStationLost ? 'The station does not answer' : obstacle(shown.vehicle);
    setText('command-note', this.#obstacle);
    const recording = !health || ['off', 'stopped'].includes(health.record) ? 'start_recording' : 'stop_recording';
    for (const id of /** @type {const} */ (['set_position', 'give_fix', 'zero_depth', 'recording'])) {
      const kind = id === 'recording' ? recording : id;
      const button = find(id, HTMLButtonElement);
      setText(button, `${FORMS[kind].title}…`);
      button.disabled = this.#obstacle !== '';
      button.onclick = () => this.#confirm({kind});
    }
    showRows('command-log', [...commands].reverse().map(({command, outcome, reason}) => {
      const [tone, words] = OUTCOMES[outcome];
      return {tone, name: summary(command), text: `${words} ${sentence(reason)}`};
    }));
  }

  /**
   * @param {import('./types.js').Sensor} sensor
   * @returns {import('./types.js').Row['action']}
   */
  switchFor({name, switched_off, condition}) {
    if (!this.#shown?.vehicle.link || (condition === 'unused' && !switched_off)) return undefined;
    const kind = switched_off ? 'sensor_on' : 'sensor_off';
    const run = () => this.#confirm({kind, sensor: name});
    return {label: `${FORMS[kind].title}…`, enabled: this.#obstacle === '', run};
  }

  /** @param {Command} command its numbers are asked for */
  #confirm(command) {
    if (!this.#shown) return;
    const {index, vehicle} = this.#shown;
    const {title, effect, fields = []} = FORMS[command.kind];
    const inputs = fields.map(({key, min, max, value = ''}) =>
      Object.assign(make('input'), {type: 'number', step: 'any', required: true, name: key, min, max, value}));
    setText('dialog-title', `${vehicle.name}: ${title} ${command.sensor ?? ''}`);
    setText('dialog-effect', effect);
    setText('dialog-error', '');
    find('dialog-fields', HTMLElement).replaceChildren(...fields.map(({label}, k) => make('label', label, inputs[k])));
    find('dialog-form', HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      this.#post(index, {...command, ...Object.fromEntries(inputs.map((input) => [input.name, input.valueAsNumber]))});
    };
    this.#dialog.showModal();
  }

  /**
   * @param {number} vehicle
   * @param {Command} command
   */
  async #post(vehicle, command) {
    this.#send.disabled = true;
    try {
      await postCommand(vehicle, command);
      this.#dialog.close();
    } catch (error) {
      setText('dialog-error', error instanceof Refusal ?
        sentence(error.message) : 'The station did not answer, so the command may or may not have been sent.');
    } finally {
      this.#send.disabled = false;
    }
  }
}

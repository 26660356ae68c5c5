/** @typedef {import('./types.js').Command} Command */
/** @typedef {import('./types.js').Picture} Picture */
/** @typedef {import('./types.js').State} State */

/** The station answered, and said no. */
export class Refusal extends Error {}

/**
 * @param {string} path
 * @param {number} timeoutMs
 * @param {object} [posted]
 */
async function ask(path, timeoutMs, posted) {
  // In the fragment, which a browser sends to no one.
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  const response = await fetch(`api/1/${path}`, {
    method: posted ? 'POST' : 'GET',
    body: posted && JSON.stringify(posted),
    headers: {
      ...(posted && {'Content-Type': 'application/json'}),
      ...(token && {Authorization: `Bearer ${token}`}),
    },
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

/**
 * @param {number} vehicle
 * @param {number} atS the time to show, if that vehicle is a recording
 * @returns {Promise<State>}
 */
export async function fetchState(vehicle, atS) {
  return (await ask(`state?vehicle=${vehicle}&at=${atS}`, 5000)).json();
}

/**
 * @param {number} vehicle
 * @param {string} table
 * @param {number} edition
 * @param {number} first
 */
export async function fetchRows(vehicle, table, edition, first) {
  const response = await ask(`vehicles/${vehicle}/tables/${table}?edition=${edition}&first=${first}`, 30000);
  const numbers = new Float64Array(await response.arrayBuffer());
  return {edition: numbers[0], first: numbers[1], values: numbers.subarray(2)};
}

/**
 * @param {number} vehicle
 * @param {number} atS
 * @returns {Promise<Picture>}
 */
export async function fetchPicture(vehicle, atS) {
  const bytes = new Uint8Array(await (await ask(`vehicles/${vehicle}/picture?at=${atS}`, 10000)).arrayBuffer());
  const lineEnd = bytes.indexOf(0x0a);
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, lineEnd)));
  return {...head, image: new Blob([bytes.subarray(lineEnd + 1)], {type: 'image/jpeg'})};
}

/**
 * @param {number} vehicle
 * @param {Command} command
 */
export async function postCommand(vehicle, command) {
  await ask(`vehicles/${vehicle}/commands`, 5000, command);
}

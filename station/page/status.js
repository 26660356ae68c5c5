// The top of the page: the vehicles' tabs, the banner and the numbers.
import {find, make, setText, showEach} from './dom.js';
import {fixed} from './format.js';
import {SIGMAS} from './plan_painter.js';

/** @typedef {import('./types.js').Shown} Shown */

/**
 * @param {Shown[]} fleet
 * @param {number} chosen
 * @param {(index: number) => void} choose
 */
export function showTabs(fleet, chosen, choose) {
  showEach(find('vehicles', HTMLElement), fleet, () => make('button', make('b'), make('span')), (tab, shown) => {
    setText(tab.children[0], shown.vehicle.name);
    setText(tab.children[1], shown.verdict.title);
    tab.title = shown.vehicle.place;
    tab.dataset.tone = shown.verdict.tone;
    tab.style.borderColor = shown.colour;
    tab.setAttribute('aria-pressed', String(shown.index === chosen));
    tab.onclick = () => choose(shown.index);
  });
}

/**
 * @param {import('./types.js').Verdict} verdict
 * @param {string[]} problems the station's own
 */
export function showBanner({tone, title, detail, isStale}, problems) {
  find('banner', HTMLElement).dataset.tone = tone;
  setText('banner-title', title);
  setText('banner-detail', detail);
  document.body.classList.toggle('stale', isStale);
  if (document.title !== `${title} · Reckon station`) document.title = `${title} · Reckon station`;
  showEach(find('problems', HTMLElement), problems, () => make('li'), setText);
}

/** @param {import('./types.js').Pose | null | undefined} pose */
export function showReadouts(pose) {
  const headingDeg = pose && (Math.round(pose.rpy_rad[2] * 180 / Math.PI) % 360 + 360) % 360;
  const readouts = [
    ['depth', 'Depth', fixed(pose?.position_m[2], 2, ' m')],
    ['altitude', 'Altitude', fixed(pose?.altitude_m, 1, ' m')],
    ['heading', pose?.heading_is_true === false ? 'Heading, relative' : 'Heading', fixed(headingDeg, 0, '°')],
    ['speed', 'Speed', fixed(pose?.speed_m_s, 2, ' m/s')],
    ['north', 'North', fixed(pose?.position_m[0], 1, ' m')],
    ['east', 'East', fixed(pose?.position_m[1], 1, ' m')],
    ['uncertainty', `Within, ${SIGMAS}σ`, fixed(pose && SIGMAS * Math.max(...pose.sigma_m), 1, ' m')],
    ['place', 'Latitude, longitude', pose?.geodetic?.map((degrees) => fixed(degrees, 6, '°')).join(', ') ?? '–'],
  ];
  const makeBox = () => make('div', make('dt'), make('dd'));
  showEach(find('readouts', HTMLElement), readouts, makeBox, (box, [key, label, value]) => {
    box.dataset.readout = key;
    box.classList.toggle('wide', key === 'place');
    setText(box.children[0], label);
    setText(box.children[1], value);
  });
}

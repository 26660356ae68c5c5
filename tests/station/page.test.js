// Drives the page in headless Chromium, against the service on emulated devices.
// With SCREENSHOTS=FOLDER it saves what it sees, at the sizes of a laptop and a tablet.
import assert from 'node:assert/strict';
import {createSocket} from 'node:dgram';
import {once} from 'node:events';
import {existsSync} from 'node:fs';
import test from 'node:test';
import {setTimeout as sleep} from 'node:timers/promises';

import puppeteer from 'puppeteer-core';

import {Programs, eventually, sourceFile} from './programs.js';
import {Tether} from './tether.js';

/** As in vehicle.yaml. */
const MARKUP_NAME = '<i>depth &amp; <hr>';
const LAPTOP = {width: 1366, height: 700}, TABLET = {width: 820, height: 1100};
const TRACK_RGB = [0x0b, 0x63, 0xc5], ALTITUDE_RGB = [0xa8, 0x5a, 0x00], FEATURE_RGB = [0x4d, 0xff, 0x88];

async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const {port} = socket.address();
  socket.close();
  return port;
}

function launchBrowser() {
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    pipe: true,
    defaultViewport: LAPTOP,
    args: [
      // Its sandbox cannot start as root, or in most containers. It opens only the test's own page.
      '--no-sandbox',
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      // Only WebGL needs the emulated GPU, which is slow.
      '--disable-gpu-compositing',
      '--disable-accelerated-2d-canvas',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

/** The page, as an operator reads and works it. */
class Operator {
  /** @param {import('puppeteer-core').Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {string} selector */
  async read(selector) {
    // A page that is reloading has nothing to read yet.
    return this.page.evaluate((s) => document.querySelector(s)?.textContent ?? '', selector).catch(() => '');
  }

  /**
   * @param {string} selector
   * @param {RegExp} pattern
   */
  async sees(selector, pattern) {
    await eventually(`${selector} shows ${pattern}`, async () => pattern.test(await this.read(selector)))
      .catch(async (error) => assert.fail(`${error.message}; it shows "${await this.read(selector)}"`));
  }

  /** @param {string} name */
  async number(name) {
    return parseFloat((await this.read(`[data-readout=${name}] dd`)).replace('−', '-'));
  }

  /**
   * @param {string} selector of a canvas
   * @param {number[]} rgb
   * @param {number} least
   */
  seesPixels(selector, rgb, least) {
    const count = () => this.page.evaluate((s, wanted) => {
      const canvas = /** @type {HTMLCanvasElement | null} */ (document.querySelector(s));
      const copy = canvas && new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      if (!copy) return 0;
      copy.drawImage(canvas, 0, 0);
      const {data} = copy.getImageData(0, 0, canvas.width, canvas.height);
      let found = 0;
      for (let at = 0; at < data.length; at += 4) {
        if (data[at + 3] > 128 && wanted.every((part, k) => Math.abs(data[at + k] - part) < 25)) ++found;
      }
      return found;
    }, selector, rgb);
    return eventually(`${selector} is drawn in ${rgb}`, async () => await count() >= least || sleep(400));
  }

  /**
   * @param {string} button
   * @param {Record<string, string>} [fields]
   */
  async command(button, fields = {}) {
    // A locator tries again if the row is drawn anew just then.
    await this.page.locator(button).click();
    for (const [name, value] of Object.entries(fields)) await this.page.type(`dialog [name=${name}]`, value);
    await this.page.click('#dialog-send');
    await eventually('the dialog closes', async () => !await this.has('dialog[open]'));
  }

  /** @param {string} selector */
  has(selector) {
    return this.page.evaluate((s) => document.querySelector(s) !== null, selector);
  }

  /** @param {number} tab from 1 */
  choose(tab) {
    return this.page.click(`nav button:nth-child(${tab})`);
  }

  /** @param {string} name */
  async photograph(name) {
    if (!process.env.SCREENSHOTS) return;
    for (const [device, size] of Object.entries({tablet: TABLET, laptop: LAPTOP})) {
      await this.page.setViewport(size);
      await sleep(1000);
      await this.page.screenshot({path: `${process.env.SCREENSHOTS}/${name}-${device}.png`});
    }
  }
}

test('the station’s page', async (t) => {
  const programs = new Programs();
  t.after(() => programs.end());
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const [page] = await browser.pages();
  const operator = new Operator(page);
  /** @type {string[]} */
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && complaints.push(message.text()));
  // A WebGL canvas forgets its picture once it is shown, and the test wants to read it.
  await page.evaluateOnNewDocument(() => {
    const {getContext} = HTMLCanvasElement.prototype;
    Object.assign(HTMLCanvasElement.prototype, {
      /** @type {(this: HTMLCanvasElement, kind: string, options?: object) => unknown} */
      getContext(kind, options) {
        return getContext.call(this, kind, {...options, preserveDrawingBuffer: true});
      },
    });
  });

  await programs.succeed('simulate', sourceFile('scenario.yaml'), '-o', 'dive');
  await programs.succeed('keys', 'keys');
  const modem = `udp://127.0.0.1:${await freeUdpPort()}`;
  // The one vehicle twice: by its tether alone, and with its modem too.
  const surface = `ipc://${programs.file('surface')}`;
  const station = await programs.station(surface, `${surface},name=Heard,acoustic=7`, '--key', 'keys/station.key',
    '--acoustic', modem, '--stale-after', '2', '--token');
  await page.goto(station.url.href);

  await t.test('says so before any vehicle has answered', async () => {
    await operator.sees('#banner', /No data.*Nothing has come from/s);
    assert.ok(await operator.has('#zero_depth:disabled'));
  });

  const tether = new Tether(programs.file('surface'), programs.file('vehicle'));
  t.after(() => tether.close());
  const emulator = programs.start('emulate', sourceFile('vehicle.yaml'), 'dive', '--rewire', programs.file('wires'));
  await eventually('the emulator starts', () => emulator.requireRunning() && existsSync(programs.file('wires/links')));
  const service = programs.start('run', sourceFile('vehicle.yaml'), '--set', '@wires/links', ...[
    `service.publish=ipc://${programs.file('topics')}`,
    `record.folder=${programs.file('recordings')}`,
    `telemetry.listen=ipc://${programs.file('vehicle')}`,
    `telemetry.key=${programs.file('keys/vehicle.key')}`,
    'telemetry.name=<u>Eel',
    `acoustic.link=${modem.replace('udp', 'udpout')}`,
    'acoustic.id=7',
    'acoustic.period_s=1',
  ].flatMap((assignment) => ['--set', assignment]));

  await t.test('draws a live dive', async () => {
    await eventually('the vehicle is live', async () =>
      service.requireRunning() && await operator.read('#banner-title') === 'Live');
    await operator.sees('#health', /dvl0In use/);
    await operator.sees('[data-readout=altitude] dd', /^[12]\.\d m$/);
    await operator.sees('[data-readout=place] dd', /^43\.[45]\d+°, 7\.[01]\d+°$/);
    await operator.sees('#camera-note', /cam0, \d+ tracked features/);
    await operator.sees('#scene-note', /\d+ points/);
    await operator.seesPixels('#camera', FEATURE_RGB, 300);
    await operator.seesPixels('#plan', TRACK_RGB, 200);
    await operator.seesPixels('#scene', TRACK_RGB, 40);
    await operator.seesPixels('#profile canvas', TRACK_RGB, 300);
    await operator.seesPixels('#profile canvas', ALTITUDE_RGB, 300);
    await operator.photograph('live');
  });

  await t.test('switches a sensor whose name holds markup, which stays text', async () => {
    const row = '#health li:nth-child(4)';
    assert.equal(await operator.read(`${row} b`), MARKUP_NAME);
    assert.equal(await operator.read('nav b'), '<u>Eel');
    await operator.command(`${row} button`);
    await operator.sees(row, /Switched off by a command/);
    await operator.sees('#command-log li', /Applied/);
    assert.equal(await operator.read('#command-log b'), `Switch off ${MARKUP_NAME}`);
    assert.equal(await operator.read('#dialog-title'), `<u>Eel: Switch off ${MARKUP_NAME}`);
    assert.ok(!await operator.has('i, hr, u'));
    await operator.command(`${row} button`);
  });

  await t.test('moves the vehicle by a command', async () => {
    await operator.command('#health li:nth-child(5) button');
    assert.ok(await operator.number('east') > -10);
    await operator.command('#set_position', {north_m: '5', east_m: '-60'});
    await operator.sees('#command-log li', /Set position 5.0 N, −60.0 EApplied/);
    await eventually('the pose jumps', async () => await operator.number('east') < -35);
    // More than the vehicle's own mark has: the track has followed it.
    await operator.seesPixels('#plan', TRACK_RGB, 450);
  });

  await t.test('shows a cut link as stale, and the acoustic status where there is one', async () => {
    tether.cut();
    await operator.sees('#banner', /Stale.*The last position is \d+ s old. The tether is silent/s);
    assert.ok(await operator.has('body.stale #banner[data-tone=bad]'));
    assert.match(await page.title(), /^Stale/);
    const eastM = await operator.number('east');
    await operator.photograph('stale');
    await operator.choose(2);
    await operator.sees('#banner-title', /Acoustic only/);
    await operator.sees('#health-note', /acoustic status/);
    assert.ok(!await operator.has('body.stale'));
    assert.ok(Math.abs(await operator.number('east') - eastM) < 20);
    await operator.photograph('acoustic');
    await operator.choose(1);
    tether.mend();
    await operator.sees('#banner-title', /Live/);
  });

  await t.test('gives a fix, and stops the recording', async () => {
    await operator.command('#give_fix', {latitude_deg: '43.501', longitude_deg: '7.099'});
    await operator.sees('[data-readout=place] dd', /^43\.50(09|10)\d+°, 7\.09(89|90)\d+°$/);
    await operator.command('#recording');
    await operator.sees('#health', /RecorderStopped by a command/);
    await operator.sees('#recording', /Start recording/);
  });

  await t.test('shows all as stale when the station has gone', async () => {
    assert.equal(await station.stop(), 0);
    await operator.sees('#banner', /Stale.*The station has not answered/s);
    assert.ok(await operator.has('body.stale nav button:nth-child(2)[data-tone=bad]'));
    assert.ok(await operator.has('#set_position:disabled'));
  });

  await t.test('opens the recording, and its replay', async () => {
    await service.stop();
    await emulator.stop();
    await programs.succeed('replay', 'recordings', '-o', 'result');
    await page.goto((await programs.station('recordings', 'result')).url.href);
    await operator.sees('#banner-title', /Recording/);
    await operator.sees('#health', /fix0Switched off/);
    await operator.sees('#camera-note', /cam0/);
    assert.ok(await operator.number('east') < -35);
    assert.ok(await operator.number('uncertainty') > 1);
    assert.ok(await operator.number('altitude') > 1);
    await operator.seesPixels('#scene', TRACK_RGB, 40);
    await operator.photograph('recording');
    await page.focus('#time');
    await page.keyboard.press('Home');
    await eventually('it goes back in time', async () => Math.abs(await operator.number('east')) < 10);
    await page.click('#play');
    await operator.sees('#clock', /^0:(?!00)/);
    await operator.choose(2);
    await operator.sees('#scene-note', /\d+ points/);
    await eventually('the replay ends where the dive did', async () => await operator.number('east') < -35);
  });

  assert.deepEqual(complaints, []);
});

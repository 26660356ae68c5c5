// What the station's server answers and refuses, and how the command treats bad input.
import assert from 'node:assert/strict';
import {mkdirSync, writeFileSync} from 'node:fs';
import {request} from 'node:http';
import {connect} from 'node:net';
import {text} from 'node:stream/consumers';
import test from 'node:test';

import {Programs} from './programs.js';

/**
 * @param {URL} station
 * @param {string} path
 * @param {Record<string, string>} [headers]
 * @param {string} [body] makes it a POST
 */
async function ask({port}, path, headers = {}, body = undefined) {
  /** @type {import('node:http').IncomingMessage} */
  const response = await new Promise((resolve, reject) => {
    const method = body === undefined ? 'GET' : 'POST';
    request({host: '127.0.0.1', port, path, method, headers}, resolve).on('error', reject).end(body);
  });
  return {status: response.statusCode, headers: response.headers, text: await text(response)};
}

const STATE = '/api/1/state', COMMANDS = '/api/1/vehicles/0/commands';
const JSON_TYPE = {'Content-Type': 'application/json'};
const ZERO_DEPTH = '{"kind": "zero_depth"}';

test('the station’s server', async (t) => {
  const programs = new Programs();
  t.after(() => programs.end());
  const absent = `ipc://${programs.file('absent')}`;
  const {url} = await programs.station(absent, '--allow-host', 'topside.test');
  const commandCount = async () => JSON.parse((await ask(url, STATE)).text).vehicles[0].commands.length;

  await t.test('serves the page under a policy that allows nothing from elsewhere, or inline', async () => {
    const {status, headers, text: page} = await ask(url, '/');
    assert.equal(status, 200);
    assert.match(page, /<title>Reckon station/);
    const policy = String(headers['content-security-policy']);
    assert.match(policy, /^default-src 'none';.*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*|:/);
    assert.equal((await ask(url, '/nothing.js')).status, 404);
    assert.equal((await ask(url, '/api/1/vehicles/1/picture')).status, 404);
  });

  await t.test('answers only to its own names', async () => {
    for (const Host of [url.host, `localhost:${url.port}`, 'LOCALHOST', 'topside.test:8000']) {
      assert.equal((await ask(url, STATE, {Host})).status, 200, Host);
    }
    for (const Host of ['other.test', '127.0.0.1.other.test', 'localhost.other.test', 'localhost:1@other.test']) {
      for (const path of ['/', STATE]) assert.equal((await ask(url, path, {Host})).status, 403, Host);
    }
  });

  await t.test('takes commands from its own page, and from no other', async () => {
    for (const Origin of ['http://other.test', 'null', 'http://127.0.0.1:1', `${url.origin}.other.test`]) {
      assert.equal((await ask(url, COMMANDS, {...JSON_TYPE, Origin}, ZERO_DEPTH)).status, 403, Origin);
      assert.equal((await ask(url, STATE, {Origin})).status, 403, Origin);
    }
    assert.equal((await ask(url, STATE, {'Sec-Fetch-Site': 'cross-site'})).status, 403);
    assert.equal((await ask(url, COMMANDS, {'Content-Type': 'text/plain'}, ZERO_DEPTH)).status, 415);
    assert.equal(await commandCount(), 0);
    assert.equal((await ask(url, COMMANDS, {...JSON_TYPE, Origin: url.origin}, ZERO_DEPTH)).status, 202);
    assert.equal(await commandCount(), 1);
  });

  await t.test('closes a connection after one request, so that a refused body is never read as another', async () => {
    const socket = connect(Number(url.port), '127.0.0.1');
    socket.write(`GET ${STATE} HTTP/1.1\r\nHost: localhost\r\nConnection: keep-alive\r\n\r\n`);
    assert.match(await text(socket), /^HTTP\/1.1 200.*Connection: close/s);
  });

  await t.test('says what is wrong with a command', async () => {
    for (const [body, cause] of [
      ['{', 'JSON object'],
      ['{"kind": "zero_dept"}', 'zero_depth'],
      ['{"kind": "sensor_off"}', 'sensor must be text'],
      ['{"kind": "give_fix", "latitude_deg": 91, "longitude_deg": 0, "sigma_m": 1}', 'latitude_deg must be'],
      ['{"kind": "set_position", "north_m": 1, "east_m": 2, "sigma_m": 0}', 'sigma_m must be'],
    ]) {
      const answer = await ask(url, COMMANDS, JSON_TYPE, body);
      assert.equal(answer.status, 400);
      assert.ok(answer.text.includes(cause), answer.text);
    }
    assert.equal((await ask(url, COMMANDS, JSON_TYPE, ZERO_DEPTH.padEnd(5000))).status, 413);
  });

  await t.test('with a token, gives data and takes commands only with that', async () => {
    const guarded = (await programs.station(absent, '--token')).url;
    const token = guarded.hash.replace('#token=', '');
    assert.match(token, /^[0-9a-f]{32}$/);
    assert.equal((await ask(guarded, '/')).status, 200);
    assert.equal((await ask(guarded, STATE)).status, 403);
    assert.equal((await ask(guarded, COMMANDS, JSON_TYPE, ZERO_DEPTH)).status, 403);
    assert.equal((await ask(guarded, STATE, {Authorization: `Bearer ${'0'.repeat(32)}`})).status, 403);
    assert.equal((await ask(guarded, STATE, {Authorization: `Bearer ${token}`})).status, 200);
  });

  await t.test('ends on bad input, with its cause', async () => {
    mkdirSync(programs.file('empty'));
    mkdirSync(programs.file('result'));
    writeFileSync(programs.file('result/state.csv'), 'timestamp_ns,valid\n1,yes\n');
    writeFileSync(programs.file('bad.mcap'), 'This is some other file.');
    /** @type {[string[], RegExp][]} */
    const cases = [
      [[], /nothing to show/],
      [['missing'], /missing: No such file/],
      [['empty'], /empty: it holds no poses.*reckon replay/],
      [['result'], /state.csv:2: valid is not a number/],
      [['bad.mcap'], /bad.mcap/],
      [[`${absent},nmae=A`], /unknown option 'nmae'/],
      [[`${absent},acoustic=1`, `${absent},acoustic=1`], /same acoustic id/],
      [[absent, '--key', 'missing.key'], /missing.key/],
      [['--acoustic', 'udp://nowhere'], /--acoustic.*expected udp:/],
    ];
    for (const [args, cause] of cases) {
      const {status, printed} = programs.start('station', ...args, '--listen', '127.0.0.1:0');
      assert.equal(await status, 2, printed.err);
      assert.match(printed.err, cause);
    }
    const second = programs.start('station', absent, '--listen', url.host);
    assert.equal(await second.status, 1);
    assert.match(second.printed.err, /cannot listen on .*in use/);
  });
});

// Runs the program beside a test, in a folder of the test's own.
import {spawn} from 'node:child_process';
import {mkdtempSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';
import {fileURLToPath} from 'node:url';

/** @param {string} name */
export const sourceFile = (name) => fileURLToPath(new URL(name, import.meta.url));
const reckon = process.env.RECKON ?? sourceFile('../../build/release/reckon');

/**
 * Polls for up to a minute, until the probe gives something.
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} probe
 */
export async function eventually(what, probe) {
  for (const endMs = Date.now() + 60000; Date.now() < endMs; await sleep(100)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`never happened: ${what}`);
}

export class Programs {
  folder = mkdtempSync(join(tmpdir(), 'reckon-'));
  /** @type {(() => Promise<unknown>)[]} */
  #stops = [];

  /** @param {string} name */
  file(name) {
    return join(this.folder, name);
  }

  /** @param {string[]} args */
  start(...args) {
    const child = spawn(reckon, args, {cwd: this.folder});
    const printed = {out: '', err: ''};
    child.stdout.on('data', (text) => (printed.out += text));
    child.stderr.on('data', (text) => (printed.err += text));
    /** @type {Promise<number | null>} */
    const status = new Promise((resolve) => child.on('close', resolve));
    const stop = () => {
      child.kill();
      return status;
    };
    this.#stops.push(stop);
    const requireRunning = () => {
      if (child.exitCode !== null) throw new Error(`reckon ${args[0]} has ended: ${printed.err}`);
      return true;
    };
    return {printed, status, stop, requireRunning};
  }

  /** @param {string[]} args */
  async succeed(...args) {
    const {status, printed} = this.start(...args);
    if (await status !== 0) throw new Error(`reckon ${args[0]} failed: ${printed.err}`);
  }

  /**
   * On a free port of loopback, unless `args` name one.
   * @param {string[]} args
   */
  async station(...args) {
    const program = this.start('station', ...args, ...(args.includes('--listen') ? [] : ['--listen', '127.0.0.1:0']));
    const [address] = await eventually('the station prints its address', () =>
      program.requireRunning() ? program.printed.out.match(/http:\S+(?=\n)/) : null);
    return {...program, url: new URL(address)};
  }

  async end() {
    await Promise.all(this.#stops.map((stop) => stop()));
    rmSync(this.folder, {recursive: true, force: true});
  }
}

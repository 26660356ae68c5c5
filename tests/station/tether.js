import {connect, createServer} from 'node:net';

/** Joins two local sockets. While it is cut no byte crosses, and neither end is told, as with a cable. */
export class Tether {
  /** @type {Set<import('node:net').Socket>} */
  #sockets = new Set();
  #isCut = false;
  #server;

  /**
   * @param {string} surface the path that it listens on
   * @param {string} vehicle the path that it connects to
   */
  constructor(surface, vehicle) {
    this.#server = createServer((top) => {
      const bottom = connect(vehicle);
      for (const [from, to] of [[top, bottom], [bottom, top]]) {
        this.#sockets.add(from);
        from.on('data', (bytes) => this.#isCut || to.write(bytes));
        from.on('error', () => to.destroy());
        from.on('close', () => this.#isCut || to.destroy());
      }
    }).listen(surface);
  }

  cut() {
    this.#isCut = true;
  }

  /** Connections that have lost bytes are reset. */
  mend() {
    this.#isCut = false;
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }

  close() {
    this.#server.close();
    this.mend();
  }
}

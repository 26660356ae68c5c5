// Usage: node decode_mavlink.js FILE
// Decodes a file of MAVLink frames with node-mavlink, and prints a line for each: its name, its sender, and each
// field as NAME=VALUE. Fails unless every byte belongs to a known frame with a right checksum.
import assert from "node:assert/strict";
import { createReadStream, statSync } from "node:fs";

import mavlink from "node-mavlink";

/** @type {import("node-mavlink").MavLinkPacketRegistry} */
const registry = { ...mavlink.minimal.REGISTRY, ...mavlink.common.REGISTRY, ...mavlink.ardupilotmega.REGISTRY };
const file = process.argv[2];

let bytes = 0;
for await (const item of mavlink.createMavLinkStream(createReadStream(file))) {
  /** @type {import("node-mavlink").MavLinkPacket} */
  const { header, protocol, payload, buffer } = item;
  const type = registry[header.msgid];
  const values = new Map(Object.entries(protocol.data(payload, type)));
  const fields = type.FIELDS.map(({ source, name }) => `${source}=${values.get(name)}`);
  console.log(type.MSG_NAME, `${header.sysid}/${header.compid}`, `#${header.seq}`, ...fields);
  bytes += buffer.length;
}
assert.equal(bytes, statSync(file).size, "some bytes were not decoded");

// Usage: node check.js FILE.mcap
// Reads the file with @mcap/core, once from front to back and once through its index, with every checksum
// validated. The two must agree with each other and with the statistics. Prints what it found as JSON.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import crc from "@foxglove/crc";
import mcap from "@mcap/core";
import { decompress } from "fzstd";

const { crc32 } = crc;
const { McapIndexedReader, McapStreamReader } = mcap;

/** @typedef {import("@mcap/core").McapIndexedReader} Index */
/** @typedef {import("@mcap/core").McapTypes.TypedMcapRecord} McapRecord */
/** @typedef {import("@mcap/core").McapTypes.Message} Message */

const DATA_END_BYTES = 13;

/** @type {import("@mcap/core").McapTypes.DecompressHandlers} */
const decompressHandlers = { zstd: (data, size) => decompress(data, new Uint8Array(Number(size))) };

/** @param {Message} message */
function fingerprint({ channelId, sequence, logTime, publishTime, data }) {
  return [channelId, sequence, logTime, publishTime, crc32(data)].join(" ");
}

/**
 * @template Item
 * @param {AsyncIterable<Item>} items
 */
async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** @param {Uint8Array} file */
function readStream(file) {
  const reader = new McapStreamReader({ decompressHandlers, validateCrcs: true, includeChunks: true });
  reader.append(file);
  /** @type {McapRecord[]} */
  const records = [];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) records.push(record);
  assert(reader.done(), "the file has no footer");
  return records;
}

/**
 * The library takes a checksum of 0 as none, and leaves that of the data to its caller.
 * @param {Uint8Array} file
 * @param {McapRecord[]} records
 * @param {Index} index
 */
function checkChecksums(file, records, index) {
  assert.notEqual(index.footer.summaryCrc, 0);
  assert(records.every((record) => record.type !== "Chunk" || record.uncompressedCrc !== 0));
  const data = file.subarray(0, Number(index.footer.summaryStart) - DATA_END_BYTES);
  const stored = records.flatMap((record) => (record.type === "DataEnd" ? [record.dataSectionCrc] : []));
  assert.deepEqual(stored, [crc32(data)], "the checksum of the data is wrong");
}

/**
 * @param {Index} index
 * @param {Message[]} streamed
 * @returns {Promise<Record<string, {schema: string, messages: number}>>}
 */
async function checkChannels(index, streamed) {
  const topics = [];
  for (const { id, topic, schemaId, messageEncoding } of index.channelsById.values()) {
    const schema = index.schemasById.get(schemaId);
    assert(schema, `${topic} has no schema`);
    assert.deepEqual([messageEncoding, schema.encoding], ["flatbuffer", "flatbuffer"]);
    assert.equal(Buffer.from(schema.data.subarray(4, 8)).toString(), "BFBS");
    assert(Buffer.from(schema.data).includes(schema.name), `the schema of ${topic} lacks its root type`);

    const expected = streamed.filter((message) => message.channelId === id);
    const found = await collect(index.readMessages({ topics: [topic], validateCrcs: true }));
    assert.deepEqual(found.map(fingerprint).sort(), expected.map(fingerprint).sort(), topic);
    assert.equal(index.statistics?.channelMessageCounts.get(id), BigInt(expected.length));
    topics.push([topic, { schema: schema.name, messages: expected.length }]);
  }
  return Object.fromEntries(topics);
}

/**
 * @param {Index} index
 * @param {Message[]} streamed
 */
async function checkSeeking(index, streamed) {
  const times = streamed.map((message) => message.logTime).sort((a, b) => Number(a - b));
  assert.equal(index.statistics?.messageStartTime, times.at(0) ?? 0n);
  assert.equal(index.statistics?.messageEndTime, times.at(-1) ?? 0n);
  const startTime = times.at(times.length / 2) ?? 0n;
  const later = await collect(index.readMessages({ startTime }));
  assert.equal(later.length, times.filter((time) => time >= startTime).length);
}

const file = new Uint8Array(readFileSync(process.argv[2]));
const records = readStream(file);
const streamed = records.flatMap((record) => (record.type === "Message" ? [record] : []));
const index = await McapIndexedReader.Initialize({
  decompressHandlers,
  readable: {
    size: async () => BigInt(file.length),
    read: async (offset, size) => file.slice(Number(offset), Number(offset + size)),
  },
});
checkChecksums(file, records, index);
await checkSeeking(index, streamed);
const attachments = await collect(index.readAttachments());
const metadata = await collect(index.readMetadata());
assert.equal(index.statistics?.messageCount, BigInt(streamed.length));
assert.equal(index.statistics?.chunkCount, index.chunkIndexes.length);
assert.equal(index.statistics?.attachmentCount, attachments.length);
assert.equal(index.statistics?.metadataCount, metadata.length);

console.log(
  JSON.stringify({
    library: index.header.library,
    chunks: index.chunkIndexes.length,
    topics: await checkChannels(index, streamed),
    attachments: Object.fromEntries(attachments.map(({ name, data }) => [name, Buffer.from(data).toString()])),
    metadata: Object.fromEntries(metadata.map((record) => [record.name, Object.fromEntries(record.metadata)])),
  }),
);

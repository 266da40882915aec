// A Produce request of versions 3 to 7, written into one buffer. kafkajs allocates several for each message, copies it
// seven times, and sums its bytes one by one, which took a sixth of the filter's time.
// The layout is that of https://kafka.apache.org/documentation/#recordbatch.
import { createRequire } from "node:module";

/** Consecutive messages of one key. kafkajs takes them for one, and so chooses their partition only once. */
export interface MessageRun {
  readonly key: string;
  readonly value: readonly Uint8Array[];
}

export interface ProduceRequest {
  readonly acks: number;
  readonly timeout: number;
  readonly topicData: readonly {
    readonly topic: string;
    readonly partitions: readonly { readonly partition: number; readonly messages: readonly MessageRun[] }[];
  }[];
}

/** It has no types for this entry. */
const crc32c: { buf(bytes: Uint8Array): number } = createRequire(import.meta.url)("crc-32/crc32c.js");

/** For no transaction, and no producer's id. */
const NONE = -1;
const MAGIC = 2;
/** Upper bounds on all but the texts. */
const OVERHEAD_BYTES = { request: 12, topic: 6, partition: 69, record: 23 };

class RequestWriter {
  readonly buffer: Buffer;
  at = 0;

  constructor(capacity: number) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  int8(value: number): void {
    this.at = this.buffer.writeInt8(value, this.at);
  }

  int16(value: number): void {
    this.at = this.buffer.writeInt16BE(value, this.at);
  }

  int32(value: number): void {
    this.at = this.buffer.writeInt32BE(value, this.at);
  }

  int64(value: number): void {
    this.at = this.buffer.writeBigInt64BE(BigInt(value), this.at);
  }

  /** Not negative, so its zigzag form is twice it. */
  varint(value: number): void {
    let rest = 2 * value;
    for (; rest >= 0x80; rest >>>= 7) this.buffer[this.at++] = rest | 0x80;
    this.buffer[this.at++] = rest;
  }

  text(value: string): void {
    this.at += this.buffer.write(value, this.at);
  }

  bytes(value: Uint8Array): void {
    this.buffer.set(value, this.at);
    this.at += value.length;
  }

  /** Writes what `write` does, after 32 bits that `summary` makes of it. */
  summed(summary: (bytes: Buffer) => number, write: () => void): void {
    const summaryAt = this.at;
    this.int32(0);
    const start = this.at;
    write();
    this.buffer.writeInt32BE(summary(this.buffer.subarray(start, this.at)), summaryAt);
  }
}

const sizeOf = (bytes: Buffer) => bytes.length;
const checksumOf = (bytes: Buffer) => crc32c.buf(bytes);
const varintBytes = (value: number) => Math.ceil((32 - Math.clz32(2 * value + 1)) / 7);

function mostBytes({ topicData }: ProduceRequest): number {
  let bytes = OVERHEAD_BYTES.request;
  for (const { topic, partitions } of topicData) {
    bytes += OVERHEAD_BYTES.topic + Buffer.byteLength(topic) + OVERHEAD_BYTES.partition * partitions.length;
    for (const { key, value } of partitions.flatMap(({ messages }) => messages)) {
      bytes += value.length * (OVERHEAD_BYTES.record + Buffer.byteLength(key));
      for (const { length } of value) bytes += length;
    }
  }
  return bytes;
}

/** Every message gets the time `now`. The request follows `room` bytes that are left for its header. */
export function encodeProduceRequest(request: ProduceRequest, now: number, room = 0): Buffer {
  const writer = new RequestWriter(room + mostBytes(request));
  writer.at = room;
  writer.int16(NONE);
  writer.int16(request.acks);
  writer.int32(request.timeout);
  writer.int32(request.topicData.length);
  for (const { topic, partitions } of request.topicData) {
    writer.int16(Buffer.byteLength(topic));
    writer.text(topic);
    writer.int32(partitions.length);
    for (const { partition, messages } of partitions) {
      writer.int32(partition);
      writer.summed(sizeOf, () => writeBatch(writer, messages, now));
    }
  }
  return writer.buffer.subarray(0, writer.at);
}

function writeBatch(writer: RequestWriter, runs: readonly MessageRun[], now: number): void {
  writer.int64(0); // The first offset
  writer.summed(sizeOf, () => {
    writer.int32(0); // The leader's epoch
    writer.int8(MAGIC);
    writer.summed(checksumOf, () => writeCheckedPart(writer, runs, now));
  });
}

function writeCheckedPart(writer: RequestWriter, runs: readonly MessageRun[], now: number): void {
  const count = runs.reduce((sum, run) => sum + run.value.length, 0);
  writer.int16(0); // The attributes
  writer.int32(count - 1);
  writer.int64(now); // The first time, and then the latest
  writer.int64(now);
  writer.int64(NONE); // The producer's id, its epoch, and the first sequence number
  writer.int16(0);
  writer.int32(0);
  writer.int32(count);

  let index = 0;
  for (const run of runs) {
    const key = Buffer.from(run.key);
    for (const value of run.value) writeRecord(writer, key, value, index++);
  }
}

function writeRecord(writer: RequestWriter, key: Uint8Array, value: Uint8Array, index: number): void {
  const keyBytes = key.length;
  const valueBytes = value.length;
  // The attributes, the time after the batch's first and the count of headers are one zero byte each.
  writer.varint(3 + varintBytes(index) + varintBytes(keyBytes) + keyBytes + varintBytes(valueBytes) + valueBytes);
  writer.varint(0);
  writer.varint(0);
  writer.varint(index);
  writer.varint(keyBytes);
  writer.bytes(key);
  writer.varint(valueBytes);
  writer.bytes(value);
  writer.varint(0);
}

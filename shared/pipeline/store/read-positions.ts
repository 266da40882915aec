// How far each group has read each partition, and when. These tie a store to the one bus that it was filled from.

import type { Topic } from "../../messages/topics.ts";
import { zip } from "../../util/collections.ts";
import { type Ports, type Store, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import { OutboxWriter, readHead } from "./outbox-writer.ts";
import { Table } from "./table.ts";

export interface Reader {
  readonly group: string;
  readonly topic: Topic;
  readonly partition: number;
}

export interface ReadPosition extends Reader {
  /** The offset of the next message. */
  readonly next: number;
  /** No message before `next` was sent later than this, in milliseconds since 1970. The first release kept none. */
  readonly readAt: number | undefined;
}

const PREFIX = "position/";
const writerOf = (reader: Reader) => `${PREFIX}${reader.group}/${topicPartitionOf(reader)}`;

/** In the SYSTEM scope, by the name of the position's writer. */
const readTimes = new Table<number>("read-times");

export function readerOf(group: string, topicPartition: string): Reader {
  const [topic, partition] = topicPartition.split("/");
  return { group, topic: topic as Topic, partition: Number(partition) };
}

export const nextOffset = async (store: Store, reader: Reader): Promise<number> =>
  (await readHead<number>(store, SYSTEM, writerOf(reader))) ?? 0;

export const readTime = (store: Store, reader: Reader) => readTimes.get(store, SYSTEM, writerOf(reader));

/** Those of some groups, for each partition that they have read from. */
export async function storedPositions(store: Store, groups: readonly string[]): Promise<ReadPosition[]> {
  const { writers } = await store.contents(SYSTEM);
  const readers = groups.flatMap((group) => {
    const prefix = `${PREFIX}${group}/`;
    return writers.filter((name) => name.startsWith(prefix)).map((name) => readerOf(group, name.slice(prefix.length)));
  });
  // The offsets are read first, so that no time is older than its offset.
  const offsets = await Promise.all(readers.map((reader) => nextOffset(store, reader)));
  const times = await readTimes.getMany(store, SYSTEM, readers.map(writerOf));
  return zip(readers, offsets).map(([reader, next], i) => ({ ...reader, next, readAt: times[i] }));
}

export async function setPosition(ports: Ports, { next, readAt, ...reader }: ReadPosition): Promise<void> {
  const writer = writerOf(reader);
  const write = readAt === undefined ? readTimes.remove(writer) : readTimes.put(writer, readAt);
  await new OutboxWriter<number>(ports, writer).update(SYSTEM, () => ({ state: next, writes: [write] }));
}

/** Neither the offset nor the time goes back. */
export async function advancePosition(ports: Ports, { next, readAt, ...reader }: ReadPosition): Promise<void> {
  const writer = writerOf(reader);
  await new OutboxWriter<number>(ports, writer).update(SYSTEM, async (stored = 0) => {
    if (readAt === undefined) return stored >= next ? undefined : { state: next };
    const timeBefore = await readTime(ports.store, reader);
    if (stored > next || (stored === next && timeBefore !== undefined)) return undefined;
    return { state: next, writes: [readTimes.put(writer, Math.max(readAt, timeBefore ?? readAt))] };
  });
}

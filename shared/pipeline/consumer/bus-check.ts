// Whether the bus is still the one that the store was filled from. A replaced cluster, a recreated topic and a
// truncated log all show in the same way: a partition ends before what was read, or has newer messages in its place.

import { TOPICS, type Topic } from "../../messages/topics.ts";
import { InputError } from "../../util/errors.ts";
import { counted } from "../../util/format.ts";
import { type Bus, type Ports, topicPartitionOf } from "../ports/ports.ts";
import { type ReadPosition, readerOf, storedPositions } from "../store/read-positions.ts";
import { CONSUMERS } from "./lag.ts";

/** No service reads these topics, but a restore does. Their ends are kept as the positions of a group of this name. */
export const ARCHIVE = "archive";
const consumed: readonly Topic[] = Object.values(CONSUMERS).flat();
export const READERS: Readonly<Record<string, readonly Topic[]>> = {
  ...CONSUMERS,
  [ARCHIVE]: TOPICS.filter((topic) => !consumed.includes(topic)),
};

/** The store has no other way to learn of what is on these. */
export const INPUT_TOPICS: readonly Topic[] = ["curves", "actions"];

/** A transaction's marker has the broker's time, which may be ahead of ours. */
const CLOCK_TOLERANCE_MS = 5000;

const CURE = "Stop the services, and run `tenorline restore --to-topics`.";

export function replacedError(topicPartition: string): InputError {
  return new InputError(
    `Kafka no longer has the messages that the store has read from ${topicPartition}: the cluster was replaced, the ` +
      `topic made anew, or its log cut. If --kafka is right, the store is whole. ${CURE}`,
  );
}

export function expiredError(topicPartition: string, count: number): InputError {
  return new InputError(
    `Kafka removed ${counted(count, "message")} of ${topicPartition} unread. Set retention.ms=-1 on the topics. ` +
      `${CURE} Then send those days again.`,
  );
}

/** With a position of 0 for each partition of the input that a group has yet to read from. */
export async function positionsOf({ bus, store }: Ports, groups: readonly string[]) {
  const stored = await storedPositions(store, groups);
  const topics = [...new Set(groups.flatMap((group) => READERS[group] ?? []))];
  const inputs = topics.filter((topic) => INPUT_TOPICS.includes(topic));
  // After the positions, which must not be newer than the ends.
  const [ends, starts] = await Promise.all([bus.ends(topics), bus.starts(inputs)]);

  const known = new Set(stored.map((position) => `${position.group}/${topicPartitionOf(position)}`));
  const unread = groups
    .flatMap((group) => Object.keys(starts).map((topicPartition) => readerOf(group, topicPartition)))
    .filter((reader) => READERS[reader.group]?.includes(reader.topic))
    .filter((reader) => !known.has(`${reader.group}/${topicPartitionOf(reader)}`));
  const positions: ReadPosition[] = [...stored, ...unread.map((reader) => ({ ...reader, next: 0, readAt: undefined }))];
  return positions.map((position) => {
    const topicPartition = topicPartitionOf(position);
    return { ...position, start: starts[topicPartition] ?? 0, end: ends[topicPartition] ?? 0 };
  });
}

export type CheckedPosition = Awaited<ReturnType<typeof positionsOf>>[number];

/** The first offset whose message the store has not had. It is before `next` if the log has been replaced. */
export async function firstUnread(bus: Bus, position: CheckedPosition, toleranceMs = 0): Promise<number> {
  const { topic, partition, next, end, readAt } = position;
  if (next === 0 || end === 0) return 0;
  if (readAt === undefined) return end < next ? 0 : next;
  return Math.min(next, await bus.firstOffsetAfter(topic, partition, readAt + toleranceMs));
}

/** `isThorough` also finds a replaced log that has grown past the position, at one more request for each partition. */
export async function faultOf(bus: Bus, position: CheckedPosition, { isThorough }: { isThorough: boolean }) {
  const { next, start, end } = position;
  const isReplaced = end < next || (isThorough && (await firstUnread(bus, position, CLOCK_TOLERANCE_MS)) < next);
  if (isReplaced) return replacedError(topicPartitionOf(position));
  return start > next ? expiredError(topicPartitionOf(position), start - next) : undefined;
}

export async function busFault(ports: Ports, options: { isThorough: boolean }): Promise<InputError | undefined> {
  const positions = await positionsOf(ports, Object.keys(READERS));
  const faults = await Promise.all(positions.map((position) => faultOf(ports.bus, position, options)));
  return faults.find((fault) => fault !== undefined);
}

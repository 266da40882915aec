// Reads a topic from its start, with its partitions merged by time.
import type { Topic } from "../../shared/messages/topics.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import { BATCH } from "../net/delivery.ts";
import { deliveryOf } from "./deliveries.ts";
import type { FetchedRecord } from "./internals.ts";

/** What is fetched ahead, over all partitions. */
const BUFFER_BYTES = 16 * 2 ** 20;

export interface PartitionRange {
  readonly partition: number;
  readonly start: number;
  readonly end: number;
}

interface Replay {
  readonly topic: Topic;
  /** In the order of their numbers. */
  readonly ranges: readonly PartitionRange[];
  fetch(partition: number, offset: number, maxBytes: number): Promise<readonly FetchedRecord[]>;
  handle(batch: readonly Delivery[]): Promise<void>;
}

export async function replayTopic(replay: Replay): Promise<void> {
  const cursors = replay.ranges.map((range) => new Cursor(replay, range));
  await Promise.all(cursors.map((cursor) => cursor.fill()));

  let batch: Delivery[] = [];
  let bytes = 0;
  for (let cursor = earliest(cursors); cursor; cursor = earliest(cursors)) {
    const delivery = cursor.take();
    batch.push(delivery);
    bytes += delivery.value.length;
    if (batch.length >= BATCH.messages || bytes >= BATCH.bytes) {
      await replay.handle(batch);
      batch = [];
      bytes = 0;
    }
    if (cursor.isEmpty) await cursor.fill();
  }
  if (batch.length > 0) await replay.handle(batch);
}

/** Of equals, the first. */
function earliest(cursors: readonly Cursor[]): Cursor | undefined {
  let found: Cursor | undefined;
  for (const cursor of cursors) {
    if (!cursor.isEmpty && (!found || cursor.nextTime < found.nextTime)) found = cursor;
  }
  return found;
}

/** The unread part of one partition. */
class Cursor {
  readonly #replay: Replay;
  readonly #range: PartitionRange;
  #nextOffset: number;
  /** The next message comes last. */
  #fetched: Delivery[] = [];

  constructor(replay: Replay, range: PartitionRange) {
    this.#replay = replay;
    this.#range = range;
    this.#nextOffset = range.start;
  }

  get isEmpty(): boolean {
    return this.#fetched.length === 0;
  }

  get nextTime(): number {
    return this.#fetched.at(-1)?.sentAt ?? 0;
  }

  take(): Delivery {
    const delivery = this.#fetched.pop();
    if (!delivery) throw new RangeError("The partition has no message left.");
    return delivery;
  }

  /** Leaves it empty only at the partition's end. */
  async fill(): Promise<void> {
    const { topic, ranges } = this.#replay;
    const { partition, end } = this.#range;
    const maxBytes = Math.min(BATCH.bytes, Math.ceil(BUFFER_BYTES / ranges.length));

    while (this.isEmpty && this.#nextOffset < end) {
      const from = this.#nextOffset;
      const records = await this.#replay.fetch(partition, from, maxBytes);
      // Compaction can leave a batch with no record from here on, so each fetch moves on by one at least.
      this.#nextOffset = Math.max(from, Number(records.at(-1)?.offset ?? from)) + 1;
      this.#fetched = records
        .filter(({ isControlRecord }) => !isControlRecord)
        .map((record) => deliveryOf(topic, partition, record))
        .filter(({ offset }) => offset >= from && offset < end)
        .reverse();
    }
  }
}

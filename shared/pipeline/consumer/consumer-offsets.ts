import type { Topic } from "../../messages/topics.ts";
import { type Delivery, type Offsets, type Ports, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { OutboxWriter, readHead } from "../store/outbox-writer.ts";
import { assertStoreIntact } from "./format-check.ts";
import { CONSUMERS } from "./lag.ts";

const offsetWriter = (group: string, topicPartition: string) => `position/${group}/${topicPartition}`;

/** For a store that has been restored: each group has dealt with everything before these offsets. */
export async function setConsumerOffsets(
  ports: Ports,
  offsetsOf: (group: string, topics: readonly Topic[]) => Promise<Offsets>,
): Promise<void> {
  for (const [group, topics] of Object.entries(CONSUMERS)) {
    const offsets = await offsetsOf(group, topics);
    for (const [topicPartition, offset] of Object.entries(offsets)) {
      const writer = new OutboxWriter<number>(ports, offsetWriter(group, topicPartition));
      await writer.update(SYSTEM, () => ({ state: offset }));
    }
  }
}

/**
 * A group's offsets, kept in the store beside its effects. Redis can lose its last writes in a failover while Kafka
 * keeps its own offsets. These then fall back with the effects, and the input is read again.
 */
export class ConsumerOffsets {
  readonly #context: ServiceContext;
  readonly #group: string;
  /** By topic and partition: the offset last asked for, so that a gap in the log itself is asked for only once. */
  readonly #askedFor = new Map<string, number>();

  constructor(context: ServiceContext, group: string) {
    this.#context = context;
    this.#group = group;
  }

  /** The offset that the store expects next, and whether it has missed messages before this one. */
  async check(first: Delivery): Promise<{ next: number; isStoreBehind: boolean }> {
    const topicPartition = topicPartitionOf(first);
    const [stored] = await Promise.all([
      readHead<number>(this.#context.store, SYSTEM, offsetWriter(this.#group, topicPartition)),
      assertStoreIntact(this.#context),
    ]);
    const next = stored ?? 0;
    if (next >= first.offset || this.#askedFor.get(topicPartition) === next) {
      this.#askedFor.delete(topicPartition);
      return { next, isStoreBehind: false };
    }

    this.#askedFor.set(topicPartition, next);
    this.#context.log.warn(
      { lane: topicPartition, from: next },
      "The store is behind the bus; reading the missed messages again",
    );
    return { next, isStoreBehind: true };
  }

  async advancePast(last: Delivery): Promise<void> {
    const writer = new OutboxWriter<number>(this.#context, offsetWriter(this.#group, topicPartitionOf(last)));
    await writer.update(SYSTEM, (next = 0) => (next > last.offset ? undefined : { state: last.offset + 1 }));
  }
}

import type { Topic } from "../../messages/topics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { type Delivery, type Offsets, type Ports, type Subscription, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext, Timer } from "../ports/service.ts";
import { advancePosition, nextOffset, type Reader, readerOf, readTime, setPosition } from "../store/read-positions.ts";
import {
  ARCHIVE,
  type CheckedPosition,
  expiredError,
  faultOf,
  INPUT_TOPICS,
  positionsOf,
  READERS,
  replacedError,
} from "./bus-check.ts";
import { assertStoreIntact } from "./format-check.ts";
import { CONSUMERS } from "./lag.ts";

const WATCH_MS = 10_000;

/** For a store that has been restored: each group has dealt with everything before these offsets. */
export async function setConsumerOffsets(
  ports: Ports,
  offsetsOf: (group: string, topics: readonly Topic[]) => Promise<Offsets>,
): Promise<void> {
  for (const [group, topics] of Object.entries(CONSUMERS)) {
    const offsets = await offsetsOf(group, topics);
    for (const [topicPartition, next] of Object.entries(offsets)) {
      await setPosition(ports, { ...readerOf(group, topicPartition), next, readAt: undefined });
    }
  }
}

/**
 * A group's offsets, kept in the store beside its effects. Redis can lose its last writes in a failover while Kafka
 * keeps its own offsets. These then fall back with the effects, and the input is read again. If it is Kafka that has
 * lost messages, the service ends.
 */
export class ConsumerOffsets {
  readonly #context: ServiceContext;
  readonly #group: string;
  /** By topic and partition: the offset last asked for, so that a gap in the log itself is asked for only once. */
  readonly #askedFor = new Map<string, number>();
  /** By group, topic and partition: the offsets at which it was last found in order. */
  readonly #checked = new Map<string, string>();

  constructor(context: ServiceContext, group: string) {
    this.#context = context;
    this.#group = group;
  }

  /** The offset that the store expects next, and whether it has missed messages before this batch. */
  async check(batch: readonly Delivery[]): Promise<{ next: number; isStoreBehind: boolean }> {
    const first = firstOf(batch);
    const topicPartition = topicPartitionOf(first);
    const [next] = await Promise.all([
      nextOffset(this.#context.store, this.#readerOf(first)),
      assertStoreIntact(this.#context),
    ]);
    if (first.offset < next) await this.#assertReadBefore(batch, next);
    if (first.offset > next) await this.#assertNotExpired(first, next);
    if (next >= first.offset || this.#askedFor.get(topicPartition) === next) {
      this.#askedFor.delete(topicPartition);
      return { next, isStoreBehind: false };
    }

    this.#askedFor.set(topicPartition, next);
    this.#context.log.debug({ topicPartition, from: next }, "The offsets have a gap; reading it again");
    return { next, isStoreBehind: true };
  }

  async advancePast(batch: readonly Delivery[]): Promise<void> {
    const last = lastOf(batch);
    const now = this.#context.clock.now().getTime();
    const readAt =
      last.sentAt === undefined ? undefined : batch.reduce((at, one) => Math.max(at, one.sentAt ?? at), now);
    await advancePosition(this.#context, { ...this.#readerOf(last), next: last.offset + 1, readAt });
  }

  /** Compares the store with Kafka from time to time, since either may lose something while no message comes. */
  watch(subscription: Subscription): Timer | undefined {
    const { config, clock, fail } = this.#context;
    if (!config.kafka) return undefined;
    return clock.every(WATCH_MS, async () => {
      try {
        await this.#compareWithBus(subscription);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fail(error);
      }
    });
  }

  async #compareWithBus(subscription: Subscription): Promise<void> {
    const { bus, clock } = this.#context;
    const group = this.#group;
    // Before the positions, since a service moves those first.
    const committed = await bus.committed(group, READERS[group] ?? []);
    const keepsArchive = group === "alerter";
    const positions = await positionsOf(this.#context, keepsArchive ? [group, ARCHIVE] : [group]);
    await assertStoreIntact(this.#context);

    for (const position of positions) {
      const { topic, partition, next } = position;
      const ofGroup = position.group === group ? (committed[topicPartitionOf(position)] ?? 0) : 0;
      const key = `${position.group}/${topicPartitionOf(position)}`;
      const state = `${next}/${ofGroup}/${position.start}/${position.end}`;
      if (this.#checked.get(key) === state) continue;

      await this.#assertSameLog(position);
      if (ofGroup > next) subscription.rewind(topic, partition, next);
      else this.#checked.set(key, state);
    }

    if (!keepsArchive) return;
    for (const [topicPartition, next] of Object.entries(await bus.ends(READERS[ARCHIVE] ?? []))) {
      const readAt = clock.now().getTime();
      await advancePosition(this.#context, { ...readerOf(ARCHIVE, topicPartition), next, readAt });
    }
  }

  async #assertSameLog(position: CheckedPosition): Promise<void> {
    const fault = await faultOf(this.#context.bus, position, { isThorough: true });
    if (fault) throw fault;
    const { group, topic, partition, next, readAt } = position;
    if (readAt !== undefined || next === 0) return;
    await advancePosition(this.#context, {
      group,
      topic,
      partition,
      next,
      readAt: this.#context.clock.now().getTime(),
    });
  }

  /** A message that is delivered again cannot have been sent after it was first read. */
  async #assertReadBefore(batch: readonly Delivery[], next: number): Promise<void> {
    const first = firstOf(batch);
    if (first.sentAt === undefined) return;
    const readAt = await readTime(this.#context.store, this.#readerOf(first));
    const isNew = ({ offset, sentAt = 0 }: Delivery) => offset < next && readAt !== undefined && sentAt > readAt;
    if (batch.some(isNew)) this.#stop(replacedError(topicPartitionOf(first)));
  }

  async #assertNotExpired(first: Delivery, next: number): Promise<void> {
    if (!INPUT_TOPICS.includes(first.topic)) return;
    const starts = await this.#context.bus.starts([first.topic]);
    const start = starts[topicPartitionOf(first)] ?? 0;
    if (start > next) this.#stop(expiredError(topicPartitionOf(first), start - next));
  }

  #stop(error: InputError): never {
    this.#context.fail(error);
    throw error;
  }

  #readerOf({ topic, partition }: Delivery): Reader {
    return { group: this.#group, topic, partition };
  }
}

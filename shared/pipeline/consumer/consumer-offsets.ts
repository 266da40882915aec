import type { Topic } from "../../messages/topics.ts";
import { type Bus, type Delivery, type Offsets, type Store, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { OutboxWriter, readHead } from "../store/outbox-writer.ts";
import { CONSUMERS } from "./lag.ts";
import { assertStoreIntact } from "./store-mark.ts";

const positionWriter = (group: string, lane: string) => `position/${group}/${lane}`;

/** For a store that has been restored: each group has dealt with everything before these offsets. */
export async function setConsumerOffsets(
  ports: { store: Store; bus: Bus },
  offsetsOf: (group: string, topics: readonly Topic[]) => Promise<Offsets>,
): Promise<void> {
  for (const [group, topics] of Object.entries(CONSUMERS)) {
    for (const [lane, state] of Object.entries(await offsetsOf(group, topics))) {
      await new OutboxWriter<number>(ports, positionWriter(group, lane)).update(SYSTEM, () => ({ state }));
    }
  }
}

/**
 * A group's input position, kept in the store beside its effects. Redis can lose its last writes in a failover
 * while Kafka keeps the offsets; the position then falls back with the effects, and the input is read again.
 */
export class ConsumerOffsets {
  readonly #context: ServiceContext;
  readonly #group: string;
  /** By lane: the offset that was last asked for, so that a gap in the log itself is asked for only once. */
  readonly #rewound = new Map<string, number>();

  constructor(context: ServiceContext, group: string) {
    this.#context = context;
    this.#group = group;
  }

  /** Where the store stands, and whether to go back there because it has not seen all before this message. */
  async check(first: Delivery): Promise<{ next: number; rewind: boolean }> {
    const lane = topicPartitionOf(first);
    const [stored] = await Promise.all([
      readHead<number>(this.#context.store, SYSTEM, positionWriter(this.#group, lane)),
      assertStoreIntact(this.#context),
    ]);
    const next = stored ?? 0;
    if (next >= first.offset || this.#rewound.get(lane) === next) {
      this.#rewound.delete(lane);
      return { next, rewind: false };
    }
    this.#rewound.set(lane, next);
    this.#context.log.warn({ lane, from: next }, "The store is behind the bus; reading the missed messages again");
    return { next, rewind: true };
  }

  async passed(last: Delivery): Promise<void> {
    const ledger = new OutboxWriter<number>(this.#context, positionWriter(this.#group, topicPartitionOf(last)));
    await ledger.update(SYSTEM, (next = 0) => (next > last.offset ? undefined : { state: last.offset + 1 }));
  }
}

// Keeps the messages of a curve that meets a fault of ours, so that its partition can go on, and tries them again.

import { firstOf } from "../../util/collections.ts";
import { errorFields, messageOf } from "../../util/errors.ts";
import { type Delivery, SYSTEM, topicPartitionOf, type Write } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import type { OutboxWriter } from "../store/outbox-writer.ts";
import {
  readWaitingCurves,
  removalsBefore,
  type WaitingCurve,
  waitingCurves,
  waitingKey,
  waitingMessageKey,
  waitingMessages,
  waitingWriter,
} from "../store/waiting-messages.ts";
import { deadLetter } from "./dead-letters.ts";
import { retryDelayMs } from "./retry-policy.ts";
import type { Attempt, Fault } from "./topic-handler.ts";

const MESSAGES_AT_ONCE = 250;
/** How often to look for what another copy of the service has left. */
const IDLE_LOOK_MS = 10_000;
/** Other copies leave a curve alone for this long. If they do step in, they only repeat messages. */
const CLAIM_MS = 30_000;

/** Messages of one curve and partition that must wait. Without a fault, they wait behind earlier ones. */
export interface Addition {
  readonly curve: string;
  readonly deliveries: readonly Delivery[];
  readonly isWakeUp: boolean;
  readonly fault?: Fault | undefined;
}

type Handle = (curve: string, deliveries: readonly Delivery[]) => Promise<Attempt>;

export class WaitingQueue {
  readonly #context: ServiceContext;
  readonly #service: string;
  readonly #handle: Handle;
  readonly #writer: OutboxWriter<number>;
  /** In milliseconds since 1970. */
  #nextLook = 0;
  #isStopping = false;

  constructor(context: ServiceContext, service: string, handle: Handle) {
    this.#context = context;
    this.#service = service;
    this.#handle = handle;
    this.#writer = waitingWriter(context, service);
  }

  /** Those of the curves that have messages waiting, in one read. */
  async among(curves: readonly string[]): Promise<Set<string>> {
    const keys = curves.map((curve) => waitingKey(this.#service, curve));
    const isWaiting = await waitingCurves.has(this.#context.store, SYSTEM, keys);
    return new Set(curves.filter((_, i) => isWaiting[i]));
  }

  /** In one commit. A curve may occur only once. */
  async add(additions: readonly Addition[]): Promise<void> {
    if (additions.length === 0) return;
    await this.#writer.update(SYSTEM, async (nextNumber = 0) => {
      const keys = additions.map(({ curve }) => waitingKey(this.#service, curve));
      const stored = await waitingCurves.getMany(this.#context.store, SYSTEM, keys);
      const writes = additions.flatMap((addition, i) =>
        appended(stored[i] ?? this.#newEntry(addition, nextNumber), addition),
      );
      return { state: nextNumber + writes.length, writes };
    });
    for (const { curve, fault } of additions) {
      if (fault) this.#logFault(curve, fault);
    }
    this.#nextLook = 0;
  }

  /** A new start may bring the cure, so everything is due at once, and the failures are counted afresh. */
  async restart(): Promise<void> {
    await this.#writer.update(SYSTEM, async (state = 0) => {
      const all = await readWaitingCurves(this.#context.store, this.#service);
      const writes = all.map((waiting) => putEntry({ ...waiting, failures: 0, dueAt: 0 }));
      return writes.length > 0 ? { state, writes } : undefined;
    });
  }

  async retryDue(): Promise<void> {
    if (this.#now() < this.#nextLook) return;
    this.#nextLook = this.#now() + IDLE_LOOK_MS;
    for (const { curve, dueAt } of await readWaitingCurves(this.#context.store, this.#service)) {
      if (this.#isStopping) return;
      this.#nextLook = Math.min(this.#nextLook, dueAt);
      if (dueAt <= this.#now()) await this.#retry(curve);
    }
  }

  /** No further messages are tried after those in hand. */
  stop(): void {
    this.#isStopping = true;
  }

  async #retry(curve: string): Promise<void> {
    let waiting = await this.#change(curve, (stored) =>
      stored.dueAt <= this.#now() ? [putEntry({ ...stored, dueAt: this.#now() + CLAIM_MS })] : undefined,
    );
    while (waiting && !this.#isStopping) waiting = await this.#retryFirst(waiting);
  }

  /** Tries the first messages that can be handled together. Resolves with the queue if more can be tried at once. */
  async #retryFirst(waiting: WaitingCurve): Promise<WaitingCurve | undefined> {
    const { store } = this.#context;
    const { curve, first, next } = waiting;
    const numbers = Array.from({ length: Math.min(next - first, MESSAGES_AT_ONCE) }, (_, i) => first + i);
    const keys = numbers.map((number) => waitingMessageKey(waiting, number));
    const batch = leadingBatch(await waitingMessages.getMany(store, SYSTEM, keys));
    if (batch.length === 0) return undefined;
    // Wake-ups are taken singly, so that only the first in the queue is ever in hand.
    const deliveries = firstOf(batch).topic in waiting.wakeUps ? batch.slice(0, 1) : batch;

    const { refusals, fault } = await this.#handle(curve, deliveries);
    await deadLetter(this.#context, this.#service, refusals);
    if (fault) this.#logFault(curve, fault);

    const end = first + (fault ? deliveries.indexOf(fault.delivery) : deliveries.length);
    await this.#change(curve, (stored) => {
      // Another copy has come further, or the curve was deleted.
      if (stored.first > end || stored.next < end) return undefined;
      if (!fault) return removalsBefore({ ...stored, failures: 0, dueAt: this.#now() + CLAIM_MS }, end);
      const failures = stored.failures + 1;
      const dueAt = this.#now() + retryDelayMs(failures);
      return removalsBefore({ ...stored, failures, dueAt, error: messageOf(fault.error) }, end);
    });
    return fault ? undefined : waitingCurves.get(store, SYSTEM, waitingKey(this.#service, curve));
  }

  /** Resolves with the curve's queue as it was before, if it was changed. */
  async #change(curve: string, writesFor: (stored: WaitingCurve) => Write[] | undefined) {
    const change = await this.#writer.update(SYSTEM, async (state = 0) => {
      const stored = await waitingCurves.get(this.#context.store, SYSTEM, waitingKey(this.#service, curve));
      const writes = stored && writesFor(stored);
      return writes && { state, writes, stored };
    });
    return change?.stored;
  }

  /** Without a fault, the messages that these were to wait behind have gone meanwhile. */
  #newEntry({ curve, fault }: Addition, number: number): WaitingCurve {
    const now = this.#now();
    return {
      service: this.#service,
      curve,
      first: number,
      next: number,
      wakeUps: {},
      since: now,
      failures: fault ? 1 : 0,
      error: fault ? messageOf(fault.error) : "",
      dueAt: fault ? now + retryDelayMs(1) : now,
    };
  }

  #logFault(curve: string, { delivery, error }: Fault): void {
    const { topic, partition, offset } = delivery;
    this.#context.log.error(
      { service: this.#service, curve, topic, partition, offset, ...errorFields(error) },
      "A message could not be handled; it is kept, and will be tried again",
    );
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}

const putEntry = (waiting: WaitingCurve) => waitingCurves.put(waitingKey(waiting.service, waiting.curve), waiting);

function appended(waiting: WaitingCurve, { deliveries, isWakeUp }: Addition): Write[] {
  const { topic } = firstOf(deliveries);
  // The first in the queue may be in hand, and have read the store before this news. It does not count.
  const hasWakeUp = (waiting.wakeUps[topic] ?? waiting.first) > waiting.first;
  if (isWakeUp && hasWakeUp) return [];

  const added = isWakeUp ? deliveries.slice(0, 1) : deliveries;
  const rows = added.map((delivery, i) => waitingMessages.put(waitingMessageKey(waiting, waiting.next + i), delivery));
  const wakeUps = isWakeUp ? { ...waiting.wakeUps, [topic]: waiting.next } : waiting.wakeUps;
  return [...rows, putEntry({ ...waiting, next: waiting.next + added.length, wakeUps })];
}

/** The first messages that the bus could have given in one batch. After a crash, some may have been added twice. */
function leadingBatch(rows: readonly (Delivery | undefined)[]): Delivery[] {
  const batch: Delivery[] = [];
  for (const delivery of rows) {
    if (!delivery) break;
    const last = batch.at(-1);
    if (last && (topicPartitionOf(delivery) !== topicPartitionOf(last) || delivery.offset <= last.offset)) break;
    batch.push(delivery);
  }
  return batch;
}

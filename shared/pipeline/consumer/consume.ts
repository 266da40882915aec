import { Semaphore } from "async-mutex";
import { type DeadLetter, FORMAT } from "../../messages/messages.ts";
import type { Topic } from "../../messages/topics.ts";
import { envelope } from "../../messages/topics.ts";
import { digest } from "../../util/digest.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { type Delivery, type Subscription, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { deadLetters } from "../store/curve-tables.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { ConsumerOffsets } from "./consumer-offsets.ts";

/** A broker takes about 1 MiB; a letter must fit even when every character is escaped. */
const LONGEST_LETTER = 150_000;
const CURVES_AT_ONCE = 32;
/** Over all partitions, since what is derived from a message stays in memory until it is published. */
const MESSAGES_AT_ONCE = 500;

export type Received<Message> = { readonly message: Message; readonly delivery: Delivery };
export type Refusal = { readonly delivery: Delivery; readonly reason: string };

export interface CurveConsumer<Message> {
  /** The service's name, and its consumer group. */
  readonly service: string;
  readonly topics: readonly Topic[];
  /** An InputError makes a dead letter of the message; undefined passes it over. */
  decode(delivery: Delivery): Message | undefined;
  /** One curve's messages of one topic, in order. Must be harmless to repeat. Resolves with those it refuses. */
  handle(curve: string, received: readonly Received<Message>[]): Promise<readonly Refusal[] | undefined>;
}

/** Subscribes a service so that a bad message stops nothing else, and a store that fell behind catches up. */
export function consume<Message extends { curve: string }>(
  context: ServiceContext,
  consumer: CurveConsumer<Message>,
): Promise<Subscription> {
  const positions = new ConsumerOffsets(context, consumer.service);
  const room = new Semaphore(MESSAGES_AT_ONCE);
  // No curve takes more than half the room, so a slow one holds up no other.
  const handle = (curve: string, received: readonly Received<Message>[]) =>
    room.runExclusive(() => isolate(consumer, curve, received), Math.min(received.length, MESSAGES_AT_ONCE / 2));
  return context.bus.subscribe({
    group: consumer.service,
    topics: consumer.topics,
    async handle(batch) {
      const { next, rewind } = await positions.check(batch[0]!);
      if (rewind) return { rewindTo: next };

      const { byCurve, refusals } = sort(
        batch.filter(({ offset }) => offset >= next),
        consumer,
      );
      const queue = byCurve.entries();
      const work = async () => {
        for (const [curve, received] of queue) refusals.push(...(await handle(curve, received)));
      };
      const outcomes = await Promise.allSettled(Array.from({ length: Math.min(CURVES_AT_ONCE, byCurve.size) }, work));
      for (const outcome of outcomes) {
        if (outcome.status === "rejected") throw outcome.reason;
      }

      await deadLetter(context, consumer.service, refusals);
      await positions.passed(batch.at(-1)!);
      return undefined;
    },
  });
}

/** A fault that the same messages would cause again, however often they came. */
const isPoison = (error: unknown) =>
  [InputError, TypeError, RangeError, SyntaxError].some((kind) => error instanceof kind);

/** Finds the messages that break their handler by halving, so that their neighbours still count. */
async function isolate<Message>(
  consumer: CurveConsumer<Message>,
  curve: string,
  received: readonly Received<Message>[],
): Promise<readonly Refusal[]> {
  try {
    return (await consumer.handle(curve, received)) ?? [];
  } catch (error) {
    if (!isPoison(error)) throw error;
    if (received.length === 1) return [{ delivery: received[0]!.delivery, reason: messageOf(error) }];
    const half = received.length >> 1;
    return [
      ...(await isolate(consumer, curve, received.slice(0, half))),
      ...(await isolate(consumer, curve, received.slice(half))),
    ];
  }
}

/** Repeats a piece of work until it says that nothing is left. */
export async function drain(work: () => Promise<{ readonly more: boolean } | undefined>): Promise<void> {
  while ((await work())?.more);
}

function sort<Message extends { curve: string }>(batch: readonly Delivery[], consumer: CurveConsumer<Message>) {
  const byCurve = new Map<string, Received<Message>[]>();
  const refusals: Refusal[] = [];
  for (const delivery of batch) {
    try {
      const message = consumer.decode(delivery);
      if (message === undefined) continue;
      if (message.curve !== delivery.key) {
        throw new InputError("The message's key must be its curve id, or its days could arrive out of order.");
      }
      if (!byCurve.has(message.curve)) byCurve.set(message.curve, []);
      byCurve.get(message.curve)!.push({ message, delivery });
    } catch (error) {
      refusals.push({ delivery, reason: messageOf(error) });
    }
  }
  return { byCurve, refusals };
}

/** With a digest, since a restored backup brings letters whose offsets were counted on other topics. */
export const deadLetterId = (delivery: Delivery): string =>
  `${topicPartitionOf(delivery).replace("/", "-")}-${String(delivery.offset).padStart(12, "0")}-${digest(delivery.value).slice(0, 6)}`;

/** Storing a dead letter twice changes nothing. */
export async function deadLetter(
  context: ServiceContext,
  service: string,
  refusals: readonly Refusal[],
): Promise<void> {
  if (refusals.length === 0) return;
  const letters = refusals.map(
    ({ delivery, reason }): DeadLetter => ({
      format: FORMAT,
      type: "dead-letter",
      id: deadLetterId(delivery),
      curve: delivery.key.slice(0, 200),
      topic: delivery.topic,
      service,
      reason,
      value: delivery.value.slice(0, LONGEST_LETTER),
      at: context.clock.now().toISOString(),
    }),
  );
  const change = await new OutboxWriter<null>(context, "dead-letters").update(SYSTEM, async () => {
    const stored = await deadLetters.getMany(
      context.store,
      SYSTEM,
      letters.map(({ id }) => id),
    );
    const fresh = letters.filter((_, i) => stored[i] === undefined);
    const writes = fresh.map((letter) => deadLetters.put(letter.id, letter));
    return { state: null, writes, publish: fresh.map((letter) => envelope("dead-letters", letter)), fresh };
  });
  for (const { id, curve, reason } of change?.fresh ?? []) {
    context.metrics.count("dead_letters", { service });
    context.log.warn({ id, curve, reason }, "Message sent to dead-letters");
  }
}

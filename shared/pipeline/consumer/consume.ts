// How a service reads its topics: in order for each curve, side by side across curves, and past any bad message.

import { Semaphore } from "async-mutex";
import { decodeNotice } from "../../messages/decode.ts";
import type { Topic } from "../../messages/topics.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { forEachConcurrently } from "../../util/concurrency.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import type { Delivery, Subscription } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { ConsumerOffsets } from "./consumer-offsets.ts";
import { deadLetter, type Refusal } from "./dead-letters.ts";
import type { CONSUMERS } from "./lag.ts";

const CURVES_AT_ONCE = 32;
/** Over all partitions, since what is derived from a message stays in memory until it is published. */
const MESSAGES_AT_ONCE = 500;
/** No curve takes more than half the room, so that a slow one holds up no other. */
const MESSAGES_OF_ONE_CURVE = MESSAGES_AT_ONCE / 2;

interface OfCurve {
  readonly curve: string;
}

export interface Received<Message> {
  readonly message: Message;
  readonly delivery: Delivery;
}

/** What a service does with the messages of one topic. */
export interface TopicHandler<Message extends OfCurve = OfCurve> {
  /** An error makes a dead letter of the message; undefined passes it over. */
  decode(delivery: Delivery): Message | undefined;
  /** Gets one curve's messages, in order. Must be harmless to repeat. Resolves with those that it refuses. */
  handle(curve: string, received: readonly Received<Message>[]): Promise<readonly Refusal[]>;
}

/** A handler for each topic that a service reads. */
export type HandlersOf<Name extends keyof typeof CONSUMERS> = Record<(typeof CONSUMERS)[Name][number], TopicHandler>;

/** For a topic whose messages' content is used. */
export const onMessages = <Message extends OfCurve>(handler: TopicHandler<Message>): TopicHandler => handler;

/**
 * For a topic whose messages only say that the store has news of a curve. Nothing but the curve's id is taken from
 * them; `catchUp` reads the store.
 */
export function onWakeUp(
  catchUp: (curve: string) => Promise<void>,
  isWanted: (curve: string) => boolean = () => true,
): TopicHandler {
  return {
    decode: ({ key, value }) => (isWanted(key) ? decodeNotice(value) : undefined),
    async handle(curve) {
      await catchUp(curve);
      return [];
    },
  };
}

/**
 * Subscribes a service under its name as the consumer group. A bad message stops nothing else, and a store that has
 * fallen behind the bus is given the missed messages again.
 */
export function consume(
  context: ServiceContext,
  service: string,
  handlers: Partial<Record<Topic, TopicHandler>>,
): Promise<Subscription> {
  const offsets = new ConsumerOffsets(context, service);
  const room = new Semaphore(MESSAGES_AT_ONCE);

  async function handleBatch(handler: TopicHandler, batch: readonly Delivery[]): Promise<void> {
    const { received, refusals } = decodeBatch(handler, batch);
    const byCurve = groupBy(received, ({ message }) => message.curve);
    await forEachConcurrently([...byCurve], CURVES_AT_ONCE, async ([curve, ofCurve]) => {
      const weight = Math.min(ofCurve.length, MESSAGES_OF_ONE_CURVE);
      const refused = await room.runExclusive(() => handleAroundPoison(handler, curve, ofCurve), weight);
      refusals.push(...refused);
    });
    await deadLetter(context, service, refusals);
  }

  return context.bus.subscribe({
    group: service,
    topics: Object.keys(handlers) as Topic[],
    async handle(batch) {
      const first = firstOf(batch);
      const handler = handlers[first.topic];
      if (!handler) throw new RangeError(`The ${service} does not read the topic ${first.topic}.`);

      const { next, isStoreBehind } = await offsets.check(first);
      if (isStoreBehind) return { rewindTo: next };

      const unseen = batch.filter(({ offset }) => offset >= next);
      await handleBatch(handler, unseen);
      await offsets.advancePast(lastOf(batch));
      return undefined;
    },
  });
}

function decodeBatch(handler: TopicHandler, batch: readonly Delivery[]) {
  const received: Received<OfCurve>[] = [];
  const refusals: Refusal[] = [];
  for (const delivery of batch) {
    try {
      const message = handler.decode(delivery);
      if (message === undefined) continue;
      if (message.curve !== delivery.key) {
        throw new InputError("The message's key must be its curve id, or its days could arrive out of order.");
      }
      received.push({ message, delivery });
    } catch (error) {
      refusals.push({ delivery, reason: messageOf(error) });
    }
  }
  return { received, refusals };
}

/** A fault that the same messages would cause again, however often they came. */
const isPoison = (error: unknown) =>
  [InputError, TypeError, RangeError, SyntaxError].some((kind) => error instanceof kind);

/** Finds the messages that break their handler by halving, so that their neighbours still count. */
async function handleAroundPoison(
  handler: TopicHandler,
  curve: string,
  received: readonly Received<OfCurve>[],
): Promise<readonly Refusal[]> {
  try {
    return await handler.handle(curve, received);
  } catch (error) {
    if (!isPoison(error)) throw error;
    if (received.length === 1) return [{ delivery: firstOf(received).delivery, reason: messageOf(error) }];

    const half = Math.floor(received.length / 2);
    const refusedEarlier = await handleAroundPoison(handler, curve, received.slice(0, half));
    const refusedLater = await handleAroundPoison(handler, curve, received.slice(half));
    return [...refusedEarlier, ...refusedLater];
  }
}

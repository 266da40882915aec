// How a service reads its topics: in order for each curve, side by side across curves, and past any bad message.
// Bad input becomes a dead letter, and an outage repeats the batch. After any other error, that curve's messages wait
// in the store.

import { Mutex, Semaphore } from "async-mutex";
import type { Topic } from "../../messages/topics.ts";
import { firstOf, groupBy } from "../../util/collections.ts";
import { forEachConcurrently } from "../../util/concurrency.ts";
import { errorFields } from "../../util/errors.ts";
import type { Delivery, Subscription } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { Activity } from "./activity.ts";
import { ConsumerOffsets } from "./consumer-offsets.ts";
import { deadLetter, type Refusal } from "./dead-letters.ts";
import type { CONSUMERS } from "./lag.ts";
import { type Attempt, attempt, isPassedOver, type TopicHandler } from "./topic-handler.ts";
import { type Addition, WaitingQueue } from "./waiting-queue.ts";

export { onMessages, onWakeUp, type Received, type TopicHandler } from "./topic-handler.ts";

const CURVES_AT_ONCE = 32;
/** Over all partitions, since what is derived from a message stays in memory until it is published. */
const MESSAGES_AT_ONCE = 500;
/** No curve takes more than half the room, so that a slow one holds up no other. */
const MESSAGES_OF_ONE_CURVE = MESSAGES_AT_ONCE / 2;
/** Curves that begin together also wait for the store together, with the processor idle. So large ones begin apart. */
const LEAST_MESSAGES_FOR_OWN_TURN = 16;
const RETRY_TICK_MS = 500;

/** A handler for each topic that a service reads. */
export type HandlersOf<Name extends keyof typeof CONSUMERS> = Record<(typeof CONSUMERS)[Name][number], TopicHandler>;

/**
 * Subscribes a service under its name as the consumer group. A bad message stops nothing else, and a store that has
 * fallen behind the bus is given the missed messages again.
 */
export async function consume(
  context: ServiceContext,
  service: string,
  handlers: Partial<Record<Topic, TopicHandler>>,
  activity = new Activity(context.clock),
): Promise<Subscription> {
  const offsets = new ConsumerOffsets(context, service);
  const room = new Semaphore(MESSAGES_AT_ONCE);
  const turns = new Mutex();
  const queue = new WaitingQueue(context, service, attemptInTurn);

  function handlerOf({ topic }: Delivery): TopicHandler {
    const handler = handlers[topic];
    if (!handler) throw new RangeError(`The ${service} does not read the topic ${topic}.`);
    return handler;
  }

  function attemptInTurn(curve: string, deliveries: readonly Delivery[]): Promise<Attempt> {
    const weight = Math.min(deliveries.length, MESSAGES_OF_ONE_CURVE);
    return room.runExclusive(async () => {
      if (deliveries.length >= LEAST_MESSAGES_FOR_OWN_TURN) await turns.runExclusive(() => context.clock.nextTurn());
      return attempt(handlerOf(firstOf(deliveries)), curve, deliveries);
    }, weight);
  }

  /** A fault that passes at once is not worth a place in the store. */
  async function attemptTwice(curve: string, deliveries: readonly Delivery[]): Promise<Attempt> {
    const first = await attemptInTurn(curve, deliveries);
    if (!first.fault) return first;
    context.log.error({ service, curve, ...errorFields(first.fault.error) }, "A message failed; trying again");
    const second = await attemptInTurn(curve, deliveries.slice(deliveries.indexOf(first.fault.delivery)));
    return { refusals: [...first.refusals, ...second.refusals], fault: second.fault };
  }

  async function handleBatch(batch: readonly Delivery[]): Promise<void> {
    if (batch.length === 0) return;
    const handler = handlerOf(firstOf(batch));
    const isWakeUp = handler.isWakeUp ?? false;
    const byCurve = groupBy(batch, ({ key }) => key);
    // A wake-up has no place in the order, so it need not wait behind other messages.
    const waiting = await queue.among(isWakeUp ? [] : [...byCurve.keys()]);

    const refusals: Refusal[] = [];
    const additions: Addition[] = [];
    await forEachConcurrently([...byCurve], CURVES_AT_ONCE, async ([curve, ofCurve]) => {
      const outcome = waiting.has(curve) ? undefined : await attemptTwice(curve, ofCurve);
      refusals.push(...(outcome?.refusals ?? []));
      if (outcome && !outcome.fault) return;

      const fault = outcome?.fault;
      const left = fault ? ofCurve.slice(ofCurve.indexOf(fault.delivery)) : ofCurve;
      const deliveries = left.filter((delivery) => !isPassedOver(handler, delivery));
      if (deliveries.length > 0) additions.push({ curve, deliveries, isWakeUp, fault });
    });
    await deadLetter(context, service, refusals);
    // Last, so that a batch that an outage repeats does not add its messages each time.
    await queue.add(additions);
  }

  async function handle(batch: readonly Delivery[]) {
    const { next, isStoreBehind } = await offsets.check(batch);
    if (isStoreBehind) return { rewindTo: next };

    await handleBatch(batch.filter(({ offset }) => offset >= next));
    await offsets.advancePast(batch);
    return undefined;
  }

  // A service starts even while its store is full. The messages then keep their times.
  await queue.restart().catch((error) => {
    context.log.warn({ service, ...errorFields(error) }, "The waiting messages could not be made due");
  });
  const subscription = await context.bus.subscribe({
    group: service,
    topics: Object.keys(handlers) as Topic[],
    handle(batch) {
      const curves = batch.map(({ key }) => key);
      return activity.during(curves, () => handle(batch));
    },
  });
  const watch = offsets.watch(subscription);
  const retries = context.clock.every(RETRY_TICK_MS, () => queue.retryDue());

  return {
    rewind: (topic, partition, offset) => subscription.rewind(topic, partition, offset),
    async stop() {
      queue.stop();
      await Promise.all([subscription.stop(), watch?.stop(), retries.stop()]);
    },
  };
}

// What a service does with a topic's messages, and one attempt to do it for one curve.

import { decodeNotice } from "../../messages/decode.ts";
import { firstOf } from "../../util/collections.ts";
import { InputError, UnavailableError } from "../../util/errors.ts";
import type { Delivery } from "../ports/ports.ts";
import type { Refusal } from "./dead-letters.ts";

interface OfCurve {
  readonly curve: string;
}

export interface Received<Message> {
  readonly message: Message;
  readonly delivery: Delivery;
}

/** In both functions, only an InputError makes a dead letter. After any other error the message is tried again. */
export interface TopicHandler<Message extends OfCurve = OfCurve> {
  /** Undefined passes the message over. */
  decode(delivery: Delivery): Message | undefined;
  /**
   * Gets one curve's messages of one partition, in order. Must be harmless to repeat. Resolves with those that it
   * refuses.
   */
  handle(curve: string, received: readonly Received<Message>[]): Promise<readonly Refusal[]>;
  /** One such message does as much as many, in any order. */
  readonly isWakeUp?: true;
}

/** For a topic whose messages' content is used. */
export const onMessages = <Message extends OfCurve>(handler: TopicHandler<Message>): TopicHandler => handler;

/**
 * For a topic whose messages only say that the store has news of a curve. Nothing but the curve's id is taken from
 * them; `catchUp` reads the store. Where they are not worth checking, it is their key.
 */
export function onWakeUp(
  catchUp: (curve: string) => Promise<void>,
  isChecked: (curve: string) => boolean = () => true,
): TopicHandler {
  return {
    isWakeUp: true,
    decode: ({ key, value }) => (isChecked(key) ? decodeNotice(value) : { curve: key }),
    async handle(curve) {
      await catchUp(curve);
      return [];
    },
  };
}

/** A fault of ours, and the message that met it. */
export interface Fault {
  readonly delivery: Delivery;
  readonly error: unknown;
}

export interface Attempt {
  readonly refusals: readonly Refusal[];
  /** The messages before it are done with. It and the later ones are not. */
  readonly fault?: Fault | undefined;
}

/** Handles one curve's messages up to the first fault of ours. Rejects only in an outage. */
export async function attempt(handler: TopicHandler, curve: string, deliveries: readonly Delivery[]): Promise<Attempt> {
  const decoded = decodeAll(handler, deliveries);
  const handled = await handleByHalves(handler, curve, decoded.received);
  const fault = handled.fault ?? decoded.fault;
  const refusedEarlier = decoded.refusals.filter(({ delivery }) => !fault || delivery.offset < fault.delivery.offset);
  return { refusals: [...refusedEarlier, ...handled.refusals], fault };
}

/** Whether the service would do nothing with a message, as with an action for another service. */
export function isPassedOver(handler: TopicHandler, delivery: Delivery): boolean {
  try {
    return handler.decode(delivery) === undefined;
  } catch {
    return false;
  }
}

function decodeAll(handler: TopicHandler, deliveries: readonly Delivery[]) {
  const received: Received<OfCurve>[] = [];
  const refusals: Refusal[] = [];
  for (const delivery of deliveries) {
    try {
      const message = handler.decode(delivery);
      if (message === undefined) continue;
      if (message.curve !== delivery.key) {
        throw new InputError("The message's key must be its curve id, or its days could arrive out of order.");
      }
      received.push({ message, delivery });
    } catch (error) {
      if (!(error instanceof InputError)) return { received, refusals, fault: { delivery, error } };
      refusals.push({ delivery, reason: error.message });
    }
  }
  return { received, refusals, fault: undefined };
}

/** Finds the message that breaks its handler by halving, so that its neighbours still count. */
async function handleByHalves(
  handler: TopicHandler,
  curve: string,
  received: readonly Received<OfCurve>[],
): Promise<Attempt> {
  if (received.length === 0) return { refusals: [] };
  try {
    return { refusals: await handler.handle(curve, received) };
  } catch (error) {
    if (error instanceof UnavailableError) throw error;
    const { delivery } = firstOf(received);
    // A wake-up's content is not used, so it cannot be the bad input.
    if (handler.isWakeUp) return { refusals: [], fault: { delivery, error } };
    if (received.length === 1) {
      if (error instanceof InputError) return { refusals: [{ delivery, reason: error.message }] };
      return { refusals: [], fault: { delivery, error } };
    }
  }

  const half = Math.floor(received.length / 2);
  const earlier = await handleByHalves(handler, curve, received.slice(0, half));
  if (earlier.fault) return earlier;
  const later = await handleByHalves(handler, curve, received.slice(half));
  return { refusals: [...earlier.refusals, ...later.refusals], fault: later.fault };
}

// What both buses do alike: the size of messages and batches, and the pause after a handler has failed.
import { setTimeout as sleep } from "node:timers/promises";
import type { Envelope } from "../../shared/messages/topics.ts";
import { InputError } from "../../shared/util/errors.ts";

/** A Kafka broker takes about 1 MiB. The embedded bus holds to that too, so that its data can move to Kafka. */
const LARGEST_MESSAGE_BYTES = 1_000_000;

/** A batch ends with the message that reaches either bound. */
export const BATCH = { messages: 2000, bytes: 2 ** 20 };

export function checkSizes(messages: readonly Envelope[]): void {
  for (const { topic, key, value } of messages) {
    // A UTF-16 unit takes at most three bytes, so most messages need no counting.
    if (3 * (key.length + value.length) <= LARGEST_MESSAGE_BYTES) continue;
    if (Buffer.byteLength(key) + Buffer.byteLength(value) <= LARGEST_MESSAGE_BYTES) continue;
    throw new InputError(`A message for "${key.slice(0, 100)}" on ${topic} is over 1 MB. Send fewer tenors.`);
  }
}

/** From 0.1 s, doubling up to 5 s. */
export const backoff = (failures: number): number => Math.min(5000, 50 * 2 ** failures);

/** Ends early, and without an error, when the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {});
}

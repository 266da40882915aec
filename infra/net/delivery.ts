// What both buses do alike: the size of messages and batches, and the pause after a handler has failed.
import { setTimeout as sleep } from "node:timers/promises";
import type { Envelope } from "../../shared/messages/topics.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { InputError } from "../../shared/util/errors.ts";

/** A Kafka broker takes about 1 MiB. The embedded bus holds to that too, so that its data can move to Kafka. */
const LARGEST_MESSAGE_BYTES = 1_000_000;

/** The most bytes that one UTF-16 unit takes in UTF-8. */
export const MOST_BYTES_PER_UNIT = 3;

/** A batch ends with the message that reaches either bound. */
export const BATCH = { messages: 2000, bytes: 2 ** 20 };

export function checkSizes(messages: readonly (Omit<Envelope, "value"> & { readonly value: string | Buffer })[]): void {
  for (const { topic, key, value } of messages) {
    // Most messages are so short that their bytes need no counting.
    if (MOST_BYTES_PER_UNIT * (key.length + value.length) <= LARGEST_MESSAGE_BYTES) continue;
    if (Buffer.byteLength(key) + Buffer.byteLength(value) <= LARGEST_MESSAGE_BYTES) continue;
    throw new InputError(`A message for "${key.slice(0, 100)}" on ${topic} is over 1 MB. Send fewer tenors.`);
  }
}

/** The wait before the next try, after so many failures in a row. */
export function retryDelayMs(failures: number): number {
  return backoff(failures, { first: 100, longest: 5000 });
}

/** Ends early, and without an error, when the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {});
}

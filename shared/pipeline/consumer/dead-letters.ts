// Messages that cannot be used are kept, with the reason, and hold up nothing else.

import { type DeadLetter, FORMAT } from "../../messages/messages.ts";
import { envelope } from "../../messages/topics.ts";
import { digest } from "../../util/digest.ts";
import { type Delivery, SYSTEM } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { deadLetters } from "../store/system-tables.ts";

/** A broker takes about 1 MiB; a letter must fit even when every character is escaped. */
const LONGEST_LETTER = 150_000;
const LONGEST_KEY = 200;

export interface Refusal {
  readonly delivery: Delivery;
  readonly reason: string;
}

/** With a digest, since a restored backup brings letters whose offsets were counted on other topics. */
export function deadLetterId({ topic, partition, offset, value }: Delivery): string {
  const sortableOffset = String(offset).padStart(12, "0");
  return `${topic}-${partition}-${sortableOffset}-${digest(value).slice(0, 6)}`;
}

function letterOf({ delivery, reason }: Refusal, service: string, now: Date): DeadLetter {
  return {
    format: FORMAT,
    type: "dead-letter",
    id: deadLetterId(delivery),
    curve: delivery.key.slice(0, LONGEST_KEY),
    topic: delivery.topic,
    service,
    reason,
    value: delivery.value.slice(0, LONGEST_LETTER),
    at: now.toISOString(),
  };
}

/** Stores and publishes the refused messages. Doing so twice changes nothing. */
export async function deadLetter(
  context: ServiceContext,
  service: string,
  refusals: readonly Refusal[],
): Promise<void> {
  if (refusals.length === 0) return;
  const letters = refusals.map((refusal) => letterOf(refusal, service, context.clock.now()));
  const ids = letters.map(({ id }) => id);

  const change = await new OutboxWriter<null>(context, deadLetters.name).update(SYSTEM, async () => {
    const isStored = await deadLetters.has(context.store, SYSTEM, ids);
    const added = letters.filter((_, i) => !isStored[i]);
    return {
      state: null,
      writes: added.map((letter) => deadLetters.put(letter.id, letter)),
      publish: added.map((letter) => envelope("dead-letters", letter)),
      added,
    };
  });

  for (const { id, curve, reason } of change?.added ?? []) {
    context.metrics.count("dead_letters", { service });
    context.log.warn({ id, curve, reason }, "Message sent to dead-letters");
  }
}

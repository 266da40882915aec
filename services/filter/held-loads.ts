// Keeps held quotes apart from the curve, until they are released or discarded.

import { leastBy } from "../../shared/math/statistics.ts";
import { FORMAT, type LoggedAction, type Quotes } from "../../shared/messages/messages.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import { type HeldLoad, heldLoads, heldPrefix, heldQuotes } from "../../shared/pipeline/store/load-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import type { Candidate, Hold } from "./holds.ts";
import { recordHeldDay, spanWith } from "./load-records.ts";
import type { FilterTransaction } from "./transaction.ts";

export async function holdQuotes(transaction: FilterTransaction, { message, load }: Candidate, hold: Hold) {
  const { id, source } = load;
  const before = await transaction.get(heldLoads, id);
  const key = heldPrefix(id) + message.date;
  const ofDay = await transaction.get(heldQuotes, key);
  const days = (before?.days ?? 0) + (ofDay ? 0 : 1);
  transaction.put(heldQuotes, key, [...(ofDay ?? []), message]);
  const dates = spanWith(before?.dates, message.date);
  const held = { id, source, reason: hold.reason, since: transaction.now, ...before, dates, days };
  transaction.put(heldLoads, id, held);

  const { count = 0, oldest = held } = transaction.head.loads.held ?? {};
  transaction.updateLoads({ held: { count: before ? count : count + 1, oldest: oldest.id === id ? held : oldest } });
  recordHeldDay(transaction, load, message.date, hold.isOtherMarket ? hold.reason : undefined);
}

/** A restore from the topics holds the same messages, and judges none again. */
export function logHeld(transaction: FilterTransaction, deliveries: readonly Delivery[], reason: string): void {
  const messages = deliveries.map(({ value }) => digest(value));
  const positions = deliveries.map(({ partition, offset }) => `${partition}/${offset}`);
  const action: LoggedAction = {
    format: FORMAT,
    type: "hold",
    curve: transaction.curve,
    id: digest([messages, positions]),
    at: new Date(transaction.now).toISOString(),
    reason,
    messages,
    positions,
  };
  transaction.publish("actions", action);
}

/**
 * Takes a held load's messages out of the store, and resolves with them. `keep` may give back a part of one, which
 * then stays held.
 */
export async function takeHeldQuotes(
  transaction: FilterTransaction,
  held: HeldLoad,
  keep: (message: Quotes) => Quotes | undefined = () => undefined,
): Promise<Quotes[]> {
  const days = await transaction.range(heldQuotes, within(heldPrefix(held.id)));
  const kept: IsoDate[] = [];
  for (const messages of days) {
    const { date } = firstOf(messages);
    const rest = messages.flatMap((message) => keep(message) ?? []);
    if (rest.length > 0) {
      transaction.put(heldQuotes, heldPrefix(held.id) + date, rest);
      kept.push(date);
    } else {
      transaction.remove(heldQuotes, heldPrefix(held.id) + date);
    }
  }

  if (kept.length > 0) {
    const dates = { from: firstOf(kept), to: lastOf(kept) };
    transaction.put(heldLoads, held.id, { ...held, dates, days: kept.length });
  } else {
    transaction.remove(heldLoads, held.id);
  }
  const left = await transaction.range(heldLoads, {});
  const stillHeld = left.length > 0 ? { count: left.length, oldest: leastBy(left, ({ since }) => since) } : undefined;
  transaction.updateLoads({ held: stillHeld });
  return days.flat();
}

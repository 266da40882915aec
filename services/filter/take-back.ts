// An operator takes quotes back: a whole load, or those of some dates.

import type { CurveMessage, Quotes, Withdrawal } from "../../shared/messages/messages.ts";
import type { Stamp } from "../../shared/pipeline/store/curve-head.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import {
  heldLoads,
  LOADS_KEPT,
  type LoadRecord,
  loads,
  retractionKey,
  retractions,
} from "../../shared/pipeline/store/load-tables.ts";
import { canonicalTenor, isAmong } from "../../shared/rates/curves/tenor.ts";
import { addDays, earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { firstOf } from "../../shared/util/collections.ts";
import { InputError } from "../../shared/util/errors.ts";
import { takeHeldQuotes } from "./held-loads.ts";
import { recordChangedDay, recordDiscard, storeRecord } from "./load-records.ts";
import type { Merge } from "./merge-quotes.ts";
import { nextRetraction, retract } from "./retract.ts";
import type { FilterTransaction } from "./transaction.ts";

type Undo = Extract<CurveMessage, { type: "undo-load" }>;

/** Restores what the load overwrote, and discards what is held of it. A repeat changes nothing. */
export async function undoLoad(merge: Merge, { load: id, held: isOfHeld }: Undo, stamp: Stamp | undefined) {
  const { transaction, editor } = merge;
  const records = (await transaction.range(loads, {})).filter((record) => record.id === id);
  const held = await transaction.get(heldLoads, id);
  if (records.length === 0 && !held) throw new InputError(`There is no load "${id}" among the last ${LOADS_KEPT}.`);
  if (held) await takeHeldQuotes(transaction, held);
  if (isOfHeld) return;

  const all = records.filter(({ undone }) => !undone);
  const standing = all.at(-1)?.isUnnamed ? all.slice(-1) : all;
  for (const record of standing) storeRecord(transaction, { ...record, undone: true, otherMarket: undefined });
  const merged = standing.filter(({ days }) => days > 0);
  const reverted = await revertDays(merge, merged);
  if (reverted.length === 0) return;

  await editor.removeEmptiedDays();
  const { newestBefore, retractionsBefore, source } = firstOf(merged);
  const reset = merged.find((record) => record.reset)?.reset;
  if (reset) {
    transaction.updateInput({ convention: reset.convention });
    transaction.updateSetup({ goLive: reset.goLive });
  }
  // A day far ahead ends the refit period that was running when it came.
  const from = earlierOf(firstOf(reverted.sort()), newestBefore && addDays(newestBefore, 1));
  const standsThrough = await lowestSince(transaction, retractionsBefore, newestBefore);
  const reason = `The load ${id}${source && ` (${source})`} was undone.`;
  await retract(transaction, { from, standsThrough, reason, stamp });
}

/** Days that a later retraction had hedged again were hedged after the load came, too. */
async function lowestSince(transaction: FilterTransaction, count: number | undefined, date: IsoDate | null) {
  const later = await transaction.range(retractions, { from: retractionKey((count ?? 0) + 1) });
  let lowest = date;
  for (const { standsThrough } of later) lowest = lowest && standsThrough && earlierOf(lowest, standsThrough);
  return lowest;
}

/** Resolves with their dates. */
async function revertDays({ transaction, editor }: Merge, records: readonly LoadRecord[]): Promise<IsoDate[]> {
  const reverted: IsoDate[] = [];
  for (const { id, dates } of records) {
    const days = dates ? await editor.between(dates.from, dates.to) : [];
    for (const day of days.filter(({ load }) => load === id)) {
      await editor.revert(day, nextRetraction(transaction));
      reverted.push(day.date);
    }
  }
  return reverted;
}

export async function withdrawQuotes(merge: Merge, withdrawal: Withdrawal, stamp: Stamp | undefined): Promise<void> {
  const { transaction, editor } = merge;
  const { from, to, load: id } = withdrawal;
  const chosen = withdrawal.tenors?.map(canonicalTenor);

  const source = `withdrawal of ${from === to ? from : `${from} to ${to}`}`;
  const load = { id, source, through: to, newestBefore: transaction.head.input.newest, stamp };
  if (await withdrawHeld(merge, withdrawal, chosen)) recordDiscard(transaction, load);

  const days = await transaction.range(observations, { from, to });
  await editor.read(days.map(({ date }) => date));
  const changed: IsoDate[] = [];
  for (const day of days.filter(({ messages }) => !messages.includes(id))) {
    const { date, tenors } = day;
    if (tenors.length === 0) {
      editor.removeEmpty(day);
      changed.push(date);
      continue;
    }
    const quotes = new Map((chosen ?? tenors).map((tenor) => [tenor, null]));
    const effect = await editor.apply({ date, quotes, messageId: id, source, load: id, stamp });
    if (!effect) continue;
    recordChangedDay(transaction, load, date, effect);
    changed.push(date);
  }
  if (changed.length === 0) return;

  await editor.removeEmptiedDays();
  await retract(transaction, { from: firstOf(changed), reason: `There was a ${source}.`, stamp, load: id });
}

/** Resolves with whether a held load had days in its range. */
async function withdrawHeld({ transaction }: Merge, { from, to }: Withdrawal, chosen: readonly number[] | undefined) {
  function rest(message: Quotes): Quotes | undefined {
    if (message.date < from || message.date > to) return message;
    const stays = message.tenors.map((tenor) => chosen !== undefined && !isAmong(chosen, canonicalTenor(tenor)));
    const tenors = message.tenors.filter((_, i) => stays[i]);
    return tenors.length > 0 ? { ...message, tenors, rates: message.rates.filter((_, i) => stays[i]) } : undefined;
  }

  const held = await transaction.range(heldLoads, {});
  const overlapping = held.filter(({ dates }) => dates.from <= to && dates.to >= from);
  for (const load of overlapping) await takeHeldQuotes(transaction, load, rest);
  return overlapping.length > 0;
}

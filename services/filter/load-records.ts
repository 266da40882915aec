// The record of the latest loads, from which one is chosen to be undone.

import type { Quotes } from "../../shared/messages/messages.ts";
import type { CurveHead, Stamp } from "../../shared/pipeline/store/curve-head.ts";
import { type DateSpan, LOADS_KEPT, type LoadRecord, loadKey, loads } from "../../shared/pipeline/store/load-tables.ts";
import { earlierOf, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import { digest } from "../../shared/util/digest.ts";
import type { DayEffect } from "./observation-editor.ts";
import type { FilterTransaction } from "./transaction.ts";

/** A load, as one of its messages shows it before that is merged. */
export interface ArrivingLoad
  extends Pick<LoadRecord, "id" | "isUnnamed" | "source" | "from" | "through" | "newestBefore"> {
  readonly stamp: Stamp | undefined;
}

export function spanWith(span: DateSpan | null | undefined, date: IsoDate): DateSpan {
  return { from: earlierOf(date, span?.from), to: laterOf(date, span?.to) };
}

/** Another program's messages need name no load. Those that go on towards the same `through` are then one. */
export function arrivingLoad(head: CurveHead, message: Quotes, stamp: Stamp | undefined): ArrivingLoad {
  const { date, from, through = date, source = "" } = message;
  const { latest } = head.loads;
  const goesOn = latest?.through === through && date > latest.reached && !latest.undone;
  const id = message.load ?? (goesOn ? latest.id : digest([date, message.id, message.tenors, message.rates]));
  const isUnnamed = message.load === undefined || undefined;
  return { id, isUnnamed, source, from, through, newestBefore: head.input.newest, stamp };
}

/** The record that a message of this load adds to. */
function recordOf(transaction: FilterTransaction, { stamp, ...load }: ArrivingLoad, date: IsoDate): LoadRecord {
  const { latest } = transaction.head.loads;
  if (latest?.id === load.id && !latest.undone) return { ...latest, reached: date };

  const number = (latest?.number ?? 0) + 1;
  if (number > LOADS_KEPT) removeRecord(transaction, number - LOADS_KEPT);
  const at = stamp?.at ?? Math.max(transaction.now, latest?.at ?? transaction.now);
  const retractionsBefore = transaction.head.loads.retractions;
  return { number, ...load, at, retractionsBefore, reached: date, dates: null, days: 0, changedQuotes: 0 };
}

function removeRecord(transaction: FilterTransaction, number: number): void {
  const isStored = number <= (transaction.initialHead.loads.latest?.number ?? 0);
  if (isStored) transaction.remove(loads, loadKey(number));
  else transaction.discard(loads, loadKey(number));
}

export function storeRecord(transaction: FilterTransaction, record: LoadRecord): void {
  transaction.put(loads, loadKey(record.number), record);
  const { latest } = transaction.head.loads;
  if (!latest || record.number >= latest.number) transaction.updateLoads({ latest: record });
}

export function recordChangedDay(transaction: FilterTransaction, load: ArrivingLoad, date: IsoDate, effect: DayEffect) {
  const record = recordOf(transaction, load, date);
  storeRecord(transaction, {
    ...record,
    dates: spanWith(record.dates, date),
    days: record.days + (effect.isFirstOfLoad ? 1 : 0),
    changedQuotes: record.changedQuotes + effect.changedQuotes,
  });
}

export function recordHeldDay(transaction: FilterTransaction, load: ArrivingLoad, date: IsoDate, otherMarket?: string) {
  storeRecord(transaction, { ...recordOf(transaction, load, date), otherMarket });
}

/** So that an undo after it does not take back the load before. */
export function recordDiscard(transaction: FilterTransaction, withdrawal: ArrivingLoad): void {
  storeRecord(transaction, { ...recordOf(transaction, withdrawal, withdrawal.through), hasDiscarded: true });
}

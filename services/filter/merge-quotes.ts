// Takes `quotes` messages into the curve's observations, or holds them for a person.

import type { Quotes } from "../../shared/messages/messages.ts";
import { checkConvention } from "../../shared/pipeline/commands/publish-load.ts";
import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import type { Stamp } from "../../shared/pipeline/store/curve-head.ts";
import { pinnedReading } from "../../shared/pipeline/store/ingest-head.ts";
import { heldLoads } from "../../shared/pipeline/store/load-tables.ts";
import { checkDate, checkedQuotes, FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO, type Convention } from "../../shared/rates/curves/convention.ts";
import type { DatedRates } from "../../shared/rates/curves/curve.ts";
import { canonicalTenor } from "../../shared/rates/curves/tenor.ts";
import type { Percent, Years } from "../../shared/rates/curves/units.ts";
import { noteDayAhead } from "./day-ahead.ts";
import { holdQuotes, logHeld, takeHeldQuotes } from "./held-loads.ts";
import type { HoldPolicy } from "./holds.ts";
import { type ArrivingLoad, arrivingLoad, recordChangedDay, storeRecord } from "./load-records.ts";
import { trackLoad } from "./loads.ts";
import type { ObservationEditor } from "./observation-editor.ts";
import { retract } from "./retract.ts";
import { isSentBefore, stampOf } from "./stamps.ts";
import type { FilterTransaction } from "./transaction.ts";

/** The partitions are read within this time of each other. A producer's wrong clock must not restart an old curve. */
const NEW_CURVE_MS = 600_000;

export interface Merge {
  readonly transaction: FilterTransaction;
  readonly editor: ObservationEditor;
  readonly policy: HoldPolicy;
  /** Runs a step. If that finds bad input, the message becomes a dead letter, and the result is undefined. */
  orRefuse<Result>(delivery: Delivery, step: () => Promise<Result> | Result): Promise<Result | undefined>;
}

interface CheckedQuotes {
  readonly message: Quotes;
  readonly convention: Convention;
  readonly quotes: ReadonlyMap<Years, Percent>;
}

/** The messages are consecutive, and of one load. */
export async function mergeQuotes(merge: Merge, received: readonly Received<Quotes>[]): Promise<void> {
  const { transaction, editor } = merge;
  const usable = await usableMessages(merge, received);
  const [first] = usable;
  if (!first) return;
  const firstLoad = arrivingLoad(transaction.head, first.message, stampOf(first.delivery));
  const holdOf = await merge.policy(transaction, firstLoad.id, usable.map(ratesOf));

  const held: Delivery[] = [];
  let reason: string | undefined;
  for (const checked of usable) {
    const { message, delivery } = checked;
    if (isRepeat(merge, message)) {
      trackLoad(transaction, message);
      continue;
    }
    const load = checked === first ? firstLoad : arrivingLoad(transaction.head, message, stampOf(delivery));
    const candidate = { message, delivery, load, isStored: Boolean(editor.get(message.date)?.tenors.length) };
    const hold = await holdOf(candidate);
    if (hold) {
      await holdQuotes(transaction, candidate, hold);
      transaction.setLoadEnd(null);
      held.push(delivery);
      reason ??= hold.reason;
    } else {
      await acceptQuotes(merge, checked, load);
      trackLoad(transaction, message);
    }
  }
  if (reason) logHeld(transaction, held, reason);
}

/** Merges the quotes of a held load as if they had been sent now. */
export async function releaseLoad(merge: Merge, id: string, stamp: Stamp | undefined): Promise<void> {
  const { transaction, editor } = merge;
  const held = await transaction.get(heldLoads, id);
  if (!held) return;
  const messages = await takeHeldQuotes(transaction, held);
  const { latest } = transaction.head.loads;
  if (latest?.id === id) storeRecord(transaction, { ...latest, otherMarket: undefined });

  await editor.read(messages.map(({ date }) => date));
  for (const message of messages.filter((one) => !isRepeat(merge, one))) {
    const convention = transaction.head.input.convention ?? message.convention ?? CONTINUOUS_ZERO;
    const load = arrivingLoad(transaction.head, { ...message, load: id }, stamp);
    await acceptQuotes(merge, { message, convention, quotes: checkedQuotes(message, convention) }, load);
  }
}

/** The rest of a load that has been undone counts as a repeat too. */
function isRepeat({ transaction, editor }: Merge, { id, date, load }: Quotes): boolean {
  const { latest } = transaction.head.loads;
  if (latest?.undone && latest.id === load) return true;
  return id !== undefined && (editor.get(date)?.messages.includes(id) ?? false);
}

function ratesOf({ message, quotes }: CheckedQuotes): DatedRates {
  return { date: message.date, tenors: [...quotes.keys()], rates: [...quotes.values()] };
}

async function usableMessages(merge: Merge, received: readonly Received<Quotes>[]) {
  const { transaction } = merge;
  const usable: (CheckedQuotes & Received<Quotes>)[] = [];
  let convention: Convention | undefined;
  for (const { message, delivery } of received) {
    const own = convention ?? (await conventionFor(transaction, message, stampOf(delivery)));
    const quotes = await merge.orRefuse(delivery, () => quotesOf(transaction, message, own));
    if (!quotes) continue;
    convention = own;
    usable.push({ message, delivery, convention, quotes });
  }
  return usable;
}

/** Whether a message of a new curve was sent before the one that was read first. */
function isBeforeOpening({ head, now }: FilterTransaction, stamp: Stamp | undefined): boolean {
  const { opening } = head.loads;
  return opening !== undefined && now - opening.readAt < NEW_CURVE_MS && isSentBefore(stamp, opening.sent);
}

/** That of the curve's first message, by the time of sending. Where that states none, its first file may have. */
async function conventionFor(transaction: FilterTransaction, message: Quotes, stamp: Stamp | undefined) {
  const { head, store, curve } = transaction;
  const { convention } = head.input;
  const isOnlyAssumed = !head.loads.opening?.isStated && isBeforeOpening(transaction, stamp);
  if (convention && !isOnlyAssumed) return convention;
  return message.convention ?? convention ?? (await pinnedReading(store, curve))?.convention ?? CONTINUOUS_ZERO;
}

/** Throws an InputError for a message that cannot be used. */
function quotesOf(transaction: FilterTransaction, message: Quotes, convention: Convention): Map<Years, Percent> {
  const { date, through } = message;
  if (message.convention) checkConvention(transaction.curve, convention, message.convention);
  const now = new Date(transaction.now);
  checkDate(date, now);
  if (through !== undefined) checkDate(through, now);
  return checkedQuotes(message, convention);
}

async function acceptQuotes({ transaction, editor }: Merge, checked: CheckedQuotes, load: ArrivingLoad): Promise<void> {
  const { date, contracts, id: messageId, source, withdraw = [] } = checked.message;
  const withdrawals = withdraw.map((tenor) => [canonicalTenor(tenor), null] as const);
  const quotes = withdraw.length > 0 ? new Map([...checked.quotes, ...withdrawals]) : checked.quotes;

  const isNewDay = !editor.get(date)?.tenors.length;
  const effect = await editor.apply({ date, quotes, contracts, messageId, source, load: load.id, stamp: load.stamp });
  if (!effect) return;
  await openCurve(transaction, checked, load);
  recordChangedDay(transaction, load, date, effect);
  if (isNewDay && date >= load.through) await noteDayAhead(transaction, date);
  const wasNewest = await editor.removeEmptiedDays();
  if (!wasNewest) return;
  await retract(transaction, { from: date, reason: `${date} was withdrawn.`, stamp: load.stamp, load: load.id });
}

/** A curve's first load gives it its convention and its go-live date, even if a later message was read before it. */
async function openCurve(transaction: FilterTransaction, { message, convention }: CheckedQuotes, load: ArrivingLoad) {
  const { input, setup, settings } = transaction.head;
  const wasOvertaken = isBeforeOpening(transaction, load.stamp);
  if (input.convention !== null && !wasOvertaken) return;

  transaction.updateInput({ convention });
  const isStated = message.convention !== undefined;
  transaction.updateLoads({ opening: { load: load.id, sent: load.stamp, readAt: transaction.now, isStated } });
  if (wasOvertaken) {
    const reason = "The curve's first load was read after a later message.";
    await retract(transaction, { from: FIRST_DATE, standsThrough: null, reason, stamp: load.stamp });
  }
  // A curve goes live on the last day of its first load.
  if (setup.goLive === null || wasOvertaken) transaction.updateSetup({ goLive: settings.goLive ?? load.through });
}

// Step 4: steps each model up to the last screened day, or to a refit that has no verdict yet.

import {
  type Cursor,
  type CurveHead,
  furthestCursor,
  isLiveDay,
  progressOf,
  type RefitWait,
  screenedThrough,
} from "../../shared/pipeline/store/curve-head.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { periodEnd } from "../../shared/rates/estimation/schedule.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { InputError } from "../../shared/util/errors.ts";
import { ModelPass, type PassStatus } from "./model-pass.ts";
import { requestRefit } from "./refit-periods.ts";
import { recordStates } from "./states.ts";
import { DAYS_AT_ONCE, type FilterTransaction } from "./transaction.ts";

/** Resolves with whether more days are ready to be stepped. */
export async function advanceModels(transaction: FilterTransaction): Promise<boolean> {
  let hasMore = false;
  for (const model of transaction.head.settings.models) {
    try {
      if (await advanceModel(transaction, model)) hasMore = true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A model that cannot run on this curve stops no other.
      transaction.updateProgress(model, { fault: error.message });
    }
  }
  return hasMore;
}

/** Final states come first. Where a refit has no verdict, the model waits, and may go on provisionally. */
async function advanceModel(transaction: FilterTransaction, model: string): Promise<boolean> {
  const { head } = transaction;
  const { final } = progressOf(head, model);
  if (!head.screening || final?.date === head.screening.date) return false;

  const { cursor, missingRefit, hasMore } = await filterPendingDays(transaction, model, final, "final");
  transaction.updateProgress(model, { final: cursor, fault: null });
  // Provisional states that are still needed start again from the new final one.
  if (cursor !== final) transaction.updateProgress(model, { provisional: null });
  if (!missingRefit) {
    transaction.updateProgress(model, { waiting: null });
    return hasMore;
  }

  const waiting = awaitRefit(transaction, model, missingRefit);
  if (!needsProvisionalStates(head, waiting)) return false;
  return advanceProvisionally(transaction, model);
}

/** Steps a model over the next screened days after `start`, and records their states. */
async function filterPendingDays(
  transaction: FilterTransaction,
  model: string,
  start: Cursor | null,
  status: PassStatus,
) {
  const { clock, metrics } = transaction.context;
  const began = clock.elapsed();
  const pending = await pendingDays(transaction, start);
  if (pending.length === 0) return { cursor: start, missingRefit: null, hasMore: false };

  const { cursor, messages, missingRefit } = await new ModelPass(transaction, model, pending, status).run(start);
  await recordStates(transaction, model, messages);
  if (messages.length > 0) {
    metrics.count("steps", { model }, messages.length);
    metrics.time("step", { model }, (clock.elapsed() - began) / messages.length);
  }

  const hasMore = missingRefit === null && cursor?.date !== screenedThrough(transaction.head);
  return { cursor, missingRefit, hasMore };
}

async function pendingDays(transaction: FilterTransaction, start: Cursor | null): Promise<Day[]> {
  const { head, initialHead } = transaction;
  if (!head.screening) return [];
  const range = { from: after(start?.date), to: head.screening.date, limit: DAYS_AT_ONCE };
  // On an ordinary day the model had caught up with screening, and there is no rewind. Every later day was then
  // screened in this transaction, and a trip to the store can be saved.
  const hadCaughtUp = start?.date === initialHead.screening?.date;
  const hasRewound = head.history.rewinds !== initialHead.history.rewinds;
  return transaction.range(days, range, { uncommittedOnly: hadCaughtUp && !hasRewound });
}

/** When a refit is next requested again, in milliseconds since 1970: at the end of patience, then at doubling times. */
export function nextReminder({ since, reminders }: RefitWait, patienceSeconds: number): number {
  return since + backoff(reminders + 1, { first: 1000 * patienceSeconds });
}

/**
 * Notes in the head that the model waits for this refit, and requests it again when that is due. Nothing blocks:
 * the verdict, or the time of the next reminder, starts another pass.
 */
function awaitRefit(transaction: FilterTransaction, model: string, asOf: IsoDate): RefitWait {
  const { head, now, context } = transaction;
  const before = progressOf(head, model).waiting;
  let waiting = before?.asOf === asOf ? before : { asOf, since: now, reminders: 0 };
  const isReminderDue = now >= nextReminder(waiting, context.config.filter.patienceSeconds);
  if (isReminderDue) waiting = { ...waiting, reminders: waiting.reminders + 1 };

  // Screening requests each refit, but not for a model that was added to the curve later.
  if (isReminderDue || !before) requestRefit(transaction, model, asOf);
  transaction.updateProgress(model, { waiting });
  return waiting;
}

/** Only once the refit is overdue, and only if it would serve a live day. In a backfill nobody waits for the days. */
function needsProvisionalStates(head: CurveHead, { asOf, reminders }: RefitWait): boolean {
  const isOverdue = reminders > 0;
  const lastDayServed = periodEnd(addDays(asOf, 1), head.settings.refit);
  return isOverdue && isLiveDay(head, lastDayServed);
}

/** Steps on with the older parameters. Resolves with whether more days are ready. */
async function advanceProvisionally(transaction: FilterTransaction, model: string): Promise<boolean> {
  const start = furthestCursor(progressOf(transaction.head, model));
  const { cursor, hasMore } = await filterPendingDays(transaction, model, start, "provisional");
  transaction.updateProgress(model, { provisional: cursor });
  return hasMore;
}

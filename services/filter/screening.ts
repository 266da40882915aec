// Step 3: turns observations into days. The guards set bad quotes aside, and the bootstrap gives zero rates.

import { refittedModels } from "../../shared/messages/settings.ts";
import { type CurveHead, type Screening, screenedThrough } from "../../shared/pipeline/store/curve-head.ts";
import {
  type DatedRegressors,
  days,
  heldDays,
  type Observation,
  observations,
  regressors,
} from "../../shared/pipeline/store/curve-tables.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import type { Convention } from "../../shared/rates/curves/convention.ts";
import { type Day, prepareDay } from "../../shared/rates/curves/prepare.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import { RefitPeriods, requestRefit } from "./refit-periods.ts";
import { DAYS_AT_ONCE, type FilterTransaction } from "./transaction.ts";

/** Screens the next observations, and requests the refits that they make due. Resolves with whether more are waiting. */
export async function screenDays(transaction: FilterTransaction): Promise<boolean> {
  const { head } = transaction;
  const { convention, newest } = head.input;
  if (convention === null || screenedThrough(head) === newest) return false;

  const pending = await unscreenedObservations(transaction);
  const regressorSeries = await regressorsOver(transaction, pending);
  const refitPeriods = new RefitPeriods(transaction);

  let { screening } = head;
  for (const observation of pending) {
    refitPeriods.enter(observation.date, screening);
    const { day, guards } = screenDay(observation, convention, head, screening);
    storeDay(transaction, withRegressors(day, regressorSeries));
    screening = screeningAfter(screening, day, guards);
    refitPeriods.closeIfLastDay(screening);
  }
  transaction.updateHead({ screening });

  // One request is enough, since the estimator does every refit that is due.
  if (refitPeriods.lastDue) {
    for (const model of refittedModels(head.settings)) requestRefit(transaction, model, refitPeriods.lastDue);
  }
  return screenedThrough(transaction.head) !== newest;
}

function unscreenedObservations(transaction: FilterTransaction): Promise<Observation[]> {
  const screened = screenedThrough(transaction.head);
  const range = { from: after(screened), limit: DAYS_AT_ONCE };
  // The store has no observation after the newest day of its own head. If that day is screened, as on any ordinary
  // day, every later observation is in this transaction, and a trip to the store can be saved.
  const areAllUncommitted = screened === transaction.initialHead.input.newest;
  return transaction.range(observations, range, { uncommittedOnly: areAllUncommitted });
}

function screenDay(observation: Observation, convention: Convention, head: CurveHead, before: Screening | null) {
  const { date, tenors, rates, id, released } = observation;
  const quotes = { date, tenors, rates, convention };
  const { zero, skipped, setAside, memory } = prepareDay(before?.guards ?? null, quotes, {
    ...head.settings,
    released,
  });
  const day: Day = {
    date,
    observation: id,
    zero,
    ...(skipped && { skipped }),
    ...(setAside.length > 0 && { setAside }),
  };
  return { day, guards: memory };
}

function storeDay(transaction: FilterTransaction, day: Day): void {
  const { date, skipped } = day;
  transaction.put(days, date, day);
  if (skipped?.held) transaction.put(heldDays, date, { date, reason: skipped.reason });
}

function screeningAfter(before: Screening | null, { date, zero }: Day, guards: Screening["guards"]): Screening {
  const { first = null, last = null, count = 0 } = before ?? {};
  if (!zero) return { date, first, last, count, guards };
  return { date, first: first ?? date, last: date, count: count + 1, guards };
}

/** The regressors dated within these days, and the last ones before them. */
async function regressorsOver(
  transaction: FilterTransaction,
  pending: readonly Observation[],
): Promise<DatedRegressors[]> {
  if (!transaction.head.input.hasRegressors) return [];
  const from = firstOf(pending).date;
  const opening = await transaction.last(regressors, { to: from });
  const later = await transaction.range(regressors, { from: after(from), to: lastOf(pending).date });
  return opening ? [opening, ...later] : later;
}

/** A day takes the last regressors dated on or before it. */
function withRegressors(day: Day, series: readonly DatedRegressors[]): Day {
  const known = series.findLast(({ date }) => date <= day.date);
  if (!day.zero || !known) return day;
  return { ...day, zero: { ...day.zero, regressors: known.values } };
}

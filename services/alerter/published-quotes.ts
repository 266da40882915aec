import type { PublishedDay } from "../../shared/alerts/evaluate.ts";
import { isLiveDay } from "../../shared/pipeline/store/curve-head.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import type { AlerterTransaction } from "./transaction.ts";

/** Joins screened days, in date order, to their quotes as published. */
export async function withPublishedQuotes(
  { store, curve, curveHead }: AlerterTransaction,
  days: readonly Day[],
): Promise<PublishedDay[]> {
  if (days.length === 0) return [];
  const { convention } = curveHead.input;
  const quoted = await observations.range(store, curve, { from: firstOf(days).date, to: lastOf(days).date });
  const quotesByDate = new Map(quoted.map((observation) => [observation.date, observation]));

  return days.map((day) => {
    const rates = quotesByDate.get(day.date);
    const quotes = rates && convention ? { ...rates, convention } : null;
    return { ...day, quotes, isLive: isLiveDay(curveHead, day.date) };
  });
}

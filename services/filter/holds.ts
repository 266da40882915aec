// Which quotes must wait for a person: a load that looks like another market, and a day far outside the curve's dates.

import type { Quotes } from "../../shared/messages/messages.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import {
  curveDatesOf,
  isUsualLoad,
  type ObservationReader,
  observationsAround,
  whyOtherMarketThan,
} from "../../shared/pipeline/queries/load-checks.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { after, FIRST_KEY } from "../../shared/pipeline/store/table.ts";
import { type DatedRates, mergeDays } from "../../shared/rates/curves/curve.ts";
import { SHORTEST_FAR_GAP, whyFar } from "../../shared/rates/curves/guards/far-dates.ts";
import { daysBetween } from "../../shared/rates/dates/dates.ts";
import type { ArrivingLoad } from "./load-records.ts";
import type { FilterTransaction } from "./transaction.ts";

export interface Hold {
  readonly reason: string;
  /** Then the rest of the load is held too. */
  readonly isOtherMarket: boolean;
}

export interface Candidate {
  readonly message: Quotes;
  readonly delivery: Delivery;
  readonly load: ArrivingLoad;
  /** Whether the curve has quotes for its date. */
  readonly isStored: boolean;
}

export type HoldOf = (candidate: Candidate) => Promise<Hold | undefined>;

/** Is given the days of one load that are in hand, before any of them is merged. */
export type HoldPolicy = (transaction: FilterTransaction, load: string, days: readonly DatedRates[]) => Promise<HoldOf>;

/** The store has no observation after its own newest day, so a backlog's neighbours often need no trip to it. */
function readerOf(transaction: FilterTransaction): ObservationReader {
  const firstUnstored = after(transaction.initialHead.input.newest);
  return async (range) => {
    const { from = FIRST_KEY, reverse, limit } = range;
    if (from >= firstUnstored) return transaction.range(observations, range, { uncommittedOnly: true });
    if (reverse) {
      const unstored = { ...range, from: firstUnstored };
      const newest = await transaction.range(observations, unstored, { uncommittedOnly: true });
      if (newest.length === limit) return newest;
    }
    return transaction.range(observations, range);
  };
}

export const holdDoubtfulQuotes: HoldPolicy = async (transaction, load, days) => {
  if (!transaction.head.settings.guards) return async () => undefined;
  const ofDaysInHand = await whyOtherMarket(transaction, load, days);

  return async (candidate) => {
    const otherMarket = candidate.message.hold ?? ofDaysInHand;
    if (otherMarket) return { reason: otherMarket, isOtherMarket: true };

    const reason = await whyDayIsFar(transaction, candidate);
    return reason ? { reason, isOtherMarket: false } : undefined;
  };
};

async function whyOtherMarket(transaction: FilterTransaction, id: string, days: readonly DatedRates[]) {
  const { input, loads } = transaction.head;
  const { convention, newest } = input;
  const [first] = days;
  if (!first || convention === null || newest === null) return null;

  const begun = loads.latest?.id === id ? loads.latest : undefined;
  if (begun?.otherMarket) return begun.otherMarket;
  // A load that has been let in is judged again only when it first meets the stored days.
  if (begun && (begun.changedQuotes > 0 || first.date > newest)) return null;
  if (isUsualLoad(transaction.head, days)) return null;

  const load = mergeDays(days.map((day) => ({ ...day, convention })));
  const around = await observationsAround(readerOf(transaction), load);
  const stored = around.filter((day) => day.load !== id);
  return whyOtherMarketThan(stored, load, convention);
}

async function whyDayIsFar(transaction: FilterTransaction, { message, load, isStored }: Candidate) {
  const { input, loads } = transaction.head;
  if (isStored || message.allowGap || input.newest === null) return null;
  if (Math.abs(daysBetween(input.newest, message.date)) <= SHORTEST_FAR_GAP) return null;

  const goesOn = loads.latest?.id === load.id && loads.latest.through === load.through && loads.latest.days > 0;
  const isAmongDates = message.date < input.newest;
  // A curve's first load may have gaps.
  if (goesOn && (isAmongDates || loads.opening?.load === load.id)) return null;

  const dates = await curveDatesOf(readerOf(transaction));
  return dates && whyFar(message.date, load.through, dates);
}

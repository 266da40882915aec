// A stored curve's usable days, each with its published quotes and the curve that is served for it.

import { withConvention } from "../../rates/curves/curve.ts";
import type { Day } from "../../rates/curves/prepare.ts";
import { addDays, earlierOf, type IsoDate } from "../../rates/dates/dates.ts";
import { GAS_CURVE_ID } from "../../rates/models/families/gas-curve/id.ts";
import { acceptedCurve } from "../../rates/reading/accepted-curve.ts";
import { type MarketDay, marketDay } from "../../rates/reading/market-day.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { days, observations } from "../store/curve-tables.ts";
import { statePrefix, states, withFilledRates } from "../store/state-tables.ts";
import { within } from "../store/table.ts";

const DAYS_PER_PAGE = 500;

/** `screened` are oldest first. Those that were skipped are left out. */
async function marketDaysOf(store: Store, curve: string, head: CurveHead, screened: readonly Day[]) {
  if (screened.length === 0) return [];
  const { convention } = head.input;
  const range = { from: firstOf(screened).date, to: lastOf(screened).date };
  const [published, filtered] = await Promise.all([
    observations.range(store, curve, range),
    states.range(store, curve, within(statePrefix(GAS_CURVE_ID), range)),
  ]);
  const quotesOn = new Map(published.map(({ date, tenors, rates }) => [date, { date, tenors, rates }]));
  const stateOn = new Map(filtered.map((state) => [state.date, state]));

  return screened.flatMap(({ date, zero: stored, setAside = [] }): MarketDay[] => {
    const quotes = quotesOn.get(date);
    // Without its quotes, the day has just been withdrawn.
    if (!stored || !quotes || !convention) return [];
    const zero = withConvention(stored, convention);
    const served = withFilledRates(zero, stateOn.get(date));
    return [marketDay(acceptedCurve(zero, { ...quotes, convention }), served, setAside)];
  });
}

/** The last `count` on or before a date, oldest first. */
export async function latestMarketDays(
  store: Store,
  curve: string,
  head: CurveHead,
  { through, count }: { through?: IsoDate | undefined; count: number },
): Promise<MarketDay[]> {
  if (!head.screening) return [];
  const found: MarketDay[] = [];
  let to = earlierOf(head.screening.date, through);
  while (found.length < count) {
    const page = await days.range(store, curve, { to, reverse: true, limit: count - found.length });
    if (page.length === 0) break;
    to = addDays(lastOf(page).date, -1);
    found.unshift(...(await marketDaysOf(store, curve, head, page.reverse())));
  }
  return found;
}

/** Those between two dates, oldest first, a page at a time. */
export async function* marketDayPages(
  store: Store,
  curve: string,
  head: CurveHead,
  { from, to }: { from?: IsoDate | undefined; to?: IsoDate | undefined },
): AsyncGenerator<MarketDay[]> {
  if (!head.screening) return;
  const range = { from, to: earlierOf(head.screening.date, to) };
  for await (const page of days.pages(store, curve, range, DAYS_PER_PAGE)) {
    yield await marketDaysOf(store, curve, head, page);
  }
}

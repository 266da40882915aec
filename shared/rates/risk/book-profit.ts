// A whole book's value and profit: its own cash flows, its securities and the positions of its hedge.
import { total } from "../../math/statistics.ts";
import { zip } from "../../util/collections.ts";
import { withoutNegativeZero } from "../curves/units.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { heldInstruments, type Notionals, notionalOf } from "../portfolio/positions.ts";
import { discountOf, type Leg, legOfFlows, mergedLegs, scaledLeg, valueOfLegs } from "../pricing/legs.ts";
import { explainProfit } from "./explained-profit.ts";
import { type HedgePeriod, hedgeGainOf } from "./hedge-account.ts";
import type { ExplainedProfit } from "./profit-parts.ts";
import type { Revaluation } from "./revaluation.ts";

/** Negative for a liability. */
export const ownValue = (book: Book, day: MarkedBook): number => -directionOf(book) * day.liability.presentValue;

export const ownLeg = (book: Book, day: MarkedBook): Leg =>
  scaledLeg(legOfFlows(day.liability.flows), -directionOf(book));

export const valueWithoutHedge = (book: Book, day: MarkedBook): number =>
  ownValue(book, day) + (day.securities?.value ?? 0);

/** Of the securities and these positions. */
export function assetLegs(day: MarkedBook, notionals: Notionals): Leg[] {
  const held = heldInstruments(day, notionals).filter(({ id }) => notionalOf(notionals, id) !== 0);
  const hedges = held.map(({ id, leg }) => scaledLeg(leg, notionalOf(notionals, id)));
  return [...(day.securities?.legs ?? []), ...mergedLegs(hedges)];
}

export function bookProfit(
  book: Book,
  today: MarkedBook,
  revaluation: Revaluation,
  hedge: HedgePeriod,
): ExplainedProfit {
  const { previous, years, liability, instrument } = revaluation;
  const sign = -directionOf(book);
  const legs = [scaledLeg(liability.leg, sign), ...(today.securities?.legs ?? [])];
  let spreads = today.securities?.spreadGain ?? 0;
  for (const [id, notional] of hedge.notionals) {
    const revalued = instrument(id);
    if (!revalued) continue;
    legs.push(scaledLeg(revalued.leg, notional));
    spreads += notional * revalued.offCurve;
  }

  const ownGain = sign * (liability.gain + indexationGain(previous, today));
  const gain = ownGain + (today.securities?.gain ?? 0) + hedgeGainOf(revaluation, hedge);
  const parts = { total: gain, spreads, costs: withoutNegativeZero(-hedge.cost) };
  return explainProfit(legs, { before: previous.curve, after: today.curve, years }, parts);
}

function indexationGain(previous: MarkedBook, today: MarkedBook): number {
  const gains = zip(previous.liabilities, today.liabilities).map(([before, { flows, indexation }]) => {
    const share = 1 - before.indexation / indexation;
    return share === 0 ? 0 : share * valueOfLegs([legOfFlows(flows)], discountOf(today.curve));
  });
  return total(gains);
}

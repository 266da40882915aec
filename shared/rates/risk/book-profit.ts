// A whole book's value and profit: its own cash flows, its securities and the positions of its hedge.
import { total } from "../../math/statistics.ts";
import { zip } from "../../util/collections.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { type Notionals, notionalOf } from "../portfolio/positions.ts";
import { discountOf, type Leg, legOfFlows, mergedLegs, scaledLeg, valueOfLegs } from "../pricing/legs.ts";
import { type ExplainedProfit, explainProfit } from "./explained-profit.ts";
import type { Revaluation } from "./revaluation.ts";

/** Negative for a liability. */
export const ownValue = (book: Book, day: MarkedBook): number => -directionOf(book) * day.liability.presentValue;

export const ownLeg = (book: Book, day: MarkedBook): Leg =>
  scaledLeg(legOfFlows(day.liability.flows), -directionOf(book));

export const valueWithoutHedge = (book: Book, day: MarkedBook): number =>
  ownValue(book, day) + (day.securities?.value ?? 0);

/** Of the securities and these positions. */
export function assetLegs(day: MarkedBook, notionals: Notionals): Leg[] {
  const held = day.instruments.filter(({ id }) => notionalOf(notionals, id) !== 0);
  const hedges = held.map(({ id, perUnit }) => scaledLeg(legOfFlows(perUnit.flows), notionalOf(notionals, id)));
  return [...(day.securities?.legs ?? []), ...mergedLegs(hedges)];
}

/** The hedge from one close to the next. */
export interface Overnight {
  readonly notionals: Notionals;
  /** What it has in cash, or has borrowed. */
  readonly cash: number;
  /** Of the trades that led to it. */
  readonly cost: number;
}

export function bookProfit(
  book: Book,
  today: MarkedBook,
  { previous, years, interest, liability, instruments }: Revaluation,
  overnight: Overnight,
): { explained: ExplainedProfit; hedgeGain: number } {
  const sign = -directionOf(book);
  const legs = [scaledLeg(liability.leg, sign), ...(today.securities?.legs ?? [])];
  let spreads = today.securities?.spreadGain ?? 0;
  let hedgeGain = interest * overnight.cash - overnight.cost;
  for (const [id, notional] of overnight.notionals) {
    const revalued = instruments.get(id);
    if (!revalued) continue;
    legs.push(scaledLeg(revalued.leg, notional));
    spreads += notional * revalued.offCurve;
    hedgeGain += notional * revalued.gain;
  }

  const ownGain = sign * (liability.gain + indexationGain(previous, today));
  const parts = { total: ownGain + (today.securities?.gain ?? 0) + hedgeGain, spreads, costs: 0 - overnight.cost };
  return { explained: explainProfit(legs, { before: previous.curve, after: today.curve, years }, parts), hedgeGain };
}

function indexationGain(previous: MarkedBook, today: MarkedBook): number {
  const gains = zip(previous.liabilities, today.liabilities).map(([before, { flows, indexation }]) => {
    const share = 1 - before.indexation / indexation;
    return share === 0 ? 0 : share * valueOfLegs([legOfFlows(flows)], discountOf(today.curve));
  });
  return total(gains);
}

// The risk of a book, with some positions or none.
import { total } from "../../math/statistics.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import { type MarkedBook, shareOfBook } from "../portfolio/book-valuer.ts";
import { heldInstruments, type Notionals, notionalOf } from "../portfolio/positions.ts";
import type { Valuation } from "../pricing/valuation.ts";
import { varianceOfExposure } from "./ewma-covariance.ts";
import { factorDurations } from "./factor-durations.ts";
import type { RiskDay } from "./return-history.ts";
import { type StressResults, stressTest } from "./stress.ts";

/** Money is in the book's currency. */
export interface Risk {
  /** Of the book, its securities and its hedge. Only a dated book's has the hedge's cash. Negative for a liability. */
  presentValue: number;
  /** The change in value if all zero rates rise by 1 bp. */
  dv01: number;
  /** By the hedge's `keyTenors`, in years, relative to the book's size. Negative for a liability. */
  keyRateDurations: readonly number[];
  /** To level, slope and curvature, likewise. */
  factorDurations: readonly number[];
  scenarios: StressResults;
  /** The standard deviation of one day's gain, in percent of the book. Null until there has been a return. */
  volatility: number | null;
}

export function riskOf(book: Book, day: RiskDay, notionals: Notionals): Risk {
  const own = { quantity: -directionOf(book), perUnit: day.target, value: day.target.presentValue };
  const hedges = heldInstruments(day, notionals).map(({ id, perUnit, value }) => ({
    quantity: notionalOf(notionals, id),
    perUnit,
    value,
  }));
  const positions = [own, ...hedges];
  const net = (measure: (perUnit: Valuation) => number) =>
    total(positions.map(({ quantity, perUnit }) => quantity * measure(perUnit)));

  const presentValue = total(positions.map(({ quantity, value }) => quantity * value));
  const flows = positions.flatMap(({ quantity, perUnit }) =>
    perUnit.flows.map((flow) => ({ tenor: flow.tenor, presentValue: flow.presentValue * quantity })),
  );
  const exposure = day.curve.keyTenors.map((_, k) => net((perUnit) => perUnit.exposure[k]!));
  // A book with no cash flow left has no size to divide by.
  const size = day.size || 1;
  return {
    presentValue: presentValue + (day.securities?.cash ?? 0),
    dv01: -net(({ moneyDuration }) => moneyDuration) / 1e4,
    keyRateDurations: exposure.map((amount) => amount / size),
    factorDurations: factorDurations(flows, day.decay, size),
    scenarios: stressTest(flows),
    volatility: day.history.days === 0 ? null : volatilityOf(day, exposure) / size,
  };
}

function volatilityOf({ history, curve }: RiskDay, exposure: readonly number[]): number {
  const variance = varianceOfExposure(history.covariance, curve.keyTenors, exposure);
  // Rounding can take a perfect hedge's variance below zero.
  return Math.sqrt(Math.max(0, variance));
}

/** The share of the book's value that lies past the last quote. */
export function extrapolatedShare(day: MarkedBook): number {
  const extrapolated = day.liability.flows.filter(({ tenor }) => tenor > day.curve.lastQuotedTenor);
  return shareOfBook(day, total(extrapolated.map(({ presentValue }) => Math.abs(presentValue))));
}

// The risk of a book, with some positions or none.
import type { Risk } from "../../messages/hedge-messages.ts";
import type { BasisPoints, Years } from "../curves/units.ts";
import { directionOf, type Notionals } from "../hedging/hedge-portfolio.ts";
import { factorDurations } from "../hedging/strategies.ts";
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { momentsOf } from "./ewma-covariance.ts";

/** The Basel Committee's (2016) shapes, with short and long shocks of 100 bp. */
const fading = (tenor: Years) => Math.exp(-tenor / 4);
const SHIFTS = {
  up400: () => 400,
  down400: () => -400,
  steepening: (tenor) => -65 * fading(tenor) + 90 * (1 - fading(tenor)),
  flattening: (tenor) => 80 * fading(tenor) - 60 * (1 - fading(tenor)),
} satisfies Record<keyof Risk["scenarios"], (tenor: Years) => BasisPoints>;

export function riskOf(book: Book, day: MarkedBook, faces: Notionals): Risk {
  const held = day.instruments.filter(({ id }) => faces.has(id)).map((one) => ({ ...one, count: faces.get(one.id)! }));
  const parts = [{ ...day.liability, count: -directionOf(book) }, ...held];
  const flows = parts.flatMap((part) => part.flows);
  const values = parts.flatMap((part) => part.values.map((value) => value * part.count));
  const { tenors } = day.valuation.curve;
  const exposure = tenors.map((_, k) => parts.reduce((sum, part) => sum + part.count * part.exposure[k]!, 0));
  const change = (shift: (tenor: Years) => BasisPoints) =>
    flows.reduce((sum, { tenor }, j) => sum + values[j]! * Math.expm1((-shift(tenor) * tenor) / 1e4), 0);
  // Swaps and futures cost nothing to enter.
  const paid = held.filter(({ spec }) => spec.type === "zero" || spec.type === "bond");
  const size = day.size || 1;
  return {
    presentValue: paid.reduce((sum, one) => sum + one.count * one.value, -directionOf(book) * day.liability.value),
    dv01: -parts.reduce((sum, part) => sum + part.count * part.moneyDuration, 0) / 1e4,
    keyRateDurations: exposure.map((x) => x / size),
    factorDurations: factorDurations({ flows, values }, day.decay, size),
    scenarios: {
      up400: change(SHIFTS.up400),
      down400: change(SHIFTS.down400),
      steepening: change(SHIFTS.steepening),
      flattening: change(SHIFTS.flattening),
    },
    volatility:
      day.history === 0 ? null : Math.sqrt(Math.max(0, momentsOf(day.moments, tenors, [exposure])[0]![0]!)) / size,
  };
}

/** The share of the book's value that lies past the last quote. */
export const extrapolatedShare = ({ liability, valuation, size }: MarkedBook): number =>
  liability.flows.reduce(
    (sum, { tenor }, j) => sum + (tenor > valuation.lastQuote ? Math.abs(liability.values[j]!) : 0),
    0,
  ) / size || 0;

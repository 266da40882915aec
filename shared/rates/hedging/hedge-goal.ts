// What a hedge's positions are to match.
import { type Book, directionOf } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { heldInstruments, type Notionals, notionalOf } from "../portfolio/positions.ts";
import { type Valuation, valuationSum } from "../pricing/valuation.ts";
import type { Mandate } from "./mandate.ts";

/** The flows whose risk is to be removed: the liabilities, or without any the holdings. */
export const hedgedFlows = (day: MarkedBook): Valuation => (day.liabilities.length > 0 ? day.liability : day.target);

/** The day's target, less the share that the mandate leaves unhedged. */
export function goalOf(mandate: Mandate | undefined, day: MarkedBook): Valuation {
  const unhedged = 1 - (mandate?.hedgeRatio ?? 1);
  if (unhedged === 0) return day.target;
  return valuationSum(day.target, [{ quantity: -unhedged, perUnit: hedgedFlows(day) }]);
}

/** What is left to match beside these positions. */
export function goalBeside(book: Book, day: MarkedBook, goal: Valuation, positions: Notionals): Valuation {
  const parts = heldInstruments(day, positions).map(({ id, perUnit }) => ({
    quantity: -directionOf(book) * notionalOf(positions, id),
    perUnit,
  }));
  return valuationSum(goal, parts);
}

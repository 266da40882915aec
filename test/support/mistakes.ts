// What an operator sends by mistake.
import type { QuotedCurve } from "../../shared/rates/curves/curve.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";

const OTHER_TENORS = [1, 2, 3, 4, 5, 6, 8, 10, 15, 40];

/** The same dates in a market with other tenors, and far lower rates. */
export function otherMarket(days: readonly QuotedCurve[]): QuotedCurve[] {
  return days.map((day, t) => ({
    ...day,
    tenors: OTHER_TENORS,
    rates: OTHER_TENORS.map((tenor) => -0.4 + 0.2 * Math.log(tenor) + 0.001 * t),
  }));
}

/** The day with its year mistyped. It stays a weekday. */
export const yearsOff = (day: QuotedCurve, years: number): QuotedCurve => ({
  ...day,
  date: addDays(day.date, 364 * years),
});

import { DAYS_PER_YEAR } from "../dates/year-lengths.ts";
import type { Compounding } from "./convention.ts";
import type { Percent, Years } from "./units.ts";

/** Brazil's rates compound once a year, and their tenors are already business days over 252. */
const PERIODS_PER_YEAR = { annual: 1, "business-252": 1, semiannual: 2, quarterly: 4, monthly: 12 } as const;

/** A bank discount rate counts 360 days to the year. */
const DISCOUNT_YEARS_PER_YEAR = DAYS_PER_YEAR / 360;

/** The time after which interest is added. 0 is continuous compounding. */
function periodOf(compounding: Exclude<Compounding, "bank-discount">, term: Years): Years {
  if (compounding === "continuous") return 0;
  return compounding === "simple" ? term : 1 / PERIODS_PER_YEAR[compounding];
}

/** `term` is the time over which the rate is earned. */
export function toContinuous(rate: Percent, term: Years, compounding: Compounding): Percent {
  // A bill costs 1 − d · days/360, which is simple interest at −d, run backwards.
  if (compounding === "bank-discount") return -toContinuous(-rate * DISCOUNT_YEARS_PER_YEAR, term, "simple");
  const period = periodOf(compounding, term);
  return period === 0 ? rate : (100 * Math.log1p((rate / 100) * period)) / period;
}

export function fromContinuous(rate: Percent, term: Years, compounding: Compounding): Percent {
  if (compounding === "bank-discount") return -fromContinuous(-rate, term, "simple") / DISCOUNT_YEARS_PER_YEAR;
  const period = periodOf(compounding, term);
  return period === 0 ? rate : (100 * Math.expm1((rate / 100) * period)) / period;
}

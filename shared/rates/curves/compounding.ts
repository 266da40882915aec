import type { Compounding } from "./convention.ts";
import type { Percent, Years } from "./units.ts";

/** Brazil's rates compound once a year, and their tenors are already business days over 252. */
const PERIODS_PER_YEAR = { annual: 1, "business-252": 1, semiannual: 2, quarterly: 4, monthly: 12 } as const;

/** The time after which interest is added. 0 is continuous compounding. */
function periodOf(compounding: Compounding, term: Years): Years {
  if (compounding === "continuous") return 0;
  return compounding === "simple" ? term : 1 / PERIODS_PER_YEAR[compounding];
}

/** `term` is the time over which the rate is earned. */
export function toContinuous(rate: Percent, term: Years, compounding: Compounding): Percent {
  const period = periodOf(compounding, term);
  return period === 0 ? rate : (100 * Math.log1p((rate / 100) * period)) / period;
}

export function fromContinuous(rate: Percent, term: Years, compounding: Compounding): Percent {
  const period = periodOf(compounding, term);
  return period === 0 ? rate : (100 * Math.expm1((rate / 100) * period)) / period;
}

import { filledDays } from "../estimation/served-days.ts";
import { zeroCurveOf } from "../models/quoted-day.ts";
import type { MarketData } from "./book-valuer.ts";

/** Gives the days from the index `from` on the rates that the pipeline's gas-curve would fill in for them. */
export function withFilledRates(days: readonly MarketData[], from = 0): MarketData[] {
  const filled = filledDays(
    days.map(({ zero }) => zero),
    from,
  );
  return days.map((day, index) => {
    const served = filled.get(index);
    return served ? { ...day, filled: zeroCurveOf(served) } : day;
  });
}

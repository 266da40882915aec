import type { DatedRates } from "../../shared/rates/curves/curve.ts";

export function mapRates<Day extends DatedRates>(day: Day, change: (rate: number, i: number) => number): Day {
  return { ...day, rates: day.rates.map(change) };
}

/** The day after a parallel jump of 50 bp, which raises a shock alert. */
export const shocked = <Day extends DatedRates>(day: Day) => mapRates(day, (rate) => rate + 0.5);

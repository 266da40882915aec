import { hedgedBookSchema } from "../../shared/rates/hedging/policy.ts";
import { zeros } from "./curves.ts";

/** By default, a million due in 30 years, hedged with zero-coupon bonds of up to 10 years. */
export const bookOf = (settings = {}): any =>
  hedgedBookSchema.parse({ id: "b", liability: 30, instruments: [1, 2, 5, 7, 10], ...settings });

/** Simulated days, with a fixed decay. */
export const marketDays = (count: number) => zeros(count).map((zero) => ({ zero, decay: 0.5 }));

/** Zero rates in percent, by tenor. */
export function zeroCurve(date: string, rates: Record<number, number>) {
  const tenors = Object.keys(rates)
    .map(Number)
    .sort((a, b) => a - b);
  return { kind: "zero" as const, date, tenors, rates: tenors.map((tenor) => rates[tenor]) };
}

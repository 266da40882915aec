import { bookOf as bookFrom } from "../../shared/loaders/books/book.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { hedgedBookSchema } from "../../shared/rates/hedging/policy.ts";
import { zeros } from "./curves.ts";

/** By default, a million due in 30 years, hedged with zero-coupon bonds of up to 10 years. */
export const bookOf = (settings = {}): any =>
  bookFrom(hedgedBookSchema.parse({ id: "b", liability: 30, instruments: [1, 2, 5, 7, 10], ...settings }) as any);

/** Simulated days, with a fixed decay. */
export const marketDays = (count: number) => zeros(count).map((zero) => ({ zero, decay: 0.5 }));

/** Zero rates in percent, by tenor. */
export function zeroCurve(date: string, rates: Record<number, number>) {
  const tenors = Object.keys(rates)
    .map(Number)
    .sort((a, b) => a - b);
  return { kind: "zero" as const, date, tenors, rates: tenors.map((tenor) => rates[tenor]) };
}

export const futuresBook = () => bookOf({ liability: 3, amount: 1e9, instruments: ["di1"], strategy: "duration" });

/** Four contracts that age by a business day a day, on a curve that stays flat at 10% with annual compounding. */
export function futuresDays(count: number) {
  const rate = 100 * Math.log(1.1);
  return Array.from({ length: count }, (_, t) => ({
    contracts: [1.5, 2, 3, 4].map((years, k) => ({ name: `F${k}`, tenor: years - t / 252, rate: 10 })),
    zero: zeroCurve(addDays("2020-01-01", t), { 0.25: rate, 1: rate, 3: rate }),
  }));
}

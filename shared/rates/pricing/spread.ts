// A bond's constant spread over the zero curve, continuously compounded: its z-spread.
import type { Percent } from "../curves/units.ts";
import { curveTime, type DayNumber } from "../dates/dates.ts";
import type { Payments } from "../instruments/payments.ts";
import type { Discount, Leg } from "./legs.ts";

const MOST_NEWTON_STEPS = 100;
const TOLERANCE = 1e-13;

/** Each amount that is paid after `from`, discounted back to it at the spread. The curve then does the rest. */
export function lessSpread(payments: Payments, spread: Percent, from: DayNumber): Payments {
  if (spread === 0) return payments;
  const amounts = payments.amounts.map((amount, i) => {
    const years = payments.exDays[i]! > from ? curveTime(from, payments.days[i]!) : 0;
    return amount * Math.exp((-spread / 100) * years);
  });
  return { ...payments, amounts };
}

/** The spread at which a leg of positive amounts is worth `price`. */
export function spreadFor({ start, tenors, amounts }: Leg, discount: Discount, price: number): Percent {
  const values = tenors.map((tenor, i) => (amounts[i]! * discount(tenor)) / discount(start));
  const times = tenors.map((tenor) => tenor - start);
  return 100 * continuousRate(values, times, price);
}

/** The r of Σ amount·exp(−r·time) = price. The sum's logarithm is convex in r, so Newton's method on it cannot fail. */
export function continuousRate(amounts: readonly number[], times: readonly number[], price: number): number {
  let rate = 0;
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    let value = 0;
    let moneyDuration = 0;
    for (let i = 0; i < times.length; i++) {
      const discounted = amounts[i]! * Math.exp(-rate * times[i]!);
      value += discounted;
      moneyDuration += discounted * times[i]!;
    }
    const miss = Math.log(value / price);
    rate += (miss * value) / moneyDuration;
    if (Math.abs(miss) < TOLERANCE) break;
  }
  return rate;
}

// Everything that is valued comes down to legs: amounts at future times, which any curve can revalue.
import { getOrCreate } from "../../util/collections.ts";
import type { Years } from "../curves/units.ts";
import { curveTime, type DayNumber } from "../dates/dates.ts";
import type { Flow } from "../instruments/cash-flows.ts";
import { firstPaymentFor, type Payments } from "../instruments/payments.ts";
import type { DiscountCurve } from "./discount-curve.ts";

/** Its value is Σ amount·P(tenor) / P(start). */
export interface Leg {
  /** The time to which the amounts are discounted: a bond's settlement, a future's delivery, or 0. */
  readonly start: Years;
  readonly tenors: readonly Years[];
  readonly amounts: readonly number[];
}

export interface Discount {
  (tenor: Years): number;
  /** Where the factors are this curve's own. It discounts a whole list faster than one tenor at a time. */
  readonly curve?: DiscountCurve;
}

/** Derivatives by the continuous zero rates, per unit of rate. */
export interface Sensitivities {
  readonly presentValue: number;
  /** −∂V/∂y for a parallel move. */
  readonly moneyDuration: number;
  /** ∂²V/∂y² for a parallel move. */
  readonly moneyConvexity: number;
  /** −∂V/∂yₖ, by the curve's key tenors. */
  readonly exposure: readonly number[];
}

export const legOfFlows = (flows: readonly Flow[]): Leg => ({
  start: 0,
  tenors: flows.map(({ tenor }) => tenor),
  amounts: flows.map(({ amount }) => amount),
});

/** What goes to a buyer who settles on that day, as it stands today. */
export function legOfPayments(payments: Payments, today: DayNumber, settlement: DayNumber): Leg {
  const { days } = payments;
  const first = firstPaymentFor(payments, settlement);
  const tenors: Years[] = [];
  const amounts: number[] = [];
  for (let i = first; i < days.length; i++) {
    // A weekend's payments and Monday's become one, as do the last coupon and the principal.
    if (i > first && days[i] === days[i - 1]) {
      amounts[amounts.length - 1]! += payments.amounts[i]!;
    } else {
      tenors.push(curveTime(today, days[i]!));
      amounts.push(payments.amounts[i]!);
    }
  }
  return { start: curveTime(today, settlement), tenors, amounts };
}

export const scaledLeg = (leg: Leg, factor: number): Leg => ({
  ...leg,
  amounts: leg.amounts.map((amount) => factor * amount),
});

/** The same amounts in as few legs and tenors as they allow. */
export function mergedLegs(legs: readonly Leg[]): Leg[] {
  const byStart = new Map<Years, Map<Years, number>>();
  for (const { start, tenors, amounts } of legs) {
    const byTenor = getOrCreate(byStart, start, () => new Map());
    for (const [i, tenor] of tenors.entries()) byTenor.set(tenor, (byTenor.get(tenor) ?? 0) + amounts[i]!);
  }
  return Array.from(byStart, ([start, byTenor]) => ({
    start,
    tenors: [...byTenor.keys()],
    amounts: [...byTenor.values()],
  }));
}

export function valueOfLegs(legs: readonly Leg[], discount: Discount): number {
  let value = 0;
  for (const { start, tenors, amounts } of legs) {
    const today = discount.curve?.presentValueOf(tenors, amounts) ?? discountedSum(tenors, amounts, discount);
    value += start === 0 ? today : today / discount(start);
  }
  return value;
}

function discountedSum(tenors: readonly Years[], amounts: readonly number[], discount: Discount): number {
  let sum = 0;
  for (let i = 0; i < tenors.length; i++) sum += amounts[i]! * discount(tenors[i]!);
  return sum;
}

export function discountOf(curve: DiscountCurve): Discount {
  const discount = (tenor: Years) => curve.discountFactor(tenor);
  discount.curve = curve;
  return discount;
}

export function sensitivitiesOf(legs: readonly Leg[], curve: DiscountCurve): Sensitivities {
  const exposure = curve.keyTenors.map(() => 0);
  let presentValue = 0;
  let moneyDuration = 0;
  let moneyConvexity = 0;
  for (const { start, tenors, amounts } of legs) {
    const leg = curve.addSensitivities(exposure, start, tenors, amounts);
    presentValue += leg.presentValue;
    moneyDuration += leg.moneyDuration;
    moneyConvexity += leg.moneyConvexity;
  }
  return { presentValue, moneyDuration, moneyConvexity, exposure };
}

/** Flows that move with the curve as the legs do: each leg's amounts, less their value at its start. */
export function flowsOfLegs(legs: readonly Leg[], curve: DiscountCurve): Flow[] {
  return legs.flatMap((leg) => {
    const growth = 1 / curve.discountFactor(leg.start);
    const flows = leg.tenors.map((tenor, i) => ({ tenor, amount: growth * leg.amounts[i]! }));
    return [...flows, { tenor: leg.start, amount: -growth * valueOfLegs([leg], discountOf(curve)) }];
  });
}

// The pricer: cash flows and a curve in, present value and sensitivities out.
import type { Years } from "../curves/units.ts";
import type { Flow } from "../instruments/cash-flows.ts";
import type { DiscountCurve } from "./discount-curve.ts";

export interface DiscountedFlow {
  readonly tenor: Years;
  readonly presentValue: number;
}

export interface Valuation {
  readonly flows: readonly (Flow & DiscountedFlow)[];
  readonly presentValue: number;
  /** Σ PV·τ: the loss per unit of a parallel rise of the zero rates. */
  readonly moneyDuration: number;
  /** The same for a rise of one rate, by the curve's key tenors. */
  readonly exposure: readonly number[];
}

export function valueFlows(flows: readonly Flow[], curve: DiscountCurve): Valuation {
  const discounted = flows.map(({ tenor, amount }) => ({
    tenor,
    amount,
    presentValue: amount * curve.discountFactor(tenor),
  }));
  const exposure = curve.keyTenors.map(() => 0);
  let presentValue = 0;
  let moneyDuration = 0;
  for (const flow of discounted) {
    presentValue += flow.presentValue;
    moneyDuration += flow.presentValue * flow.tenor;
    curve.addExposure(exposure, flow.tenor, flow.presentValue);
  }
  return { flows: discounted, presentValue, moneyDuration, exposure };
}

export const durationOf = ({ moneyDuration, presentValue }: Valuation): Years => moneyDuration / presentValue;

/** A valuation with so many units of others added, all on one curve. */
export function valuationSum(first: Valuation, parts: readonly { quantity: number; perUnit: Valuation }[]): Valuation {
  const flows = [...first.flows];
  const exposure = [...first.exposure];
  let { presentValue, moneyDuration } = first;
  for (const { quantity, perUnit } of parts) {
    for (const flow of perUnit.flows) {
      flows.push({ tenor: flow.tenor, amount: quantity * flow.amount, presentValue: quantity * flow.presentValue });
    }
    for (const [k, amount] of perUnit.exposure.entries()) exposure[k]! += quantity * amount;
    presentValue += quantity * perUnit.presentValue;
    moneyDuration += quantity * perUnit.moneyDuration;
  }
  return { flows, presentValue, moneyDuration, exposure };
}

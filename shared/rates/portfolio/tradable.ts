// What can be traded on one day. Bonds and swaps keep a constant maturity; futures contracts age.
import { couponFlows, parRate } from "../curves/bootstrap.ts";
import type { Contract, ZeroCurve } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { Valuation, Valued } from "../pricing/valuation.ts";
import type { Book, InstrumentSpec } from "./book.ts";

/** Its values are per unit of face value. */
export interface Instrument extends Valued {
  readonly id: string;
  readonly spec: InstrumentSpec;
  readonly tenor: Years;
  /** Without a quote today, it is held and not traded. */
  readonly isQuoted: boolean;
  /** One that is not may only be closed. */
  readonly isEligible: boolean;
  /** A contract's own quote, as −100·log of its price. */
  readonly growth?: number;
}

export const instrumentId = ({ type, tenor }: Exclude<InstrumentSpec, { type: "di1" }>): string =>
  type === "zero" ? tenorLabel(tenor) : `${type}:${tenorLabel(tenor)}`;

/** `contracts` has today's and, with `isQuoted` false, those of earlier days that have not expired. */
export function instrumentsOn(
  book: Book,
  zero: ZeroCurve,
  valuation: Valuation,
  contracts: readonly (Contract & { isQuoted: boolean })[],
): Instrument[] {
  const liquid = book.lastLiquidPoint ?? Number.POSITIVE_INFINITY;
  return book.instruments.flatMap((spec): Instrument[] => {
    if (spec.type === "di1") {
      const eligible = contracts
        .filter(({ tenor, isQuoted }) => isQuoted && tenor > spec.shortest && tenor <= liquid)
        .slice(-spec.count);
      return contracts.map((contract) => {
        const { name, tenor, rate, isQuoted } = contract;
        const growth = isQuoted ? 100 * tenor * Math.log1p(rate / 100) : tenor * valuation.rateAt(tenor);
        // Its price is its own quote; the curve says what moves that price.
        const valued = valuation.value([{ tenor, amount: Math.exp(-growth / 100) / valuation.discount(tenor) }]);
        return Object.assign(valued, {
          id: name,
          spec,
          tenor,
          isQuoted,
          isEligible: eligible.includes(contract),
          growth,
        });
      });
    }
    const { tenor } = spec;
    const coupon = spec.type === "zero" ? 0 : parRate((at) => valuation.discount(at), tenor, spec.frequency) / 100;
    const coupons =
      spec.type === "zero"
        ? []
        : couponFlows(tenor, spec.frequency).map(({ date, accrual }) => ({ tenor: date, amount: coupon * accrual }));
    // A swap that receives its par rate has the excess return of a par bond.
    const valued = valuation.value([...coupons, { tenor, amount: 1 }]);
    return [
      Object.assign(valued, {
        id: instrumentId(spec),
        spec,
        tenor,
        isQuoted: zero.tenors.includes(tenor),
        isEligible: tenor <= liquid,
      }),
    ];
  });
}

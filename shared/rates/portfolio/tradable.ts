// What a book can trade on one day, valued. Bonds and swaps keep a constant maturity; futures contracts age.
import { parRate } from "../curves/bootstrap.ts";
import type { Contract, ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { type Flow, fixedCouponFlows, zeroCouponFlows } from "../instruments/cash-flows.ts";
import {
  type ConstantMaturitySpec,
  type FuturesSpec,
  type InstrumentSpec,
  instrumentId,
  isFutures,
} from "../instruments/instrument-spec.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { type Valuation, valueFlows } from "../pricing/valuation.ts";
import { type Book, longestTradableTenor } from "./book.ts";

/** A contract that has not expired. Without a quote today it is carried over from an earlier day, with a stale rate. */
export interface OpenContract extends Contract {
  readonly isQuoted: boolean;
}

export interface MarkedInstrument {
  readonly id: string;
  readonly spec: InstrumentSpec;
  readonly tenor: Years;
  /** Without a quote today, it is held and not traded. */
  readonly isQuoted: boolean;
  /** One that is not may only be closed. */
  readonly isEligible: boolean;
  /** Of one unit of notional. */
  readonly perUnit: Valuation;
  /** 100·ln(price), for an instrument that has a price of its own. Null for one that is priced off the curve. */
  readonly logPrice: Percent | null;
}

export function instrumentsOn(
  book: Book,
  market: { readonly zero: ZeroCurve; readonly contracts: readonly OpenContract[] },
  curve: DiscountCurve,
): MarkedInstrument[] {
  const longest = longestTradableTenor(book);
  return book.instruments.flatMap((spec) => {
    if (isFutures(spec)) return markFutures(spec, market.contracts, curve, longest);
    return {
      id: instrumentId(spec),
      spec,
      tenor: spec.tenor,
      isQuoted: market.zero.tenors.includes(spec.tenor),
      isEligible: spec.tenor <= longest,
      perUnit: valueFlows(constantMaturityFlows(spec, curve), curve),
      logPrice: null,
    };
  });
}

/** Coupons are set at the day's par rate. A swap that receives its par rate has the excess return of a par bond. */
function constantMaturityFlows(spec: ConstantMaturitySpec, curve: DiscountCurve): Flow[] {
  if (spec.type === "zero") return zeroCouponFlows(spec.tenor);
  const couponRate = parRate((tenor) => curve.discountFactor(tenor), spec.tenor, spec.frequency);
  return fixedCouponFlows(spec.tenor, spec.frequency, couponRate);
}

function markFutures(
  spec: FuturesSpec,
  contracts: readonly OpenContract[],
  curve: DiscountCurve,
  longest: Years,
): MarkedInstrument[] {
  const eligible = contracts
    .filter(({ tenor, isQuoted }) => isQuoted && tenor > spec.shortest && tenor <= longest)
    .slice(-spec.count);
  return contracts.map((contract) => {
    const { name, tenor, rate, isQuoted } = contract;
    // A DI1 rate is compounded annually.
    const logPrice = isQuoted ? -100 * tenor * Math.log1p(rate / 100) : -tenor * curve.zeroRate(tenor);
    // Its price is its own quote, and the curve says what moves that price: it is the one flow that is worth as much.
    const amount = Math.exp(logPrice / 100) / curve.discountFactor(tenor);
    const perUnit = valueFlows([{ tenor, amount }], curve);
    return { id: name, spec, tenor, isQuoted, isEligible: eligible.includes(contract), perUnit, logPrice };
  });
}

// What a book can trade on one day, valued. The bonds and swaps here keep a constant maturity; DI1 contracts age.
import { total } from "../../math/statistics.ts";
import { couponFlows, parRate } from "../curves/bootstrap.ts";
import type { Contract, ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { PAR } from "../instruments/bond.ts";
import { fixedCouponFlows, zeroCouponFlows } from "../instruments/cash-flows.ts";
import {
  type ConstantMaturitySpec,
  type FuturesSpec,
  instrumentId,
  isFutures,
  type ParSwapSpec,
} from "../instruments/instrument-spec.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { legOfFlows } from "../pricing/legs.ts";
import { valueFlows } from "../pricing/valuation.ts";
import { type Book, longestTradableTenor } from "./book.ts";
import type { MarkedInstrument } from "./marked-instrument.ts";

/** A contract that has not expired. Without a quote today it is carried over from an earlier day, with a stale rate. */
export interface OpenContract extends Contract {
  readonly isQuoted: boolean;
}

export function instrumentsOn(
  book: Book,
  market: { readonly zero: ZeroCurve; readonly contracts: readonly OpenContract[] },
  curve: DiscountCurve,
): MarkedInstrument[] {
  const longest = longestTradableTenor(book);
  return book.instruments.flatMap((spec) => {
    if (isFutures(spec)) return markFutures(spec, market.contracts, curve, longest);
    return markConstantMaturity(spec, market.zero, curve, spec.tenor <= longest);
  });
}

export function markConstantMaturity(
  spec: ConstantMaturitySpec,
  zero: ZeroCurve,
  curve: DiscountCurve,
  isEligible: boolean,
): MarkedInstrument {
  const id = instrumentId(spec);
  const couponRate = couponRateOf(spec, curve);
  const flows =
    spec.type === "zero" ? zeroCouponFlows(spec.tenor) : fixedCouponFlows(spec.tenor, spec.frequency, couponRate);
  const perUnit = valueFlows(flows, curve);
  const isSwap = spec.type === "swap";
  return {
    id,
    kind: isSwap ? "swap" : "bond",
    group: id,
    trading: spec,
    tenor: spec.tenor,
    isQuoted: zero.tenors.includes(spec.tenor),
    isEligible,
    perUnit,
    value: isSwap ? 0 : perUnit.presentValue,
    leg: legOfFlows(flows),
    quote: isSwap
      ? { price: couponRate, valuePerPoint: -annuityOf(spec, curve) / 100 }
      : { price: PAR * perUnit.presentValue, valuePerPoint: 1 / PAR },
    logPrice: null,
    dated: null,
  };
}

function annuityOf({ tenor, frequency }: ParSwapSpec, curve: DiscountCurve): number {
  return total(couponFlows(tenor, frequency).map(({ date, accrual }) => accrual * curve.discountFactor(date)));
}

/** Coupons are set at the day's par rate. A swap that receives its par rate has the excess return of a par bond. */
function couponRateOf(spec: ConstantMaturitySpec, curve: DiscountCurve): Percent {
  return spec.type === "zero" ? 0 : parRate((tenor) => curve.discountFactor(tenor), spec.tenor, spec.frequency);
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
    return {
      id: name,
      kind: "future",
      group: spec.type,
      trading: spec,
      tenor,
      isQuoted,
      isEligible: eligible.includes(contract),
      perUnit,
      value: 0,
      leg: legOfFlows(perUnit.flows),
      // It is dealt at a rate.
      quote: { price: rate, valuePerPoint: -perUnit.moneyDuration / (100 + rate) },
      logPrice,
      dated: null,
    };
  });
}

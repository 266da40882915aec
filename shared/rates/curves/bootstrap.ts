// From quotes as published to continuously compounded zero rates. Forwards are flat between tenors, or monotone convex.

import { naturalSpline } from "../../math/spline.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { toContinuous } from "./compounding.ts";
import type { CurvePoints, QuotedCurve, SetAsideQuote, ZeroCurve } from "./curve.ts";
import { monotoneConvex } from "./monotone-convex.ts";
import { ascending } from "./tenor.ts";
import { type Percent, withoutNegativeZero, type Years } from "./units.ts";

/** Dates closer than this, in years, are the same date. */
const SAME_DATE = 1e-9;
const PRICE_TOLERANCE = 1e-14;
const MAX_NEWTON_STEPS = 60;
const PAR_TOLERANCE: Percent = 1e-11;
const MAX_SMOOTHING_ROUNDS = 100;
/** No bond is longer. The bound keeps a mistyped tenor from asking for millions of coupons. */
const LONGEST_BOND: Years = 1000;

/** ln D(τ), linear in τ between the tenors. The first forward holds from 0, and the last goes on past the end. */
function logDiscount({ tenors, rates }: CurvePoints, tenor: Years): number {
  // Bisection for the first tenor at or after τ, or else the last.
  let low = 0;
  let high = tenors.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tenors[middle]! < tenor) low = middle + 1;
    else high = middle;
  }
  if (high === 0) return (-rates[0]! * tenor) / 100;

  const start = tenors[high - 1]!;
  const end = tenors[high]!;
  const share = (tenor - start) / (end - start);
  return -((1 - share) * rates[high - 1]! * start + share * rates[high]! * end) / 100;
}

/** Today's value of 1 paid at `tenor`, with flat forwards between the curve's tenors and beyond its last. */
export function discountFactor(curve: ZeroCurve, tenor: Years): number {
  return Math.exp(logDiscount(curve, tenor));
}

/** Coupon dates run back from maturity, and a short first period accrues pro rata. */
function forEachCoupon(maturity: Years, frequency: number, visit: (date: Years, accrual: Years) => void): void {
  for (let k = 0; maturity - k / frequency > SAME_DATE; k++) {
    const date = maturity - k / frequency;
    visit(date, Math.min(date, 1 / frequency));
  }
}

/** The coupon dates, latest first, and the time over which each coupon accrues. */
export function couponFlows(maturity: Years, frequency: number): { date: Years; accrual: Years }[] {
  const coupons: { date: Years; accrual: Years }[] = [];
  forEachCoupon(maturity, frequency, (date, accrual) => coupons.push({ date, accrual }));
  return coupons;
}

/** The coupon at which a bond of positive maturity is worth 100 under `discount`. */
export function parRate(discount: (tenor: Years) => number, maturity: Years, frequency: number): Percent {
  let annuity = 0;
  forEachCoupon(maturity, frequency, (date, accrual) => {
    annuity += accrual * discount(date);
  });
  return (100 * (1 - discount(maturity))) / annuity;
}

/**
 * The price of a bond that matures after the last known tenor, as a function of x = ln D(maturity) − ln D(last tenor):
 *
 *   price(x) = knownValue + Σ amountᵢ · exp(logDiscountAtStart + shareᵢ · x)
 *
 * With a flat forward, a payment's share is how far it lies along the way from the last known tenor to maturity.
 */
interface PriceEquation {
  /** Today's value of the coupons that the known rates already discount. */
  readonly knownValue: number;
  readonly logDiscountAtStart: number;
  readonly amounts: readonly number[];
  readonly shares: readonly number[];
}

function priceEquation(known: CurvePoints, maturity: Years, coupon: Percent, frequency: number): PriceEquation {
  const start = known.tenors.at(-1) ?? 0;
  const rateAtStart = known.rates.at(-1) ?? 0;
  let knownValue = 0;
  // The principal comes first.
  const amounts = [1];
  const shares = [1];
  forEachCoupon(maturity, frequency, (date, accrual) => {
    const amount = (coupon / 100) * accrual;
    if (date <= start) {
      knownValue += amount * Math.exp(logDiscount(known, date));
    } else {
      amounts.push(amount);
      shares.push((date - start) / (maturity - start));
    }
  });
  return { knownValue, logDiscountAtStart: (-rateAtStart * start) / 100, amounts, shares };
}

/** The x at which the price is 1, by Newton's method. NaN where there is none. */
function solveForPar({ knownValue, logDiscountAtStart, amounts, shares }: PriceEquation, guess: number): number {
  if (knownValue >= 1) return Number.NaN;
  let x = guess;
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    let priceError = knownValue - 1;
    let slope = 0;
    for (let i = 0; i < shares.length; i++) {
      const value = amounts[i]! * Math.exp(logDiscountAtStart + shares[i]! * x);
      priceError += value;
      slope += shares[i]! * value;
    }
    x -= priceError / slope;
    if (Math.abs(priceError) < PRICE_TOLERANCE * Math.max(1, slope)) return x;
  }
  return Number.NaN;
}

/** The zero rate at `maturity` that prices a bond at par, given the shorter rates. NaN where there is none. */
function solveZeroRate(known: CurvePoints, maturity: Years, coupon: Percent, frequency: number): Percent {
  const hasOnePayment = maturity <= 1 / frequency;
  if (hasOnePayment) return toContinuous(coupon, maturity, "simple");
  if (maturity > LONGEST_BOND) return Number.NaN;

  const equation = priceEquation(known, maturity, coupon, frequency);
  // The first guess is a forward rate equal to the coupon.
  const start = known.tenors.at(-1) ?? 0;
  const guess = -frequency * Math.log1p(coupon / 100 / frequency) * (maturity - start);
  const x = solveForPar(equation, guess);
  return (-100 * (equation.logDiscountAtStart + x)) / maturity;
}

/** One zero rate for each par rate, shortest first. A bond that has none is left out of the later ones' curve. */
function stripCoupons(par: CurvePoints, frequency: number): Percent[] {
  const known = { tenors: [] as Years[], rates: [] as Percent[] };
  return par.tenors.map((maturity, i) => {
    const rate = solveZeroRate(known, maturity, par.rates[i]!, frequency);
    if (Number.isFinite(rate)) {
      known.tenors.push(maturity);
      known.rates.push(rate);
    }
    return rate;
  });
}

/** The coupon dates between the first and the last of these tenors that are not among them. */
function unquotedCouponDates(tenors: readonly Years[], frequency: number): Years[] {
  const end = Math.min(lastOf(tenors), LONGEST_BOND);
  const dates: Years[] = [];
  for (let k = Math.ceil(firstOf(tenors) * frequency); k < end * frequency; k++) {
    const date = k / frequency;
    if (tenors.every((tenor) => Math.abs(tenor - date) > SAME_DATE)) dates.push(date);
  }
  return dates;
}

/** Quaedvlieg and Schotman (2016): a par rate for every coupon date between the quotes, from a cubic spline. */
function stripSplinedCoupons(par: CurvePoints, frequency: number): Percent[] {
  const spline = naturalSpline(par.tenors, par.rates);
  const tenors = ascending([...par.tenors, ...unquotedCouponDates(par.tenors, frequency)]);
  const rates = stripCoupons({ tenors, rates: tenors.map(spline) }, frequency);
  return par.tenors.map((tenor) => rates[tenors.indexOf(tenor)]!);
}

/**
 * A smooth forward depends on the quotes on both sides, so the bonds are solved together. Each round strips them with
 * flat forwards, after moving each coupon by what the smooth curve missed it by. A bond that never settles has no rate.
 */
function stripSmoothly(par: CurvePoints, frequency: number): Percent[] {
  let coupons = par.rates;
  for (let round = 1; ; round++) {
    const rates = stripCoupons({ tenors: par.tenors, rates: coupons }, frequency);
    const isSolved = (_: number, i: number) => Number.isFinite(rates[i]);
    const solved = { tenors: par.tenors.filter(isSolved), rates: rates.filter(isSolved) };
    if (solved.tenors.length === 0) return rates;

    const curve = monotoneConvex(solved);
    const discount = (tenor: Years) => Math.exp(curve.logDiscount(tenor) / 100);
    const misses = par.tenors.map((tenor, i) =>
      tenor > 1 / frequency && isSolved(tenor, i) ? par.rates[i]! - parRate(discount, tenor, frequency) : 0,
    );
    const isSettled = misses.map((miss) => Math.abs(miss) < PAR_TOLERANCE);
    if (isSettled.every(Boolean) || round === MAX_SMOOTHING_ROUNDS) {
      return rates.map((rate, i) => (isSettled[i] ? rate : Number.NaN));
    }
    coupons = coupons.map((coupon, i) => coupon + misses[i]!);
  }
}

/** One for each quote. It is not finite where the quote has no zero rate. */
function zeroRates(quoted: QuotedCurve): Percent[] {
  const { convention, tenors, rates } = quoted;
  if (convention.quote === "zero") {
    return rates.map((rate, i) => toContinuous(rate, tenors[i]!, convention.compounding));
  }
  if (convention.quote === "discount") return rates.map((factor, i) => (-100 * Math.log(factor)) / tenors[i]!);
  if (convention.interpolation === "monotone-convex") return stripSmoothly(quoted, convention.frequency);
  const strip = convention.interpolation === "cubic" && tenors.length > 1 ? stripSplinedCoupons : stripCoupons;
  return strip(quoted, convention.frequency);
}

/** Why a quote of each kind is set aside. */
const NO_ZERO_RATE = {
  zero: "the rate implies a discount factor that is not positive",
  par: "no positive discount factor prices this bond at 100, given the shorter quotes",
  swap: "no positive discount factor prices this swap at par, given the shorter quotes",
  discount: "a discount factor gives a rate only if it and its tenor are positive",
} as const;

/** The zero rates at the quoted tenors, and the quotes that have none. */
export function bootstrap(quoted: QuotedCurve): { zero: ZeroCurve; setAside: SetAsideQuote[] } {
  const { date } = quoted;
  const solved = zeroRates(quoted);
  if (solved.every(Number.isFinite)) {
    // Days that share their list of tenors go on doing so, and are then compared at a glance.
    const zero = { kind: "zero", date, tenors: quoted.tenors, rates: solved.map(withoutNegativeZero) } as const;
    return { zero, setAside: [] };
  }

  const tenors: Years[] = [];
  const rates: Percent[] = [];
  const setAside: SetAsideQuote[] = [];
  for (let i = 0; i < solved.length; i++) {
    const rate = solved[i]!;
    const tenor = quoted.tenors[i]!;
    if (Number.isFinite(rate)) {
      tenors.push(tenor);
      rates.push(withoutNegativeZero(rate));
    } else {
      setAside.push({ tenor, rate: quoted.rates[i]!, reason: NO_ZERO_RATE[quoted.convention.quote] });
    }
  }
  return { zero: { kind: "zero", date, tenors, rates }, setAside };
}

/** A quote that has no zero rate is left out; `bootstrap` says which and why. */
export const toZeroCurve = (quoted: QuotedCurve): ZeroCurve => bootstrap(quoted).zero;

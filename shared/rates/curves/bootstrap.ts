// From quotes as published to continuously compounded zero rates, and back. Forwards are flat between tenors.

import { naturalSpline } from "../../math/spline.ts";
import type { Compounding } from "./convention.ts";
import type { DatedRates, QuotedCurve, SetAsideQuote, ZeroCurve } from "./curve.ts";
import { ascending } from "./tenor.ts";
import type { Percent, Years } from "./units.ts";

type Points = Pick<DatedRates, "tenors" | "rates">;

/** Dates closer than this, in years, are the same date. */
const SAME_DATE = 1e-9;
const PRICE_TOLERANCE = 1e-14;
const MAX_NEWTON_STEPS = 60;
/** No bond is longer. The bound keeps a mistyped tenor from asking for millions of coupons. */
const LONGEST_BOND: Years = 1000;

/** Brazil's rates compound once a year, and their tenors are already business days over 252. */
const PERIODS_A_YEAR = { annual: 1, "business-252": 1, semiannual: 2, quarterly: 4, monthly: 12 } as const;

function toContinuous(rate: Percent, tenor: Years, compounding: Compounding): Percent {
  if (compounding === "continuous") return rate;
  const period = compounding === "simple" ? tenor : 1 / PERIODS_A_YEAR[compounding];
  return period === 0 ? rate : (100 * Math.log1p((rate / 100) * period)) / period;
}

/** ln D(τ), linear in τ between the tenors. The first forward holds from 0, and the last goes on past the end. */
function logDiscount({ tenors, rates }: Points, tenor: Years): number {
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
function eachCoupon(maturity: Years, frequency: number, visit: (date: Years, accrual: Years) => void): void {
  for (let k = 0; maturity - k / frequency > SAME_DATE; k++) {
    const date = maturity - k / frequency;
    visit(date, Math.min(date, 1 / frequency));
  }
}

export function couponFlows(maturity: Years, frequency: number): { date: Years; accrual: Years }[] {
  const coupons: { date: Years; accrual: Years }[] = [];
  eachCoupon(maturity, frequency, (date, accrual) => coupons.push({ date, accrual }));
  return coupons;
}

/** The coupon at which a bond of positive maturity is worth 100 under `discount`. */
export function parRate(discount: (tenor: Years) => number, maturity: Years, frequency: number): Percent {
  let annuity = 0;
  eachCoupon(maturity, frequency, (date, accrual) => {
    annuity += accrual * discount(date);
  });
  return (100 * (1 - discount(maturity))) / annuity;
}

/** The zero rate at `maturity` that prices a bond at par, given the shorter rates. NaN where there is none. */
function solveZeroRate(known: Points, maturity: Years, coupon: Percent, frequency: number): Percent {
  if (maturity <= 1 / frequency) return toContinuous(coupon, maturity, "simple");
  if (maturity > LONGEST_BOND) return Number.NaN;
  const start = known.tenors.at(-1) ?? 0;
  const logStart = (-(known.rates.at(-1) ?? 0) * start) / 100;

  // A payment after the last known tenor is discounted by exp(logStart + share·x), where x is the unknown.
  let settled = 0;
  const shares = [1];
  const amounts = [1];
  eachCoupon(maturity, frequency, (date, accrual) => {
    const amount = (coupon / 100) * accrual;
    if (date <= start) {
      settled += amount * Math.exp(logDiscount(known, date));
    } else {
      shares.push((date - start) / (maturity - start));
      amounts.push(amount);
    }
  });
  if (settled >= 1) return Number.NaN;

  let x = -frequency * Math.log1p(coupon / 100 / frequency) * (maturity - start);
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    let excess = settled - 1;
    let slope = 0;
    for (let i = 0; i < shares.length; i++) {
      const value = amounts[i]! * Math.exp(logStart + shares[i]! * x);
      excess += value;
      slope += shares[i]! * value;
    }
    x -= excess / slope;
    if (Math.abs(excess) < PRICE_TOLERANCE * Math.max(1, slope)) return (-100 * (logStart + x)) / maturity;
  }
  return Number.NaN;
}

/** One zero rate for each par rate, shortest first. A bond that has none is left out of the later ones' curve. */
function stripCoupons(par: Points, frequency: number): Percent[] {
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

/** Quaedvlieg and Schotman (2016): a par rate for every coupon date between the quotes, from a cubic spline. */
function stripSplinedCoupons(par: Points, frequency: number): Percent[] {
  const spline = naturalSpline(par.tenors, par.rates);
  const couponDates: Years[] = [];
  const end = Math.min(par.tenors.at(-1)!, LONGEST_BOND);
  for (let k = Math.ceil(par.tenors[0]! * frequency); k < end * frequency; k++) {
    if (par.tenors.every((tenor) => Math.abs(tenor - k / frequency) > SAME_DATE)) couponDates.push(k / frequency);
  }
  const tenors = ascending([...par.tenors, ...couponDates]);
  const rates = stripCoupons({ tenors, rates: tenors.map(spline) }, frequency);
  return par.tenors.map((tenor) => rates[tenors.indexOf(tenor)]!);
}

function zeroRates(quoted: QuotedCurve): Percent[] {
  const { convention, tenors, rates } = quoted;
  if (convention.quote === "zero") {
    return rates.map((rate, i) => toContinuous(rate, tenors[i]!, convention.compounding));
  }
  if (convention.quote === "discount") return rates.map((factor, i) => (-100 * Math.log(factor)) / tenors[i]!);
  const strip = convention.interpolation === "cubic" && tenors.length > 1 ? stripSplinedCoupons : stripCoupons;
  return strip(quoted, convention.frequency);
}

const NO_ZERO_RATE = {
  zero: "the rate implies a discount factor that is not positive",
  par: "no positive discount factor prices this bond at 100, given the shorter quotes",
  swap: "no positive discount factor prices this swap at par, given the shorter quotes",
  discount: "a discount factor gives a rate only if it and its tenor are positive",
} as const;

/** The zero rates at the quoted tenors, and the quotes that have none. */
export function bootstrap(quoted: QuotedCurve): { zero: ZeroCurve; setAside: SetAsideQuote[] } {
  const tenors: Years[] = [];
  const rates: Percent[] = [];
  const setAside: SetAsideQuote[] = [];
  for (const [i, rate] of zeroRates(quoted).entries()) {
    const tenor = quoted.tenors[i]!;
    if (Number.isFinite(rate)) {
      tenors.push(tenor);
      // Adding 0 turns −0 into 0, which is what comes back from JSON.
      rates.push(rate + 0);
    } else {
      setAside.push({ tenor, rate: quoted.rates[i]!, reason: NO_ZERO_RATE[quoted.convention.quote] });
    }
  }
  return { zero: { kind: "zero", date: quoted.date, tenors, rates }, setAside };
}

/** A quote that has no zero rate is left out; `bootstrap` says which and why. */
export const toZeroCurve = (quoted: QuotedCurve): ZeroCurve => bootstrap(quoted).zero;

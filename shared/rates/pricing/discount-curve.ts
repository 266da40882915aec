// One day's zero rates as a curve at any tenor, and the rates that each point depends on.
// The commands, the library, the API and the hedger all read a day through this class.
import { forwardShapeOf } from "../curves/convention.ts";
import { keepTenors, type ZeroCurve } from "../curves/curve.ts";
import { type ForwardCurve, monotoneConvex } from "../curves/monotone-convex.ts";
import type { Percent, Years } from "../curves/units.ts";
import { DEFAULT_EXTRAPOLATION, type Extrapolation, type Extrapolator, extrapolatorFor } from "./extrapolation.ts";

/** Rates are continuously compounded. At a tenor of 0, both are the short rate. */
export interface TermStructure {
  zeroRate(tenor: Years): Percent;
  /** Instantaneous. */
  forwardRate(tenor: Years): Percent;
  discountFactor(tenor: Years): number;
}

/** The steps of the finite differences. */
const RATE_BUMP: Percent = 1e-6;
const TENOR_BUMP: Years = 1e-5;

/** Forwards are flat between quotes, unless their convention is smooth. Past the last, the extrapolation's rule holds. */
export class DiscountCurve implements TermStructure {
  /** The quotes that count. */
  readonly quotes: ZeroCurve;
  /** Those of them that exposures follow. */
  readonly keyTenors: readonly Years[];
  readonly lastQuotedTenor: Years;
  /** The quotes, with any that lie past a last liquid point. */
  readonly allRates: ZeroCurve;
  readonly extrapolation: Extrapolation;
  readonly #extrapolator: Extrapolator | null;
  /** Null where forwards are flat. */
  readonly #smooth: ForwardCurve | null;
  /** The smooth curve with each rate raised in turn. */
  #bumped: ForwardCurve[] | undefined;
  /** The curve through the key rates, where those are fewer than the quotes. */
  readonly #keyCurve: DiscountCurve | null;

  /** `keyRates` are some of the rates, for a curve that has too many to state an exposure to each. */
  constructor(zero: ZeroCurve, extrapolation: Extrapolation = DEFAULT_EXTRAPOLATION, keyRates = zero) {
    this.#keyCurve = keyRates === zero ? null : new DiscountCurve(keyRates, extrapolation);
    this.quotes = quotesUpTo(zero, extrapolation.lastTenor);
    const { tenors } = this.quotes;
    this.keyTenors = this.#keyCurve?.keyTenors ?? tenors;
    this.lastQuotedTenor = tenors[tenors.length - 1]!;
    this.#extrapolator = extrapolatorFor(this.quotes, extrapolation);
    // The quotes past a last liquid point shaped the bootstrap before it, so the shorter ones reprice only with them.
    this.allRates = zero;
    this.extrapolation = extrapolation;
    this.#smooth =
      forwardShapeOf(zero.quotedAs) === "monotone-convex" ? monotoneConvex(zero, this.lastQuotedTenor) : null;
  }

  zeroRate(tenor: Years): Percent {
    return tenor === 0 ? this.forwardRate(0) : -this.#logDiscount(tenor) / tenor;
  }

  /** At a quoted tenor, where flat forwards jump, it is the forward that leads up to it. */
  forwardRate(tenor: Years): Percent {
    if (this.#extrapolator && tenor > this.lastQuotedTenor) {
      const { logDiscount } = this.#extrapolator;
      return (logDiscount(tenor - TENOR_BUMP) - logDiscount(tenor + TENOR_BUMP)) / (2 * TENOR_BUMP);
    }
    if (this.#smooth) return this.#smooth.forwardRate(tenor);

    const { tenors, rates } = this.quotes;
    const { low, high } = flatForwardWeights(tenors, tenor);
    if (high === 0) return rates[0]!;
    return (tenors[high]! * rates[high]! - tenors[low]! * rates[low]!) / (tenors[high]! - tenors[low]!);
  }

  discountFactor(tenor: Years): number {
    return Math.exp(this.#logDiscount(tenor) / 100);
  }

  /**
   * Σ amount·P(tenor). A large portfolio spends its time in this loop and the next, which are fastest where the tenors
   * ascend.
   */
  presentValueOf(tenors: readonly Years[], amounts: readonly number[]): number {
    const { tenors: quoted, rates } = this.quotes;
    const flatUpTo = this.#flatUpTo();
    let sum = 0;
    let high = 0;
    for (let i = 0; i < tenors.length; i++) {
      const tenor = tenors[i]!;
      if (tenor > flatUpTo) {
        sum += amounts[i]! * this.discountFactor(tenor);
        continue;
      }
      high = intervalOf(quoted, tenor, high);
      const { low, lowWeight, highWeight } = flatForwardWeights(quoted, tenor, high);
      sum += amounts[i]! * Math.exp(-(lowWeight * rates[low]! + highWeight * rates[high]!) / 100);
    }
    return sum;
  }

  /** The value of these amounts at the time `start`, with its derivatives. The exposures are added to `exposure`. */
  addSensitivities(exposure: number[], start: Years, tenors: readonly Years[], amounts: readonly number[]) {
    const { tenors: quoted, rates } = this.quotes;
    const flatUpTo = this.#keyCurve ? Number.NEGATIVE_INFINITY : this.#flatUpTo();
    const growth = 1 / this.discountFactor(start);
    let presentValue = 0;
    let moneyDuration = 0;
    let moneyConvexity = 0;
    let high = 0;
    for (let i = 0; i < tenors.length; i++) {
      const tenor = tenors[i]!;
      let value: number;
      if (tenor > flatUpTo) {
        value = amounts[i]! * this.discountFactor(tenor) * growth;
        this.addExposure(exposure, tenor, value);
      } else {
        high = intervalOf(quoted, tenor, high);
        const { low, lowWeight, highWeight } = flatForwardWeights(quoted, tenor, high);
        value = amounts[i]! * Math.exp(-(lowWeight * rates[low]! + highWeight * rates[high]!) / 100) * growth;
        exposure[low]! += value * lowWeight;
        exposure[high]! += value * highWeight;
      }
      const time = tenor - start;
      presentValue += value;
      moneyDuration += value * time;
      moneyConvexity += value * time * time;
    }
    this.addExposure(exposure, start, -presentValue);
    return { presentValue, moneyDuration, moneyConvexity };
  }

  /** The curve after each of `allRates` has moved by so much. */
  shifted(moves: readonly Percent[]): DiscountCurve {
    const rates = this.allRates.rates.map((rate, i) => rate + moves[i]!);
    return new DiscountCurve({ ...this.allRates, rates }, this.extrapolation);
  }

  /** Adds to `exposure[k]` what a flow with this present value loses per unit rise of key rate k: PV·∂(τ·y(τ))/∂yₖ. */
  addExposure(exposure: number[], tenor: Years, presentValue: number): void {
    if (this.#keyCurve) {
      this.#keyCurve.addExposure(exposure, tenor, presentValue);
    } else if (this.#extrapolator && tenor > this.lastQuotedTenor) {
      this.#extrapolator.addExposure(exposure, tenor, presentValue);
    } else if (this.#smooth) {
      const base = this.#smooth.logDiscount(tenor);
      for (const [k, bumped] of this.#bumpedCurves().entries()) {
        exposure[k]! += (presentValue * (base - bumped.logDiscount(tenor))) / RATE_BUMP;
      }
    } else {
      const { low, high, lowWeight, highWeight } = flatForwardWeights(this.quotes.tenors, tenor);
      exposure[low]! += presentValue * lowWeight;
      exposure[high]! += presentValue * highWeight;
    }
  }

  /** 100·ln P(τ) = −τ·y(τ). It is in percent, as the rates are, and negative where they are positive. */
  #logDiscount(tenor: Years): Percent {
    if (this.#extrapolator && tenor > this.lastQuotedTenor) return this.#extrapolator.logDiscount(tenor);
    if (this.#smooth) return this.#smooth.logDiscount(tenor);
    const { tenors, rates } = this.quotes;
    const { low, high, lowWeight, highWeight } = flatForwardWeights(tenors, tenor);
    return -(lowWeight * rates[low]! + highWeight * rates[high]!);
  }

  /** The longest tenor up to which forwards are flat between the quotes. */
  #flatUpTo(): Years {
    if (this.#smooth) return Number.NEGATIVE_INFINITY;
    return this.#extrapolator ? this.lastQuotedTenor : Number.POSITIVE_INFINITY;
  }

  #bumpedCurves(): ForwardCurve[] {
    const { tenors, rates } = this.allRates;
    this.#bumped ??= this.quotes.rates.map((rate, k) =>
      monotoneConvex({ tenors, rates: rates.with(k, rate + RATE_BUMP) }, this.lastQuotedTenor),
    );
    return this.#bumped;
  }
}

/** The shortest quote always stays. */
function quotesUpTo(zero: ZeroCurve, lastTenor: Years | undefined): ZeroCurve {
  if (lastTenor === undefined) return zero;
  const limit = Math.max(lastTenor, zero.tenors[0]!);
  return keepTenors(zero, (tenor) => tenor <= limit);
}

/** The index of the first quote at or past a tenor, or else of the last. The search starts at `guess`. */
function intervalOf(tenors: readonly Years[], tenor: Years, guess = 0): number {
  let high = guess > 0 && tenors[guess - 1]! < tenor ? guess : 0;
  while (high < tenors.length - 1 && tenors[high]! < tenor) high++;
  return high;
}

/**
 * τ·y(τ) = lowWeight·y[low] + highWeight·y[high], since it is linear between quotes. Before the first quote the rate
 * is flat, and past the last one the last forward continues.
 */
function flatForwardWeights(tenors: readonly Years[], tenor: Years, high = intervalOf(tenors, tenor)) {
  const low = Math.max(0, high - 1);
  const lowTenor = tenors[low]!;
  const highTenor = tenors[high]!;
  const share = (tenor - lowTenor) / (highTenor - lowTenor);
  // With one result, and not an early return, the engine builds no object.
  const lowWeight = high === 0 ? 0 : (1 - share) * lowTenor;
  const highWeight = high === 0 ? tenor : share * highTenor;
  return { low, high, lowWeight, highWeight };
}

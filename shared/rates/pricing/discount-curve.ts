// One day's zero rates as a discount factor for any tenor, and the quotes that each factor depends on.
import { keepTenors, type ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { type Extrapolation, type Extrapolator, extrapolatorFor } from "./extrapolation.ts";

/** Forwards are flat between quotes. Past the last one, the extrapolation's rule holds. */
export class DiscountCurve {
  /** The quotes that count. Their tenors are the key rates. */
  readonly quotes: ZeroCurve;
  readonly lastQuotedTenor: Years;
  readonly #extrapolator: Extrapolator | null;

  constructor(zero: ZeroCurve, extrapolation: Extrapolation) {
    this.quotes = quotesUpTo(zero, extrapolation.lastTenor);
    const { tenors } = this.quotes;
    this.lastQuotedTenor = tenors[tenors.length - 1]!;
    this.#extrapolator = extrapolatorFor(this.quotes, extrapolation);
  }

  /** Continuously compounded. */
  zeroRate(tenor: Years): Percent {
    return -this.#logDiscount(tenor) / tenor;
  }

  discountFactor(tenor: Years): number {
    return Math.exp(this.#logDiscount(tenor) / 100);
  }

  /** Adds to `exposure[k]` what a flow with this present value loses per unit rise of quote k: PV·∂(τ·y(τ))/∂yₖ. */
  addExposure(exposure: number[], tenor: Years, presentValue: number): void {
    if (this.#extrapolator && tenor > this.lastQuotedTenor) {
      this.#extrapolator.addExposure(exposure, tenor, presentValue);
      return;
    }
    const { low, high, lowWeight, highWeight } = flatForwardWeights(this.quotes.tenors, tenor);
    exposure[low]! += presentValue * lowWeight;
    exposure[high]! += presentValue * highWeight;
  }

  /** 100·ln P(τ) = −τ·y(τ). It is in percent, as the rates are, and negative where they are positive. */
  #logDiscount(tenor: Years): Percent {
    if (this.#extrapolator && tenor > this.lastQuotedTenor) return this.#extrapolator.logDiscount(tenor);
    const { tenors, rates } = this.quotes;
    const { low, high, lowWeight, highWeight } = flatForwardWeights(tenors, tenor);
    return -(lowWeight * rates[low]! + highWeight * rates[high]!);
  }
}

/** The shortest quote always stays. */
function quotesUpTo(zero: ZeroCurve, lastTenor: Years | undefined): ZeroCurve {
  if (lastTenor === undefined) return zero;
  const limit = Math.max(lastTenor, zero.tenors[0]!);
  return keepTenors(zero, (tenor) => tenor <= limit);
}

/**
 * τ·y(τ) = lowWeight·y[low] + highWeight·y[high], since it is linear between quotes. Before the first quote the rate
 * is flat, and past the last one the last forward continues.
 */
function flatForwardWeights(tenors: readonly Years[], tenor: Years) {
  let high = 0;
  while (high < tenors.length - 1 && tenors[high]! < tenor) high++;
  if (high === 0) return { low: 0, high, lowWeight: 0, highWeight: tenor };

  const low = high - 1;
  const lowTenor = tenors[low]!;
  const highTenor = tenors[high]!;
  const share = (tenor - lowTenor) / (highTenor - lowTenor);
  return { low, high, lowWeight: (1 - share) * lowTenor, highWeight: share * highTenor };
}

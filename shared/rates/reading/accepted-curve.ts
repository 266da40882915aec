// A day's curve in the convention of its quotes.
import { fromContinuous } from "../curves/compounding.ts";
import { CONTINUOUS_ZERO } from "../curves/convention.ts";
import { keepTenors, type QuotedCurve, withConvention, type ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import { parRateOn } from "../pricing/quote-space.ts";

/** The published rates that passed the guards, and their zero rates. Discount factors are given as zero rates. */
export interface AcceptedCurve {
  readonly quotes: QuotedCurve;
  readonly zero: ZeroCurve;
}

/**
 * Moves are measured on the published rates that passed the guards, since a bootstrap shifts every longer zero rate
 * when one tenor appears or is set aside. Discount factors are no rates, so their zero rates stand in.
 */
export function acceptedCurve(zero: ZeroCurve, published: QuotedCurve | null): AcceptedCurve {
  if (!published || published.convention.quote === "discount") {
    return { zero, quotes: { ...zero, convention: CONTINUOUS_ZERO } };
  }
  return { zero, quotes: keepTenors(published, (tenor) => zero.tenors.includes(tenor)) };
}

/** What the publisher would have quoted at a tenor between its quotes. */
export function impliedQuote({ quotes: { convention }, zero }: AcceptedCurve, tenor: Years): Percent {
  const curve = new DiscountCurve(withConvention(zero, convention));
  if ("frequency" in convention) return parRateOn(curve, tenor, convention.frequency);
  const compounding = convention.quote === "zero" ? convention.compounding : "continuous";
  return fromContinuous(curve.zeroRate(tenor), tenor, compounding);
}

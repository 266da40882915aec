// A day's profit in parts. What was held is revalued on a row of curves that leads from the last close to today's.
import { dotProduct, regress } from "../../math/least-squares.ts";
import { loadings, USUAL_DECAY } from "../curves/nelson-siegel.ts";
import { toBasisPoints, type Years } from "../curves/units.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { discountOf, type Leg, valueOfLegs } from "../pricing/legs.ts";
import type { ExplainedProfit } from "./profit-parts.ts";
import { shiftedDiscount } from "./scenarios.ts";

interface Period {
  readonly before: DiscountCurve;
  readonly after: DiscountCurve;
  readonly years: Years;
}

/** `legs` are today's, of what was held since the last close. */
export function explainProfit(
  legs: readonly Leg[],
  { before, after, years }: Period,
  { total, spreads, costs }: Pick<ExplainedProfit, "total" | "spreads" | "costs">,
): ExplainedProfit {
  const atOwnRates = valueOfLegs(legs, (tenor) => Math.exp((-before.zeroRate(tenor + years) * tenor) / 100));
  const unmoved = valueOfLegs(legs, discountOf(before));
  const withLevel = valueOfLegs(legs, fittedMove(before, after, 1));
  const withSlope = valueOfLegs(legs, fittedMove(before, after, 2));
  const withCurvature = valueOfLegs(legs, fittedMove(before, after, 3));
  const moved = valueOfLegs(legs, discountOf(after));
  return {
    total,
    carry: total - spreads - costs - (moved - atOwnRates),
    rollDown: unmoved - atOwnRates,
    level: withLevel - unmoved,
    slope: withSlope - withLevel,
    curvature: withCurvature - withSlope,
    rest: moved - withCurvature,
    spreads,
    costs,
  };
}

/** The earlier curve, after as much of the move as the first so many factors fit by least squares. */
function fittedMove(before: DiscountCurve, after: DiscountCurve, factors: number) {
  const { keyTenors } = after;
  const count = Math.min(factors, keyTenors.length);
  const rowAt = (tenor: Years) => loadings(tenor, [USUAL_DECAY]).slice(0, count);
  const moves = keyTenors.map((tenor) => toBasisPoints(after.zeroRate(tenor) - before.zeroRate(tenor)));
  const { coefficients } = regress(keyTenors.map(rowAt), moves, 1e-12);
  return shiftedDiscount(before, (tenor) => dotProduct(coefficients, loadings(tenor, [USUAL_DECAY])));
}

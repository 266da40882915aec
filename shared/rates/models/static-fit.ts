import { regress } from "../../math/least-squares.ts";
import { lruCache } from "../../util/cache.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { loadings, USUAL_DECAY } from "../curves/nelson-siegel.ts";
import { searchDecays } from "./decay-search.ts";
import type { CurveEstimate } from "./types.ts";

type Quotes = Pick<ZeroCurve, "tenors" | "rates">;

const USUAL_SECOND_DECAY = 0.1;
/** The noise that is assumed when the quotes are too few to measure it. */
const ASSUMED_NOISE = 0.05;
const RIDGE = 1e-10;
/** With no more quotes than factors, this keeps the slope and the curvatures small. */
const RIDGE_FOR_FEW_QUOTES = 1e-5;

/** One for each factor. Fewer leave the curve free to go anywhere between and beyond them. */
export const leastQuotesForFit = (curvatures: number): number => 2 + curvatures;

/** Least squares for the factors, with the covariance σ²·(Λ′Λ)⁻¹. */
export function fitAtDecays({ tenors, rates }: Quotes, decays: readonly number[]): CurveEstimate {
  const design = tenors.map((tenor) => loadings(tenor, decays));
  const degreesOfFreedom = rates.length - (2 + decays.length);
  const isOverdetermined = degreesOfFreedom > 0;
  const ridge = isOverdetermined ? RIDGE : RIDGE_FOR_FEW_QUOTES;

  const { coefficients, squaredError, inverse } = regress(design, rates, ridge);
  const variance = isOverdetermined ? squaredError / degreesOfFreedom : ASSUMED_NOISE ** 2;
  const covariance = inverse.map((row) => row.map((entry) => entry * variance));
  return { factors: coefficients, decays, covariance };
}

/** Rolling windows meet the same days again and again. */
const searched = lruCache<number[]>(4000);

/** The decays are searched only where the quotes outnumber the unknowns. */
export function staticFit(quotes: Quotes, curvatures: 1 | 2): CurveEstimate {
  const { tenors, rates } = quotes;
  const unknowns = 2 + 2 * curvatures;
  if (rates.length <= unknowns) return fitAtDecays(quotes, [USUAL_DECAY, USUAL_SECOND_DECAY].slice(0, curvatures));

  const decays = searched(`${curvatures} ${tenors} ${rates}`, () => searchDecays(tenors, rates, curvatures));
  return fitAtDecays(quotes, decays);
}

// A linear Gaussian model's forecast, which needs no draws.

import { bandWidth } from "../../math/distributions.ts";
import { dotProduct } from "../../math/least-squares.ts";
import { firstOf } from "../../util/collections.ts";
import type { PredictiveDistribution, Predictor } from "../models/types.ts";
import { applyWeights, type TenorWeights } from "./tenor-weights.ts";
import type { ForecastRequest, ForecastStep } from "./types.ts";

/** `weights` lead from the model's tenors to those of the request. */
export function closedFormSteps(
  start: Predictor,
  weights: TenorWeights,
  { horizons, level }: ForecastRequest,
): ForecastStep[] {
  const deviationsInBand = bandWidth(level);
  let predictor = start;
  let stepsAhead = 1;
  return horizons.map((horizon) => {
    while (stepsAhead < horizon) {
      predictor = predictor.after(null);
      stepsAhead++;
    }
    const { outlook } = predictor;
    const mean = applyWeights(weights, outlook.mean);
    const deviation = weights.map((row) => deviationOfWeightedSum(outlook, row));
    const band = (sign: number) => mean.map((centre, i) => centre + sign * deviationsInBand * deviation[i]!);
    return { horizon, mean, lower: band(-1), upper: band(1), deviation };
  });
}

/** The shocks are independent and standard normal, so this is the length of the sum's loadings on them. */
function deviationOfWeightedSum({ common, noise }: PredictiveDistribution, weights: readonly number[]): number {
  const columns = firstOf(common).map((_, k) => common.map((row) => row[k]!));
  const commonLoadings = columns.map((column) => dotProduct(weights, column));
  const noiseLoadings = noise.map((deviation, i) => deviation * weights[i]!);
  return Math.hypot(...commonLoadings, ...noiseLoadings);
}

import { chiSquaredTail } from "../../math/distributions.ts";
import { mean, median, rootMeanSquare } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { toBasisPoints } from "../curves/units.ts";
import type { Fit } from "../estimation/fit.ts";
import { filterDays } from "../models/filter.ts";
import { modelNamed } from "../models/registry.ts";
import type { FilteredDay } from "../models/types.ts";

/** Every model that this one nests, however deep. */
export const nestedIn = (id: string): string[] => [
  ...new Set((modelNamed(id).nests ?? []).flatMap((nested) => [nested, ...nestedIn(nested)])),
];

const quotedOf = (residuals: readonly (number | null | undefined)[]) =>
  residuals.filter((x) => typeof x === "number").map(toBasisPoints);

/** The median over the days of each day's root mean square residual, in bp. */
export const medianFit = (days: readonly FilteredDay[]): number =>
  median(days.map((day) => rootMeanSquare(quotedOf(day.residuals))).filter(Number.isFinite));

export function inSample(fit: Fit, others: readonly Fit[], zeros: readonly ZeroCurve[]) {
  const { model, logLikelihood, aic, bic, freeParameters, converged, tenors } = fit;
  const { observes } = modelNamed(model);
  const { days } = filterDays(fit, zeros);
  // Likelihoods of different observations cannot be ranked.
  const peers = others.filter(
    (other) => modelNamed(other.model).observes === observes && String(other.tenors) === String(tenors),
  );
  const nested = peers.filter(
    (other) => nestedIn(model).includes(other.model) && other.freeParameters < freeParameters,
  );
  return {
    model,
    observes,
    logLikelihood,
    aic,
    bic,
    freeParameters,
    converged,
    days: fit.days,
    rank: 1 + peers.filter((other) => other.aic < aic).length,
    likelihoodRatios: nested.map((other) => {
      const statistic = 2 * (logLikelihood - other.logLikelihood);
      const degrees = freeParameters - other.freeParameters;
      return { against: other.model, statistic, degrees, pValue: chiSquaredTail(statistic, degrees) };
    }),
    medianFit: medianFit(days),
    residuals: tenors.map((tenor, i) => {
      const values = quotedOf(days.map((day) => day.residuals[i]));
      return { tenor, mean: mean(values), rmse: rootMeanSquare(values) };
    }),
  };
}

// A fit judged on the days that it was fitted to: information criteria, likelihood-ratio tests and residuals.

import { chiSquaredTail } from "../../math/distributions.ts";
import { mean, median, rootMeanSquare } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type BasisPoints, type Percent, toBasisPoints } from "../curves/units.ts";
import type { Fit } from "../estimation/fit.ts";
import { filterDays } from "../models/filter.ts";
import { residualAt } from "../models/filtered-day.ts";
import { modelNamed } from "../models/registry.ts";
import type { FilteredDay } from "../models/types.ts";

/** Every model that this one nests, however deep. */
export function nestedIn(id: string): string[] {
  const direct = modelNamed(id).nests ?? [];
  return [...new Set(direct.flatMap((nested) => [nested, ...nestedIn(nested)]))];
}

/** `fits` are all that are being compared, on these same days. Residuals are in bp. */
export function inSample(fit: Fit, fits: readonly Fit[], zeros: readonly ZeroCurve[]) {
  const { model, logLikelihood, aic, bic, freeParameters, converged, tenors } = fit;
  const { days } = filterDays(fit, zeros);
  const comparable = fits.filter((other) => haveSameObservations(fit, other));
  const nested = comparable.filter(
    (other) => nestedIn(model).includes(other.model) && other.freeParameters < freeParameters,
  );
  return {
    model,
    observes: modelNamed(model).observes,
    logLikelihood,
    aic,
    bic,
    freeParameters,
    converged,
    days: fit.days,
    rank: 1 + comparable.filter((other) => other.aic < aic).length,
    likelihoodRatios: nested.map((other) => likelihoodRatioTest(fit, other)),
    medianFit: medianFit(days),
    residuals: tenors.map((tenor) => {
      const residuals = quotedResiduals(days.map((day) => residualAt(day, tenor)));
      return { tenor, mean: mean(residuals), rmse: rootMeanSquare(residuals) };
    }),
  };
}

/** Likelihoods of different observations cannot be ranked. */
function haveSameObservations(a: Fit, b: Fit): boolean {
  return modelNamed(a.model).observes === modelNamed(b.model).observes && String(a.tenors) === String(b.tenors);
}

function likelihoodRatioTest(wider: Fit, nested: Fit) {
  const statistic = 2 * (wider.logLikelihood - nested.logLikelihood);
  const degrees = wider.freeParameters - nested.freeParameters;
  return { against: nested.model, statistic, degrees, pValue: chiSquaredTail(statistic, degrees) };
}

/** The median over the days of each day's root mean square residual. */
function medianFit(days: readonly FilteredDay[]): BasisPoints {
  const dailySizes = days.map((day) => rootMeanSquare(quotedResiduals(day.residuals)));
  return median(dailySizes.filter(Number.isFinite));
}

function quotedResiduals(residuals: readonly (Percent | null | undefined)[]): BasisPoints[] {
  return residuals.filter((residual) => typeof residual === "number").map(toBasisPoints);
}

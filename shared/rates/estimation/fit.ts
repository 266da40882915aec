// A model's maximum-likelihood fit on a history, with its statistics.

import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { BasisPoints } from "../curves/units.ts";
import { filterDays } from "../models/filter.ts";
import { parseModelName } from "../models/registry.ts";
import type { ParameterSet, Params } from "../models/types.ts";
import { EFFORTS, type Effort } from "./budgets.ts";
import { Likelihood } from "./likelihood.ts";
import { directOptimum, type LocalOptimum, localSearcher, type SearchBatch } from "./local-search.ts";
import { type Sample, sampleFor } from "./sample.ts";
import { globalSearch } from "./search.ts";
import { runPlan } from "./search-plan.ts";
import { DEFAULT_NOISE_FLOOR } from "./settings.ts";
import { standardErrors } from "./standard-errors.ts";

/** How `fit` searches, and the limits of its estimate. */
export interface FitOptions {
  /** How many starts are tried, and how far each is refined. Default: "normal". */
  readonly effort?: Effort | undefined;
  /** The least noise of a tenor, in basis points. Default: 0.5. */
  readonly noiseFloor?: BasisPoints | undefined;
  /** A curve with more tenors is fitted on a subset. Default: 20. */
  readonly mostTenors?: number | undefined;
}

/** A model's estimated parameters, with their statistics. As JSON it is a valid `--params` file. */
export interface Fit extends ParameterSet {
  /** The observations that the likelihood sums over. */
  readonly days: number;
  readonly freeParameters: number;
  /** With its constants. Those of the models of returns cannot be compared with the others'. */
  readonly logLikelihood: number;
  /** 2·freeParameters − 2·logLikelihood. */
  readonly aic: number;
  /** log(days)·freeParameters − 2·logLikelihood. */
  readonly bic: number;
  /** False if the optimiser stopped short of its tolerance. A higher `effort` may help. */
  readonly converged: boolean;
  /** In the shape of `params`; null for what is not estimated or sits on a bound. */
  readonly standardErrors: Params;
  /** The parameters that sit on a bound, by names such as `sigma[2]`. */
  readonly atBounds: readonly string[];
}

function prepare(
  name: string,
  days: readonly ZeroCurve[],
  { effort = "normal", noiseFloor = DEFAULT_NOISE_FLOOR, mostTenors }: FitOptions,
  found = new Map<string, LocalOptimum>(),
) {
  const { model, longestTenor } = parseModelName(name);
  const sample = sampleFor(model, days, noiseFloor, { mostTenors, longestTenor });
  const likelihood = new Likelihood(model, sample);
  const plan = globalSearch(model.id, { sample, budget: EFFORTS[effort], seed: 0, found });
  return { likelihood, sample, plan };
}

function summarise(likelihood: Likelihood, { point, value, converged, rejectionReason }: LocalOptimum): Fit {
  const { model, sample } = likelihood;
  if (rejectionReason) {
    throw new InputError(
      `${model.id} has no usable fit on these days: ${rejectionReason}. Try a simpler model, or more days.`,
    );
  }
  const parameters = likelihood.parametersAt(point);
  const days = likelihood.measurements.length;
  const freeParameters = point.length;
  const logLikelihood = model.isApproximation ? filterDays(parameters, sample.days).logLikelihood : value;
  return {
    ...parameters,
    days,
    freeParameters,
    logLikelihood,
    aic: 2 * freeParameters - 2 * logLikelihood,
    bic: Math.log(days) * freeParameters - 2 * logLikelihood,
    converged,
    ...standardErrors(likelihood, point),
  };
}

/** The search is seeded and bounded by iterations, so the same arguments give the same result. */
export function fit(model: string, days: readonly ZeroCurve[], options: FitOptions = {}): Fit {
  const { likelihood, sample, plan } = prepare(model, days, options);
  if (likelihood.model.search === "none") return summarise(likelihood, directOptimum(likelihood));
  return summarise(likelihood, runPlan(plan, localSearcher(sample, [likelihood])));
}

export type RunLocalSearches = (sample: Sample, batch: SearchBatch) => Promise<LocalOptimum[]>;

/** The same fit, with each batch of local searches handed to `run`. Fits of one sample and effort may share `found`. */
export async function fitWith(
  run: RunLocalSearches,
  model: string,
  days: readonly ZeroCurve[],
  options: FitOptions,
  found?: Map<string, LocalOptimum>,
): Promise<Fit> {
  const { likelihood, sample, plan } = prepare(model, days, options, found);
  if (likelihood.model.search === "none") return summarise(likelihood, directOptimum(likelihood));

  let next = plan.next();
  while (!next.done) next = plan.next(await run(sample, next.value));
  return summarise(likelihood, next.value);
}

import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { BasisPoints } from "../curves/units.ts";
import { filterDays } from "../models/filter.ts";
import { longestTenorOf, modelNamed } from "../models/registry.ts";
import type { ParameterSet, Params } from "../models/types.ts";
import { Likelihood, type LocalOptimum, type Sample } from "./likelihood.ts";
import { sampleFor } from "./sample.ts";
import { EFFORTS, type Effort, type LocalSearch, localSearcher, runPlan, searchFor } from "./search.ts";
import { standardErrors } from "./standard-errors.ts";
import { freshParams } from "./starts.ts";

export interface FitOptions {
  readonly effort?: Effort | undefined;
  /** The least noise of a tenor. Default: 0.5. */
  readonly noiseFloor?: BasisPoints | undefined;
  /** A curve with more tenors is fitted on a subset. Default: 20. */
  readonly mostTenors?: number | undefined;
}

/** Valid as a `--params` file. */
export interface Fit extends ParameterSet {
  readonly days: number;
  readonly freeParameters: number;
  readonly logLikelihood: number;
  readonly aic: number;
  readonly bic: number;
  readonly converged: boolean;
  /** In the shape of `params`; null for what is not estimated or sits on a bound. */
  readonly standardErrors: Params;
  readonly atBounds: readonly string[];
}

function prepare(
  id: string,
  days: readonly ZeroCurve[],
  { effort = "normal", noiseFloor = 0.5, mostTenors }: FitOptions,
  found = new Map<string, LocalOptimum>(),
) {
  const model = modelNamed(id);
  const sample = sampleFor(model, days, noiseFloor, { mostTenors, longest: longestTenorOf(id) });
  return {
    problem: new Likelihood(model, sample),
    sample,
    plan: searchFor(model.id, { sample, budget: EFFORTS[effort], seed: 0, found }),
  };
}

/** The estimate of a model that needs no search. */
export function directOptimum(problem: Likelihood): LocalOptimum {
  const point = problem.pointOf(freshParams(problem, 0));
  const value = problem.value(point);
  return { point, value, converged: true, flaw: Number.isFinite(value) ? null : "the likelihood is not finite" };
}

function report(problem: Likelihood, { point, value, converged, flaw }: LocalOptimum): Fit {
  const { model, sample, rows } = problem;
  if (flaw) {
    throw new InputError(`${model.id} has no usable fit on these days: ${flaw}. Try a simpler model, or more days.`);
  }
  const parameters = problem.parametersAt(point);
  // The particle filters are searched on a stand-in, and report their own likelihood.
  const logLikelihood = "particles" in parameters.params ? filterDays(parameters, sample.days).logLikelihood : value;
  return {
    ...parameters,
    days: rows.length,
    freeParameters: point.length,
    logLikelihood,
    aic: 2 * point.length - 2 * logLikelihood,
    bic: Math.log(rows.length) * point.length - 2 * logLikelihood,
    converged,
    ...standardErrors(problem, point),
  };
}

/** Maximum likelihood from no starting values, on this thread. */
export function fit(model: string, days: readonly ZeroCurve[], options: FitOptions = {}): Fit {
  const { problem, sample, plan } = prepare(model, days, options);
  return report(
    problem,
    problem.model.search === "none" ? directOptimum(problem) : runPlan(plan, localSearcher(sample, [problem])),
  );
}

export type RunLocalSearches = (sample: Sample, climbs: readonly LocalSearch[]) => Promise<LocalOptimum[]>;

/** The same fit, with each batch of climbs handed to `climbAll`. Fits of one sample and effort may share `found`. */
export async function fitWith(
  climbAll: RunLocalSearches,
  model: string,
  days: readonly ZeroCurve[],
  options: FitOptions,
  found?: Map<string, LocalOptimum>,
): Promise<Fit> {
  const { problem, sample, plan } = prepare(model, days, options, found);
  if (problem.model.search === "none") return report(problem, directOptimum(problem));
  let next = plan.next();
  while (!next.done) next = plan.next(await climbAll(sample, next.value));
  return report(problem, next.value);
}

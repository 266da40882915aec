// One refit of the rolling window, and the gate's verdict on it.

import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { type BasisPoints, toBasisPoints } from "../curves/units.ts";
import { dayNumber } from "../dates/dates.ts";
import { isFiniteStep, openFilter } from "../models/filter.ts";
import { fittedAt } from "../models/filtered-day.ts";
import { longestTenorOf, modelNamed } from "../models/registry.ts";
import { regressorCount } from "../models/runner.ts";
import type { FilteredDay, ParameterSet } from "../models/types.ts";
import { directOptimum } from "./fit.ts";
import { Likelihood, type LocalOptimum } from "./likelihood.ts";
import { sampleFor } from "./sample.ts";
import { type Budget, localSearcher, runPlan, searchFor } from "./search.ts";

export interface Refit {
  readonly model: string;
  readonly window: readonly ZeroCurve[];
  /** The last accepted parameters. */
  readonly previous: ParameterSet | null;
  /** The days that their live filter has seen, from the start of their own window. Default: this window. */
  readonly seenByPrevious?: readonly ZeroCurve[];
  /** Try fresh starts beside the warm one. */
  readonly search: boolean;
  readonly noiseFloor: BasisPoints;
}

export interface Outcome {
  /** Null when rejected. */
  readonly parameters: ParameterSet | null;
  readonly rejection: string | null;
  readonly logLikelihood: number | null;
  readonly converged: boolean;
  /** The largest move of the window's last curve from the previous parameters'. */
  readonly curveShift: BasisPoints | null;
}

/** A gain of 0.05 in log-likelihood is a step of a third of a standard error, in one direction of twenty or more. */
const WARM = { steps: 60, tolerance: 0.05 };
const PERIODIC: Budget = {
  starts: 3,
  hops: 2,
  rounds: 1,
  ladder: false,
  heats: [12, 20],
  lags: [300, 20],
  finish: WARM,
};
const FIRST: Budget = {
  starts: 12,
  hops: 6,
  rounds: 1,
  ladder: false,
  heats: [15, 40],
  finish: { steps: 150, tolerance: 0.01 },
};

/** In percent: no usable model is further than this from the last day's quotes, on average. */
const WORST_FIT = 5;

/** Last week's parameters for this week's tenors. A new tenor starts with generous noise, and else as its neighbours. */
function carriedOver({ sample }: Likelihood, { tenors, params }: ParameterSet): unknown {
  const spread = (values: readonly number[]) =>
    values.length === tenors.length && values.length > 1
      ? sample.tenors.map((tenor) => interpolate({ tenors, rates: values }, tenor))
      : values;
  const { sigma, volGain, volPersistence, shocks } = params as Record<string, number[]> & {
    shocks?: { loading: number[] }[];
  };
  const noisiest = Math.max(...(sigma ?? []));
  return {
    ...params,
    ...(sigma && sigma.length > 1 && { sigma: sample.tenors.map((tenor) => sigma[tenors.indexOf(tenor)] ?? noisiest) }),
    ...(volGain && { volGain: spread(volGain), volPersistence: spread(volPersistence!) }),
    ...(shocks && { shocks: shocks.map((shock) => ({ ...shock, loading: spread(shock.loading) })) }),
  };
}

function bestPeak(problem: Likelihood, { window, previous, search }: Refit): LocalOptimum {
  const { model, sample, space } = problem;
  if (model.search === "none") return directOptimum(problem);
  const canCarry = previous && regressorCount(previous.params) === sample.regressors;
  const start = canCarry ? problem.pointOf(carriedOver(problem, previous), 0.05) : [];
  const warm = start.length === space.coordinates.length ? problem.climb(start, WARM) : undefined;
  if (warm?.flaw === null && !search) return warm;
  const known = warm?.flaw === null ? [warm] : [];
  const seed = 1000 * dayNumber(window.at(-1)!.date);
  const plan = searchFor(
    model.id,
    { sample, budget: known.length > 0 ? PERIODIC : FIRST, seed, found: new Map() },
    known,
  );
  return runPlan(plan, localSearcher(sample, [problem]));
}

/** From the first day on, as live: an extended filter that starts later may settle on another decay. */
function lastDay(parameters: ParameterSet, window: readonly ZeroCurve[]): FilteredDay | undefined {
  const filter = openFilter(parameters);
  const stepped = filter.step(filter.advance(null, window.slice(0, -1)), window.at(-1)!);
  return isFiniteStep(stepped) ? stepped.day : undefined;
}

const rejected = (rejection: string): Outcome => ({
  parameters: null,
  rejection,
  logLikelihood: null,
  converged: false,
  curveShift: null,
});

export function refit(request: Refit): Outcome {
  const { window, previous, noiseFloor, seenByPrevious = window } = request;
  try {
    const model = modelNamed(request.model);
    const problem = new Likelihood(
      model,
      sampleFor(model, window, noiseFloor, { longest: longestTenorOf(request.model) }),
    );
    const { point, value, converged, flaw } = bestPeak(problem, request);
    if (flaw) return rejected(flaw);
    const parameters = problem.parametersAt(point);
    const after = lastDay(parameters, window);
    if (!after) return rejected("the filtered curve is not finite");
    const misses = after.residuals.flatMap((residual) => (residual === null ? [] : Math.abs(residual)));
    if (misses.reduce((sum, miss) => sum + miss - WORST_FIT, 0) > 0) {
      return rejected(`the filtered curve misses the last quotes by over ${WORST_FIT} points`);
    }

    const before = previous && lastDay(previous, seenByPrevious);
    const moves =
      before &&
      after.tenors.flatMap((tenor, i) =>
        after.residuals[i] === null ? [] : Math.abs(after.fitted[i]! - fittedAt(before, tenor)),
      );
    return {
      parameters,
      rejection: null,
      logLikelihood: value,
      converged,
      curveShift: moves ? toBasisPoints(Math.max(0, ...moves)) : null,
    };
  } catch (error) {
    if (error instanceof InputError) return rejected(error.message);
    throw error;
  }
}

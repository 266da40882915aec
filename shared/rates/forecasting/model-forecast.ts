// A model's own forecast: in closed form where it is linear, by bootcast where it is score-driven, else by simulation.

import { lastOf } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { residualAt } from "../models/filtered-day.ts";
import { modelNamed } from "../models/registry.ts";
import type { Filter, FilteredDay, FilterState } from "../models/types.ts";
import { bootcastSampler, centred, standardisedErrors } from "./bootcast.ts";
import { closedFormSteps } from "./closed-form.ts";
import { predictorOf } from "./predictor.ts";
import { modelSampler, simulatePath, summarisePaths } from "./simulation.ts";
import { applyWeights, tenorWeights } from "./tenor-weights.ts";
import type { Forecaster, ForecastRequest, ForecastStep, Path } from "./types.ts";

/** The day that a forecast starts from. */
export interface ForecastOrigin {
  readonly filter: Filter;
  /** After today. */
  readonly state: FilterState;
  readonly today: Pick<FilteredDay, "decays" | "tenors" | "residuals">;
  /** Up to and including today. A bootcast draws from the last thousand. */
  readonly history: readonly ZeroCurve[];
}

export interface ModelForecastOptions {
  /** Move a model's whole forecast by today's residuals, so that it starts from the quotes. */
  readonly anchor?: boolean | undefined;
  /** Draw from a score-driven model's own distribution, in place of its past errors (the bootcast). */
  readonly simulate?: boolean | undefined;
}

export function modelForecaster(origin: ForecastOrigin, { anchor, simulate }: ModelForecastOptions = {}): Forecaster {
  const { filter, state, today, history } = origin;
  const model = modelNamed(filter.parameters.model);
  const start = predictorOf(filter, state);
  const rawErrors = model.resamplesErrors && !simulate ? standardisedErrors(filter, history) : [];
  // Past errors hold the model's lasting misfit, which an anchor would count a second time.
  const pastErrors = anchor ? centred(rawErrors) : rawErrors;
  const drawingMethod = pastErrors.length > 1 ? "bootcast" : "simulation";
  const method = model.linear ? "closed form" : drawingMethod;

  /** From the model's tenors to those of the request: the weights, and the anchor's shift. */
  function mappingTo(tenors: readonly Years[]) {
    const weights = tenorWeights(filter.parameters.tenors, today.decays, tenors);
    const residuals = filter.parameters.tenors.map((tenor) => residualAt(today, tenor) ?? 0);
    const offsets = anchor ? applyWeights(weights, residuals) : tenors.map(() => 0);
    const shift = (rates: readonly Percent[]) => rates.map((rate, i) => rate + offsets[i]!);
    return { weights, shift };
  }

  function* paths({ horizons, tenors, paths: count, seed }: ForecastRequest): Generator<Path> {
    const { weights, shift } = mappingTo(tenors);
    for (let n = 0; n < count; n++) {
      const sampler = method === "bootcast" ? bootcastSampler(pastErrors, seed, n) : modelSampler(seed, n);
      const path = simulatePath(start, lastOf(horizons), sampler);
      yield path.map((rates) => shift(applyWeights(weights, rates)));
    }
  }

  function steps(request: ForecastRequest): ForecastStep[] {
    if (method === "simulation") return summarisePaths(paths(request), request, "mean");
    // A few explosive paths cannot move the median.
    if (method === "bootcast") return summarisePaths(paths(request), request, "median");

    const { weights, shift } = mappingTo(request.tenors);
    return closedFormSteps(start, weights, request).map((step) => ({
      ...step,
      mean: shift(step.mean),
      lower: shift(step.lower),
      upper: shift(step.upper),
    }));
  }

  return { method, paths, steps };
}

// Koopman, Lucas and Zamojski (2017), section 4.4: each path replays a run of past prediction errors, at its own scale.

import { mean } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import { variancesOf } from "../models/predictive.ts";
import type { Filter, FilterState, PredictiveDistribution } from "../models/types.ts";
import { predictorOf } from "./predictor.ts";
import { randomStream, type Sampler } from "./simulation.ts";

const BOOTCAST_DAYS = 1000;

/** A row a day, by the model's tenors. */
type PastErrors = readonly (readonly number[])[];

/** Each past day's prediction errors over their standard deviations. A tenor without a quote has an error of 0. */
export function standardisedErrors(filter: Filter, history: readonly ZeroCurve[]): PastErrors {
  const errors: number[][] = [];
  let state: FilterState | null = null;
  for (const zero of history.slice(-BOOTCAST_DAYS)) {
    if (state) errors.push(standardise(zero, filter.parameters.tenors, predictorOf(filter, state).outlook));
    state = filter.advance(state, [zero]);
  }
  return errors;
}

function standardise(zero: ZeroCurve, tenors: readonly Years[], prediction: PredictiveDistribution): number[] {
  const variances = variancesOf(prediction);
  return tenors.map((tenor, i) => {
    const expected = prediction.mean[i]!;
    const observed = rateAt(zero, tenor) ?? expected;
    return (observed - expected) / Math.sqrt(variances[i]!);
  });
}

/** Less each tenor's mean. */
export function centred(errors: PastErrors): PastErrors {
  if (errors.length === 0) return errors;
  const means = firstOf(errors).map((_, i) => mean(errors.map((day) => day[i]!)));
  return errors.map((day) => day.map((error, i) => error - means[i]!));
}

/** Starts at a random past day, and wraps round after the last. */
export function bootcastSampler(errors: PastErrors, seed: number, pathIndex: number): Sampler {
  const firstDay = Math.floor(randomStream(seed, pathIndex).uniform() * errors.length);
  return (distribution, step) => {
    const day = errors[(firstDay + step) % errors.length]!;
    return variancesOf(distribution).map((variance, i) => distribution.mean[i]! + Math.sqrt(variance) * day[i]!);
  };
}

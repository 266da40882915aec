// One run of the optimiser, from one start. A request and its result are plain JSON, so any thread can take it.

import { maximise, type Objective, type OptimiserLimits, type OptimiserResult } from "../../math/bfgs.ts";
import { modelNamed } from "../models/registry.ts";
import type { Params } from "../models/types.ts";
import { Likelihood, NOT_FINITE } from "./likelihood.ts";
import type { Sample } from "./sample.ts";
import { freshParams, freshStart, nestedStart, perturb } from "./starts.ts";

/** A seed of 0 gives the model's usual start, and any other a random one. */
export type Start =
  | { readonly kind: "fresh"; readonly seed: number }
  | { readonly kind: "point"; readonly point: readonly number[] }
  | { readonly kind: "perturbed"; readonly point: readonly number[]; readonly seed: number }
  | { readonly kind: "nested"; readonly params: Params; readonly seed: number };

export interface LocalSearch {
  readonly model: string;
  readonly start: Start;
  readonly limits: OptimiserLimits;
}

export interface LocalOptimum extends OptimiserResult {
  /** Why the gate refuses it, or null. */
  readonly rejectionReason: string | null;
}

export const isAccepted = (optimum: LocalOptimum | undefined): optimum is LocalOptimum & { rejectionReason: null } =>
  optimum?.rejectionReason === null;

/** Every trial point of a guarded search passes through the gate, which is slow. */
const MOST_GUARDED_ITERATIONS = 40;

/** If the gate refuses the optimum but not the start, the search is done again among the points that it accepts. */
export function optimiseFrom(likelihood: Likelihood, start: readonly number[], limits: OptimiserLimits): LocalOptimum {
  const passesGate = (point: readonly number[]) => likelihood.rejectionReasonAt(point) === null;
  const unguarded = maximise(likelihood, start, limits);
  const rejectionReason = likelihood.rejectionReasonAt(unguarded.point);
  if (rejectionReason === null || !passesGate(start)) return { ...unguarded, rejectionReason };

  const guarded: Objective = {
    value: (point) => (passesGate(point) ? likelihood.value(point) : Number.NEGATIVE_INFINITY),
    gradient: () => likelihood.gradient(),
    curvature: () => likelihood.curvature(),
  };
  const iterations = Math.min(limits.iterations, MOST_GUARDED_ITERATIONS);
  return { ...maximise(guarded, start, { ...limits, iterations }), rejectionReason: null };
}

/** The estimate of a model that needs no search. */
export function directOptimum(likelihood: Likelihood): LocalOptimum {
  const point = likelihood.pointOf(freshParams(likelihood, 0));
  const value = likelihood.value(point);
  return { point, value, converged: true, rejectionReason: Number.isFinite(value) ? null : NOT_FINITE };
}

function startingPoint(likelihood: Likelihood, start: Start): readonly number[] {
  switch (start.kind) {
    case "fresh":
      return freshStart(likelihood, start.seed);
    case "point":
      return start.point;
    case "perturbed":
      return perturb(likelihood, start.point, start.seed);
    case "nested":
      return nestedStart(likelihood, start.params, start.seed);
  }
}

/** Runs local searches on one sample. `known` are likelihoods of it that need not be built again. */
export function localSearcher(
  sample: Sample,
  known: readonly Likelihood[] = [],
): (search: LocalSearch) => LocalOptimum {
  const likelihoods = new Map(known.map((likelihood) => [likelihood.model.id, likelihood]));
  return ({ model, start, limits }) => {
    const likelihood = likelihoods.get(model) ?? new Likelihood(modelNamed(model), sample);
    likelihoods.set(model, likelihood);
    return optimiseFrom(likelihood, startingPoint(likelihood, start), limits);
  };
}

// Runs of the optimiser, each from one start. A batch and its results are plain JSON, so any thread can take it.

import { maximise, type OptimiserLimits, type OptimiserResult } from "../../math/bfgs.ts";
import { type Point, runInPairs, type Search, valueAt } from "../../math/paired-search.ts";
import { firstOf, getOrCreate } from "../../util/collections.ts";
import { modelNamed } from "../models/registry.ts";
import type { Params } from "../models/types.ts";
import { exchangedStart } from "./exchanges.ts";
import { Likelihood, NOT_FINITE } from "./likelihood.ts";
import type { Sample } from "./sample.ts";
import { freshParams, freshStart, nestedStart, perturb } from "./starts.ts";

/** A seed of 0 gives the model's usual start, and any other a random one. */
export type Start =
  | { readonly kind: "fresh"; readonly seed: number }
  | { readonly kind: "point"; readonly point: Point }
  | { readonly kind: "perturbed"; readonly point: Point; readonly seed: number }
  | { readonly kind: "exchanged"; readonly point: Point; readonly seed: number }
  | { readonly kind: "nested"; readonly params: Params; readonly seed: number };

/** One local search from each start. */
export interface SearchBatch {
  readonly model: string;
  readonly starts: readonly Start[];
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
function* gatedSearch(likelihood: Likelihood, start: Point, limits: OptimiserLimits): Search<LocalOptimum> {
  const passesGate = (point: Point) => likelihood.rejectionReasonAt(point) === null;
  const unguarded = yield* maximise(start, limits);
  const rejectionReason = likelihood.rejectionReasonAt(unguarded.point);
  if (rejectionReason === null || !passesGate(start)) return { ...unguarded, rejectionReason };

  function* guardedValue(point: Point): Search<number> {
    const value = yield* valueAt(point);
    return passesGate(point) ? value : Number.NEGATIVE_INFINITY;
  }
  const iterations = Math.min(limits.iterations, MOST_GUARDED_ITERATIONS);
  return { ...(yield* maximise(start, { ...limits, iterations }, guardedValue)), rejectionReason: null };
}

export function optimiseFrom(likelihood: Likelihood, start: Point, limits: OptimiserLimits): LocalOptimum {
  return firstOf(runInPairs(likelihood, [gatedSearch(likelihood, start, limits)]));
}

/** The estimate of a model that needs no search. */
export function directOptimum(likelihood: Likelihood): LocalOptimum {
  const point = likelihood.pointOf(freshParams(likelihood, 0));
  const value = likelihood.value(point);
  return { point, value, converged: true, rejectionReason: Number.isFinite(value) ? null : NOT_FINITE };
}

function startingPoint(likelihood: Likelihood, start: Start): Point {
  switch (start.kind) {
    case "fresh":
      return freshStart(likelihood, start.seed);
    case "point":
      return start.point;
    case "perturbed":
      return perturb(likelihood, start.point, start.seed);
    case "exchanged":
      return exchangedStart(likelihood, start.point, start.seed);
    case "nested":
      return nestedStart(likelihood, start.params, start.seed);
  }
}

/** Runs local searches on one sample. `known` are likelihoods of it that need not be built again. */
export function localSearcher(
  sample: Sample,
  known: readonly Likelihood[] = [],
): (batch: SearchBatch) => LocalOptimum[] {
  const likelihoods = new Map(known.map((likelihood) => [likelihood.model.id, likelihood]));
  return ({ model, starts, limits }) => {
    if (starts.length === 0) return [];
    const likelihood = getOrCreate(likelihoods, model, () => new Likelihood(modelNamed(model), sample));
    const gated = starts.map((start) => gatedSearch(likelihood, startingPoint(likelihood, start), limits));
    return runInPairs(likelihood, gated);
  };
}

// A search for the best optimum is a generator that yields batches of local searches and is sent their results. So
// whoever runs it may spread a batch over threads without changing the answer.

import type { OptimiserLimits } from "../../math/bfgs.ts";
import { firstOf, zip } from "../../util/collections.ts";
import { isAccepted, type LocalOptimum, type SearchBatch, type Start } from "./local-search.ts";

export type SearchPlan<Result> = Generator<SearchBatch, Result, readonly LocalOptimum[]>;

/** Two optima whose log-likelihoods are closer than this count as one. */
export const SAME_OPTIMUM = 0.05;
/** A stage only has to rank the searches. */
export const STAGE_TOLERANCE = 0.01;

/** Best first, with the rejected last and one of each optimum. */
export function ranked(optima: readonly LocalOptimum[]): LocalOptimum[] {
  const byAcceptance = (a: LocalOptimum, b: LocalOptimum) => Number(isAccepted(b)) - Number(isAccepted(a));
  // The difference of two infinite values is NaN, which counts as a tie.
  const sorted = optima.toSorted((a, b) => byAcceptance(a, b) || b.value - a.value || 0);
  const repeatsTheLast = (optimum: LocalOptimum, i: number) =>
    i > 0 && Math.abs(optimum.value - sorted[i - 1]!.value) < SAME_OPTIMUM;
  return sorted.filter((optimum, i) => !repeatsTheLast(optimum, i));
}

export const resumed = ({ point }: LocalOptimum): Start => ({ kind: "point", point });

export function batchOf(model: string, starts: readonly Start[], limits: OptimiserLimits): SearchBatch {
  return { model, starts, limits };
}

/** Joins the batches of plans that have as many, with the same model and limits at each turn. */
export function* sideBySide<Result>(plans: readonly SearchPlan<Result>[]): SearchPlan<Result[]> {
  let turns = plans.map((plan) => plan.next());
  while (!firstOf(turns).done) {
    const batches = turns.map(({ value }) => value as SearchBatch);
    const optima = [...(yield { ...firstOf(batches), starts: batches.flatMap(({ starts }) => starts) })];
    turns = zip(plans, batches).map(([plan, { starts }]) => plan.next(optima.splice(0, starts.length)));
  }
  return turns.map(({ value }) => value as Result);
}

/** Runs a plan's batches one after another. */
export function runPlan<Result>(plan: SearchPlan<Result>, run: (batch: SearchBatch) => LocalOptimum[]): Result {
  let next = plan.next();
  while (!next.done) next = plan.next(run(next.value));
  return next.value;
}

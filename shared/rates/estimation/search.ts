// The multistart search for the best optimum. It is a generator that yields batches of local searches and is sent
// their results, so whoever runs it may spread a batch over threads without changing the answer.

import { times } from "../../math/autodiff/matrix.ts";
import type { OptimiserLimits } from "../../math/bfgs.ts";
import { firstOf } from "../../util/collections.ts";
import type { Model } from "../models/model.ts";
import { modelNamed } from "../models/registry.ts";
import type { Budget } from "./budgets.ts";
import { isAccepted, type LocalOptimum, type SearchBatch, type Start } from "./local-search.ts";
import type { Sample } from "./sample.ts";

export type SearchPlan<Result> = Generator<SearchBatch, Result, readonly LocalOptimum[]>;

export interface SearchContext {
  readonly sample: Sample;
  readonly budget: Budget;
  /** Random starts take the seeds after this one. */
  readonly seed: number;
  /** The best optimum of each model that has been searched, so that a nested model is searched once. */
  readonly found: Map<string, LocalOptimum>;
}

/** Two optima whose log-likelihoods are closer than this count as one. */
const SAME_OPTIMUM = 0.05;
/** One search in this many goes on to the next stage. */
const HALVING_RATE = 3;
/** A stage only has to rank the searches. */
const FINEST_STAGE_TOLERANCE = 0.01;
/** A model's `searchBreadth` counts on starts from its nested models. Without them, it is at least this. */
const LEAST_BREADTH_ALONE = 0.25;
const PERTURBATIONS_PER_NESTED_START = 15;
const MOST_NESTED_ITERATIONS = 300;
/** Which optimum each perturbation starts from, in turn: the best one half the time. */
const PERTURBED_RANKS = [0, 1, 0, 2];

/** Best first, with the rejected last and one of each optimum. */
function ranked(optima: readonly LocalOptimum[]): LocalOptimum[] {
  const byAcceptance = (a: LocalOptimum, b: LocalOptimum) => Number(isAccepted(b)) - Number(isAccepted(a));
  // The difference of two infinite values is NaN, which counts as a tie.
  const sorted = optima.toSorted((a, b) => byAcceptance(a, b) || b.value - a.value || 0);
  const repeatsTheLast = (optimum: LocalOptimum, i: number) =>
    i > 0 && Math.abs(optimum.value - sorted[i - 1]!.value) < SAME_OPTIMUM;
  return sorted.filter((optimum, i) => !repeatsTheLast(optimum, i));
}

const resumed = ({ point }: LocalOptimum): Start => ({ kind: "point", point });

const batchOf = (model: string, starts: readonly Start[], limits: OptimiserLimits): SearchBatch => ({
  model,
  starts,
  limits,
});

/** Gives every start a few iterations and the best of them more, stage by stage, then refines the winners. */
function* successiveHalving(
  model: string,
  starts: readonly Start[],
  { stageIterations, pruneMargins, finalLimits }: Budget,
  bestKnown: LocalOptimum | undefined,
): SearchPlan<LocalOptimum[]> {
  function pruned(optima: LocalOptimum[], stage: number): LocalOptimum[] {
    const margin = pruneMargins?.[stage];
    if (margin === undefined || !isAccepted(bestKnown)) return optima;
    return optima.filter(({ value }) => value >= bestKnown.value - margin);
  }

  const tolerance = Math.max(FINEST_STAGE_TOLERANCE, finalLimits.tolerance);
  const reached: LocalOptimum[] = [];
  let remaining = starts;
  for (const [stage, iterations] of stageIterations.entries()) {
    const optima = ranked(yield batchOf(model, remaining, { iterations, tolerance }));
    reached.push(...optima);
    const leaders = pruned(optima.slice(0, Math.ceil(remaining.length / HALVING_RATE)), stage);
    remaining = leaders.filter(({ converged }) => !converged).map(resumed);
  }

  const winnerCount = stageIterations.length > 2 ? 2 : 1;
  const winners = pruned(ranked(reached).slice(0, winnerCount), stageIterations.length - 1);
  const refined = yield batchOf(model, winners.map(resumed), finalLimits);
  return ranked([...refined, ...reached]);
}

/** The budget's count of starts, for this model. */
function scaledCount(count: number, { searchBreadth = 1 }: Model, { fitNestedFirst }: Budget): number {
  return Math.ceil(count * Math.max(searchBreadth, fitNestedFirst ? 0 : LEAST_BREADTH_ALONE));
}

/** Fits the simpler models, and then this one from each of their optima. */
function* searchFromNested(model: Model, context: SearchContext, nextSeed: () => number) {
  const { sample, budget, found } = context;
  const isOnlySource = model.search === "nested";
  const related = [...(model.nests ?? []), ...(model.startsFrom ?? [])];
  const sources = related.filter((id) => budget.fitNestedFirst || isOnlySource || found.has(id));
  const randomStarts = isOnlySource
    ? 0
    : scaledCount(budget.perturbations / PERTURBATIONS_PER_NESTED_START, model, budget);

  const starts: Start[] = [];
  for (const id of sources) {
    const optimum = yield* globalSearch(id, context);
    if (!isAccepted(optimum)) continue;
    const space = modelNamed(id).space({ ...sample, regressors: 0 });
    const params = space.constrain(optimum.point);
    for (const seed of [0, ...times(randomStarts, nextSeed)]) starts.push({ kind: "nested", params, seed });
  }

  const limits = { ...budget.finalLimits, iterations: Math.min(MOST_NESTED_ITERATIONS, budget.finalLimits.iterations) };
  const optima: readonly LocalOptimum[] = yield batchOf(model.id, starts, limits);
  return optima;
}

/** Starts near the best of these optima. */
function perturbedStarts(optima: readonly LocalOptimum[], count: number, nextSeed: () => number): Start[] {
  return times(count, (k) => {
    const rank = PERTURBED_RANKS[k % PERTURBED_RANKS.length]!;
    const { point } = optima[rank] ?? firstOf(optima);
    return { kind: "perturbed", point, seed: nextSeed() };
  });
}

/**
 * The best optimum from three kinds of start: the nested models' optima, fresh starts, and perturbations of the best
 * so far. `known` are optima that have been reached already, such as a refit's from its warm start.
 */
export function* globalSearch(
  id: string,
  context: SearchContext,
  known: readonly LocalOptimum[] = [],
): SearchPlan<LocalOptimum> {
  const { budget, found } = context;
  const earlier = found.get(id);
  if (earlier) return earlier;

  const model = modelNamed(id);
  if (model.search === "local") {
    return firstOf(yield batchOf(id, [{ kind: "fresh", seed: 0 }], budget.finalLimits));
  }
  let seed = context.seed;
  const nextSeed = () => ++seed;

  const fromNested = yield* searchFromNested(model, context, nextSeed);
  let optima = ranked([...known, ...fromNested]);

  if (model.search !== "nested" || !isAccepted(optima[0])) {
    // With nothing known, the first start is the model's usual one.
    const seeds = times(scaledCount(budget.starts, model, budget), (k) =>
      k === 0 && known.length === 0 ? 0 : nextSeed(),
    );
    const fresh = seeds.map((startSeed): Start => ({ kind: "fresh", seed: startSeed }));
    const fromFresh = yield* successiveHalving(id, fresh, budget, optima[0]);
    optima = ranked([...optima, ...fromFresh]);

    for (let round = 0; round < budget.rounds; round++) {
      const perturbed = perturbedStarts(optima, scaledCount(budget.perturbations, model, budget), nextSeed);
      const fromPerturbed = yield* successiveHalving(id, perturbed, budget, optima[0]);
      optima = ranked([...optima, ...fromPerturbed]);
    }
  }

  let best = firstOf(optima);
  if (!known.includes(best)) best = firstOf(yield batchOf(id, [resumed(best)], budget.finalLimits));
  found.set(id, best);
  return best;
}

/** Runs a plan's batches one after another. */
export function runPlan<Result>(plan: SearchPlan<Result>, run: (batch: SearchBatch) => LocalOptimum[]): Result {
  let next = plan.next();
  while (!next.done) next = plan.next(run(next.value));
  return next.value;
}

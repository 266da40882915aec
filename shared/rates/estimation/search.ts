// The multistart search for the best optimum.

import { times } from "../../math/autodiff/matrix.ts";
import { firstOf } from "../../util/collections.ts";
import type { Model } from "../models/model.ts";
import { modelNamed } from "../models/registry.ts";
import type { Budget } from "./budgets.ts";
import { isAccepted, type LocalOptimum, type Start } from "./local-search.ts";
import { searchNeighbours } from "./neighbour-search.ts";
import type { Sample } from "./sample.ts";
import { batchOf, ranked, resumed, type SearchPlan, STAGE_TOLERANCE, sideBySide } from "./search-plan.ts";

export interface SearchContext {
  readonly sample: Sample;
  readonly budget: Budget;
  /** Random starts take the seeds after this one. */
  readonly seed: number;
  /** The best optimum of each model that has been searched, so that a nested model is searched once. */
  readonly found: Map<string, LocalOptimum>;
}

/** One search in this many goes on to the next stage. */
const HALVING_RATE = 3;
const MOST_NESTED_ITERATIONS = 300;
/** Which optimum each perturbation starts from, in turn: the best one half the time. */
const PERTURBED_RANKS = [0, 1, 0, 2];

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

  const tolerance = Math.max(STAGE_TOLERANCE, finalLimits.tolerance);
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
function scaledCount(count: number, { searchBreadth = 1 }: Model, { leastBreadth }: Budget): number {
  return Math.ceil(count * Math.max(searchBreadth, leastBreadth));
}

/** Fits the simpler models, and then this one from each of their optima. */
function* searchFromNested(model: Model, context: SearchContext, nextSeed: () => number) {
  const { sample, budget, found } = context;
  const isOnlySource = model.search === "nested";
  const related = [...(model.nests ?? []), ...(model.startsFrom ?? [])];
  const sources = related.filter((id) => budget.fitNestedFirst || isOnlySource || found.has(id));
  const randomStarts = isOnlySource ? 0 : scaledCount(budget.nestedStarts, model, budget);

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

/** From starts near the best of these optima, one for each seed. */
function searchNear(id: string, optima: readonly LocalOptimum[], seeds: readonly number[], budget: Budget) {
  const starts = seeds.map((seed, k): Start => {
    const rank = PERTURBED_RANKS[k % PERTURBED_RANKS.length]!;
    const { point } = optima[rank] ?? firstOf(optima);
    return { kind: "perturbed", point, seed };
  });
  return successiveHalving(id, starts, budget, optima[0]);
}

/** From fresh starts, and then from starts near the best so far. Gives these optima and the known ones, ranked. */
function* searchFreshThenNear(
  id: string,
  known: readonly LocalOptimum[],
  seeds: { readonly fresh: readonly number[]; readonly near: readonly number[] },
  budget: Budget,
): SearchPlan<LocalOptimum[]> {
  const starts = seeds.fresh.map((seed): Start => ({ kind: "fresh", seed }));
  const freshSearch = successiveHalving(id, starts, budget, known[0]);

  // A single start leaves a lane spare. The start near the best is tried there early, in case the best stays.
  const isEarly = known.length > 0 && seeds.fresh.length === 1 && seeds.near.length === 1;
  const plans = isEarly ? [freshSearch, searchNear(id, known, seeds.near, budget)] : [freshSearch];
  const [fromFresh = [], early] = yield* sideBySide(plans);

  const optima = ranked([...known, ...fromFresh]);
  if (seeds.near.length === 0) return optima;
  const fromNear = early && optima[0] === known[0] ? early : yield* searchNear(id, optima, seeds.near, budget);
  return ranked([...optima, ...fromNear]);
}

/**
 * The best optimum from three kinds of start: the nested models' optima, fresh starts, and starts near the best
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
    const fresh = times(scaledCount(budget.starts, model, budget), (k) =>
      k === 0 && known.length === 0 ? 0 : nextSeed(),
    );
    const near = times(scaledCount(budget.perturbations, model, budget), nextSeed);
    optima = yield* searchFreshThenNear(id, optima, { fresh, near }, budget);

    if (budget.neighbours) {
      const starts = scaledCount(budget.neighbours.starts, model, budget);
      optima = yield* searchNeighbours(id, optima, { ...budget.neighbours, starts }, nextSeed);
    }
  }

  let best = firstOf(optima);
  if (!known.includes(best)) best = firstOf(yield batchOf(id, [resumed(best)], budget.finalLimits));
  found.set(id, best);
  return best;
}

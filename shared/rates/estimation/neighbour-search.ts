// From the best optima to their neighbours, round after round, until no better one turns up.

import { times } from "../../math/autodiff/matrix.ts";
import { firstOf } from "../../util/collections.ts";
import type { NeighbourBudget } from "./budgets.ts";
import type { LocalOptimum, Start } from "./local-search.ts";
import { batchOf, ranked, resumed, SAME_OPTIMUM, type SearchPlan, STAGE_TOLERANCE } from "./search-plan.ts";

/** In log-likelihood: what a round must gain to count, and how far apart two optima must be to both serve as bases. */
const WORTHWHILE_GAIN = 1;
const DISTINCT_BASES = 2;
/** A search that stands less than this below a known optimum is taken to be on its way there. */
const RETURNING = 3;
/** This share of the searches goes on to the next stage. */
const KEPT_SHARE = 0.4;
/** Which optimum each start is made from, in turn. A round that follows a vain one goes further down the ranks. */
const BASE_RANKS = [0, 0, 1, 0, 2];
const WINNER_LIMITS = { iterations: 200, tolerance: STAGE_TOLERANCE };

/** Searches run in pairs, so an odd one costs as much as two. */
const roundUpToEven = (count: number) => 2 * Math.ceil(count / 2);

function neighbourStarts(optima: readonly LocalOptimum[], count: number, vainRounds: number, nextSeed: () => number) {
  const bases = optima.filter(({ value }, i) => i === 0 || value < optima[i - 1]!.value - DISTINCT_BASES);
  return times(roundUpToEven(count), (k): Start => {
    const rank = BASE_RANKS[k % BASE_RANKS.length]! * (1 + vainRounds);
    const { point } = bases[rank] ?? firstOf(bases);
    return { kind: "exchanged", point, seed: nextSeed() };
  });
}

/** Successive halving, without the searches that return to a known optimum. They would crowd out all the others. */
function* newOptima(
  model: string,
  starts: readonly Start[],
  stageIterations: readonly number[],
  known: readonly LocalOptimum[],
): SearchPlan<LocalOptimum[]> {
  const isReturning = ({ value }: LocalOptimum) =>
    known.some((old) => old.converged && value > old.value - RETURNING && value < old.value + SAME_OPTIMUM);

  const converged: LocalOptimum[] = [];
  let leaders: LocalOptimum[] = [];
  let remaining = starts;
  for (const iterations of stageIterations) {
    const reached = yield batchOf(model, remaining, { iterations, tolerance: STAGE_TOLERANCE });
    const promising = ranked(reached).filter((optimum) => !isReturning(optimum));
    converged.push(...promising.filter((optimum) => optimum.converged));
    leaders = promising.filter((optimum) => !optimum.converged).slice(0, roundUpToEven(KEPT_SHARE * remaining.length));
    remaining = leaders.map(resumed);
  }

  const all = ranked([...converged, ...leaders]);
  const winners = all.slice(0, 2).filter((optimum) => !optimum.converged);
  const refined = yield batchOf(model, winners.map(resumed), WINNER_LIMITS);
  return [...all.filter((optimum) => !winners.includes(optimum)), ...refined];
}

/** `known` are ranked, and so is the result, which includes them. */
export function* searchNeighbours(
  model: string,
  known: LocalOptimum[],
  { starts, patience, mostRounds, stageIterations }: NeighbourBudget,
  nextSeed: () => number,
): SearchPlan<LocalOptimum[]> {
  let optima = known;
  let vainRounds = 0;
  for (let round = 0; round < mostRounds && vainRounds < patience; round++) {
    const before = firstOf(optima).value;
    const found = yield* newOptima(
      model,
      neighbourStarts(optima, starts, vainRounds, nextSeed),
      stageIterations,
      optima,
    );
    optima = ranked([...optima, ...found]);
    vainRounds = firstOf(optima).value > before + WORTHWHILE_GAIN ? 0 : vainRounds + 1;
  }
  return optima;
}

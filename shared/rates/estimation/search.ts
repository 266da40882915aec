// The search for the best optimum, as a plan: it names the climbs, and whoever runs it may spread them over threads.
import { times } from "../../math/autodiff/matrix.ts";
import type { Limits } from "../../math/bfgs.ts";
import { modelNamed } from "../models/registry.ts";
import type { Params } from "../models/types.ts";
import { Likelihood, type LocalOptimum, type Sample } from "./likelihood.ts";
import { freshParams, freshStart, perturb } from "./starts.ts";

/** A climb from a fresh start, from a point, by a hop off a point, or from a nested model's parameters. */
export interface LocalSearch {
  readonly model: string;
  readonly from: { fresh: number } | { point: readonly number[]; hop?: number } | { nested: Params; fresh: number };
  readonly limits: Limits;
}

/** Runs climbs on one sample. */
export function localSearcher(sample: Sample, known: readonly Likelihood[] = []): (climb: LocalSearch) => LocalOptimum {
  const problems = new Map(known.map((problem) => [problem.model.id, problem]));
  return ({ model, from, limits }) => {
    if (!problems.has(model)) problems.set(model, new Likelihood(modelNamed(model), sample));
    const problem = problems.get(model)!;
    if ("nested" in from) {
      const widened = problem.model.widen!(from.nested, freshParams(problem, from.fresh));
      // The first is the nested fit itself, so that the wider model never scores below it.
      return problem.climb(problem.pointOf(widened, from.fresh === 0 ? 1e-3 : 0.5), limits);
    }
    if ("fresh" in from) return problem.climb(freshStart(problem, from.fresh), limits);
    return problem.climb(from.hop === undefined ? from.point : perturb(problem, from.point, from.hop), limits);
  };
}

export type Plan<Result> = Generator<readonly LocalSearch[], Result, readonly LocalOptimum[]>;

export interface Budget {
  /** Fresh starts, and hops in each round, for a model of breadth 1. */
  readonly starts: number;
  readonly hops: number;
  readonly rounds: number;
  /** Whether nested models are searched first. */
  readonly ladder: boolean;
  /** The steps of each heat of a race. A third of the climbs go on to the next. */
  readonly heats: readonly number[];
  /** After each heat, a climb that is further than this below the best known peak is given up. */
  readonly lags?: readonly number[];
  readonly finish: Limits;
}

export const EFFORTS = {
  quick: { starts: 8, hops: 0, rounds: 0, ladder: false, heats: [15, 40], finish: { steps: 200, tolerance: 1e-3 } },
  normal: { starts: 40, hops: 16, rounds: 2, ladder: true, heats: [25, 60], finish: { steps: 500, tolerance: 1e-4 } },
  wide: {
    starts: 200,
    hops: 60,
    rounds: 4,
    ladder: true,
    heats: [30, 55, 150],
    finish: { steps: 1500, tolerance: 1e-5 },
  },
} as const satisfies Record<string, Budget>;
export type Effort = keyof typeof EFFORTS;

/** Best first, with the flawed last and one of each optimum. */
export function ranked(peaks: readonly LocalOptimum[]): LocalOptimum[] {
  const order = peaks.toSorted((a, b) => Number(a.flaw !== null) - Number(b.flaw !== null) || b.value - a.value || 0);
  return order.filter((peak, i) => i === 0 || !(Math.abs(peak.value - order[i - 1]!.value) < 0.05));
}

function* race(
  model: string,
  entrants: readonly LocalSearch["from"][],
  { heats, lags, finish }: Budget,
  known: LocalOptimum | undefined,
): Plan<LocalOptimum[]> {
  const keepsUp = (heat: number) => (peak: LocalOptimum) =>
    !(known?.flaw === null && lags && peak.value < known.value - lags[heat]!);
  let field: readonly LocalSearch["from"][] = entrants;
  const finished: LocalOptimum[] = [];
  for (const [heat, steps] of heats.entries()) {
    const peaks = ranked(
      yield field.map((from) => ({ model, from, limits: { steps, tolerance: Math.max(0.01, finish.tolerance) } })),
    );
    const leaders = peaks.slice(0, Math.ceil(field.length / 3)).filter(keepsUp(heat));
    finished.push(...peaks);
    field = leaders.filter(({ converged }) => !converged).map(({ point }) => ({ point }));
  }
  const best = ranked(finished)
    .slice(0, heats.length > 2 ? 2 : 1)
    .filter(keepsUp(heats.length - 1));
  return ranked([...(yield best.map(({ point }) => ({ model, from: { point }, limits: finish }))), ...finished]);
}

export interface Search {
  readonly sample: Sample;
  readonly budget: Budget;
  readonly seed: number;
  /** The models that have been searched, so that a ladder climbs each rung once. */
  readonly found: Map<string, LocalOptimum>;
}

/** `known` are peaks to start from beside the fresh ones. */
export function* searchFor(id: string, search: Search, known: readonly LocalOptimum[] = []): Plan<LocalOptimum> {
  const { sample, budget, found } = search;
  if (found.has(id)) return found.get(id)!;
  const model = modelNamed(id);
  const scaled = (count: number) => Math.ceil(count * Math.max(model.breadth ?? 1, budget.ladder ? 0 : 0.25));
  let seed = search.seed;

  const lifted: LocalSearch[] = [];
  const below = [...(model.nests ?? []), ...(model.borrows ?? [])];
  for (const nested of below.filter((other) => budget.ladder || model.search === "nested" || found.has(other))) {
    const { point, flaw } = yield* searchFor(nested, search);
    const params = modelNamed(nested)
      .space({ ...sample, regressors: 0 })
      .decode(point) as Params;
    const tries = flaw === null ? (model.search === "nested" ? 1 : 1 + scaled(budget.hops / 15)) : 0;
    lifted.push(
      ...times(tries, (k) => ({
        model: id,
        from: { nested: params, fresh: k && ++seed },
        limits: { ...budget.finish, steps: Math.min(300, budget.finish.steps) },
      })),
    );
  }
  let peaks = ranked([...known, ...(yield lifted)]);

  if (model.search !== "nested" || peaks[0]?.flaw !== null) {
    const fresh = times(scaled(budget.starts), (k) => ({ fresh: k === 0 && known.length === 0 ? 0 : ++seed }));
    peaks = ranked([...peaks, ...(yield* race(id, fresh, budget, peaks[0]))]);
    for (let round = 0; round < budget.rounds; round++) {
      const hops = times(scaled(budget.hops), (k) => ({
        point: (peaks[[0, 1, 0, 2][k % 4]!] ?? peaks[0]!).point,
        hop: ++seed,
      }));
      peaks = ranked([...peaks, ...(yield* race(id, hops, budget, peaks[0]))]);
    }
  }
  const [last] = known.includes(peaks[0]!)
    ? peaks
    : yield [{ model: id, from: { point: peaks[0]!.point }, limits: budget.finish }];
  found.set(id, last!);
  return last!;
}

export function runPlan<Result>(plan: Plan<Result>, climb: (climb: LocalSearch) => LocalOptimum): Result {
  let next = plan.next();
  while (!next.done) next = plan.next(next.value.map(climb));
  return next.value;
}

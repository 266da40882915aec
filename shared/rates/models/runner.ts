// A model's recursion, compiled and given its parameters.

import { filled } from "../../math/autodiff/matrix.ts";
import { trace } from "../../math/autodiff/recursion.ts";
import { StepKernel } from "../../math/autodiff/step-kernel.ts";
import { leaves, shaper } from "../../math/autodiff/tree.ts";
import { lruCache } from "../../util/cache.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import { filteredDay, staticDay } from "./filtered-day.ts";
import type { Model, Report, Row } from "./model.ts";
import type { KalmanParams } from "./state-space/kalman-step.ts";
import type { Filter, FilterState, ParameterSet, Params, PredictiveDistribution, Predictor } from "./types.ts";

type Kernel = StepKernel<unknown, Report, PredictiveDistribution>;
const cached = lruCache<Kernel>(64);

export const regressorCount = (params: Params): number =>
  (params as Partial<KalmanParams>).shocks?.[0]?.phi?.length ?? 0;

export class Runner {
  readonly #kernel: Kernel;
  readonly #parameters: readonly number[];

  constructor(model: Pick<Model, "id" | "recursion">, { tenors, params }: ParameterSet, extra = 0) {
    this.#parameters = leaves<number>(params);
    const sizes = { parameters: this.#parameters.length, values: tenors.length, extra };
    this.#kernel = cached(`${model.id} ${tenors} ${sizes.parameters}`, () => {
      const traced = trace(sizes, (symbols) => model.recursion(shaper(params)(symbols) as never, tenors));
      return new StepKernel(traced);
    });
  }

  /** The shared kernel, about to take this row. A null state starts from the row. */
  facing(state: ArrayLike<number> | null, row: Row): Kernel {
    const kernel = this.#kernel;
    kernel.use(this.#parameters);
    kernel.observe(row);
    if (state) kernel.restore(state);
    else kernel.start();
    return kernel;
  }

  /** Nothing when the recursion has not started, and a blank row cannot start it. */
  step(state: FilterState | null, row: Row) {
    if (!state && !row.seen.includes(1)) return undefined;
    const kernel = this.facing(state, row);
    const report = kernel.report();
    const logLikelihood = kernel.step();
    return { report, logLikelihood, state: [...kernel.state] };
  }

  advance(state: FilterState | null, rows: Iterable<Row>): FilterState | null {
    let kernel: Kernel | undefined;
    for (const row of rows) {
      if (kernel) kernel.observe(row);
      else if (state || row.seen.includes(1)) kernel = this.facing(state, row);
      kernel?.step();
    }
    return kernel ? [...kernel.state] : state;
  }

  outlook(state: FilterState): PredictiveDistribution {
    this.#kernel.use(this.#parameters);
    this.#kernel.restore(state);
    return this.#kernel.predict();
  }

  shaped<State>(state: FilterState): State {
    return this.#kernel.shapeState(state) as State;
  }
}

/** A day at the model's tenors: nothing if it has no quote there, and blank if it has too few. */
export function rowOf(model: Model, tenors: readonly Years[], regressors: number, day: ZeroCurve): Row | undefined {
  const values: number[] = [];
  const seen: number[] = [];
  let next = 0;
  let count = 0;
  for (const tenor of tenors) {
    while (day.tenors[next]! < tenor) next++;
    const isQuoted = day.tenors[next] === tenor;
    values.push(isQuoted ? day.rates[next]! : 0);
    seen.push(isQuoted ? 1 : 0);
    if (isQuoted) count++;
  }
  if (count === 0) return undefined;
  const extra =
    model.extra?.(day, tenors) ?? (day.regressors?.length === regressors ? day.regressors : filled(regressors, 0));
  return count < model.leastQuotes ? { values: values.fill(0), seen: seen.fill(0), extra } : { values, seen, extra };
}

const makers = lruCache<WeakMap<ZeroCurve, Row | undefined>>(16);

/** `rowOf`, remembering each day's row: a rolling window meets the same days every week. */
export function rowMaker(
  model: Model,
  tenors: readonly Years[],
  regressors: number,
): (day: ZeroCurve) => Row | undefined {
  const rows = makers(`${model.id} ${tenors} ${regressors}`, () => new WeakMap());
  return (day) => rows.get(day) ?? rows.set(day, rowOf(model, tenors, regressors, day)).get(day);
}

/** The variance of each entry of the next observation. */
export function variancesOf({ common, noise, noiseSpread, tailWeight }: PredictiveDistribution): number[] {
  const inflation = Math.exp(noiseSpread ** 2 / 2);
  return noise.map((s, i) => common[i]!.reduce((sum, x) => sum + x * x, inflation * s * s) / (1 - 2 * tailWeight));
}

export const volatilityOf = (outlook: PredictiveDistribution): number =>
  Math.sqrt(variancesOf(outlook).reduce((sum, x) => sum + x) / outlook.noise.length);

/** The filter of a model that is its recursion and nothing more. */
export function tracedFilter(model: Model, parameters: ParameterSet): Required<Filter> {
  const { tenors, params } = parameters;
  const regressors = regressorCount(params);
  const row = (day: ZeroCurve) => rowOf(model, tenors, regressors, day);
  const zeros = filled(tenors.length, 0);
  const dayWith = (rates: readonly number[]): ZeroCurve => ({ kind: "zero", date: "", tenors, rates });
  const blank = { values: zeros, seen: zeros, extra: row(dayWith(zeros))!.extra };
  const runner = new Runner(model, parameters, blank.extra.length);

  const predictor = (state: FilterState): Predictor => ({
    get outlook() {
      return runner.outlook(state);
    },
    after: (rates) => predictor(runner.advance(state, [rates ? row(dayWith(rates))! : blank])!),
  });

  return {
    parameters,
    predictor,
    step(state, zero) {
      const today = row(zero);
      const stepped = runner.step(state, today ?? blank);
      if (!stepped) return { state, day: staticDay(zero, tenors) };
      const volatility = volatilityOf(runner.outlook(stepped.state));
      const day = filteredDay(zero, tenors, stepped.report, today ? stepped.logLikelihood : 0, volatility);
      // A day with no quote at the model's tenors is no step.
      return { state: today ? stepped.state : state, day };
    },
    advance: (state, days) =>
      runner.advance(
        state,
        days.map(rowMaker(model, tenors, regressors)).filter((known) => known !== undefined),
      ),
  };
}

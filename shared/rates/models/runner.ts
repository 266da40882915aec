// A model's recursion, compiled and given its parameters.

import { type Measurement, type Recursion, trace } from "../../math/autodiff/recursion.ts";
import { StepKernel } from "../../math/autodiff/step-kernel.ts";
import { leaves, shaper } from "../../math/autodiff/tree.ts";
import { lruCache } from "../../util/cache.ts";
import type { Years } from "../curves/units.ts";
import { dropLeadingBlanks, isBlank } from "./measurements.ts";
import type { Report as CurveReport } from "./model.ts";
import type { FilterState, ParameterSet, PredictiveDistribution } from "./types.ts";

/** A kernel depends on the model and its tenors but not on the parameters' values, so runners share them. */
const kernels = lruCache<StepKernel<unknown, unknown, unknown>>(64);

/** What a runner needs of a model. The id names the compiled kernel. */
interface Runnable {
  readonly id: string;
  /** It is given symbols in the shape of the parameters, whatever that is. */
  recursion(params: never, tenors: readonly Years[]): Recursion;
}

/** `Report` and `Prediction` are the shapes of what the model's recursion gives. */
export class Runner<Report = CurveReport, Prediction = PredictiveDistribution> {
  readonly #kernel: StepKernel<unknown, Report, Prediction>;
  readonly #parameters: readonly number[];

  /** `extra` is the number of values that a step reads beside the quotes. */
  constructor(model: Runnable, { tenors, params }: Omit<ParameterSet, "model">, extra = 0) {
    this.#parameters = leaves<number>(params);
    const sizes = { parameters: this.#parameters.length, values: tenors.length, extra };
    this.#kernel = kernels(`${model.id} ${tenors} ${sizes.parameters}`, () => {
      const shaped = shaper<never>(params);
      return new StepKernel(trace(sizes, (symbols) => model.recursion(shaped(symbols), tenors)));
    }) as StepKernel<unknown, Report, Prediction>;
  }

  /** Loads the shared kernel with a state and the day that it is about to take. A null state starts from that day. */
  load(state: ArrayLike<number> | null, measurement: Measurement) {
    const kernel = this.#kernel;
    kernel.use(this.#parameters);
    kernel.observe(measurement);
    if (state) kernel.restore(state);
    else kernel.start();
    return kernel;
  }

  /** Nothing if the recursion has not started and the day is blank, which cannot start it. */
  step(state: FilterState | null, measurement: Measurement) {
    if (!state && isBlank(measurement)) return undefined;
    const kernel = this.load(state, measurement);
    const report = kernel.report();
    const logLikelihood = kernel.step();
    return { report, logLikelihood, state: kernel.savedState() };
  }

  /** The state after these days. It stays in the kernel from one to the next. */
  advance(state: FilterState | null, measurements: readonly Measurement[]): FilterState | null {
    const days = state ? measurements : dropLeadingBlanks(measurements);
    const [first] = days;
    if (!first || (!state && isBlank(first))) return state;
    const kernel = this.load(state, first);
    kernel.stepOver(days);
    return kernel.savedState();
  }

  predict(state: FilterState) {
    this.#kernel.use(this.#parameters);
    this.#kernel.restore(state);
    return this.#kernel.predict();
  }

  /** A flat state in the shape that the recursion gave it. */
  shaped<State>(state: FilterState): State {
    return this.#kernel.shapeState(state) as State;
  }
}

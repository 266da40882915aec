// One model on one sample: its log-likelihood at a point, which lists the unconstrained numbers of its parameters.

import { LikelihoodKernel, type Series, seriesOf } from "../../math/autodiff/likelihood-kernel.ts";
import { filled, mirrored, times } from "../../math/autodiff/matrix.ts";
import { type Measurement, trace } from "../../math/autodiff/recursion.ts";
import type { Curvature, Objective } from "../../math/bfgs.ts";
import { invertPositive } from "../../math/least-squares.ts";
import { lruCache } from "../../util/cache.ts";
import { firstOf } from "../../util/collections.ts";
import type { Model } from "../models/model.ts";
import type { ParameterSpace } from "../models/parameter-space.ts";
import type { ParameterSet, Params } from "../models/types.ts";
import { type Sample, sampleMeasurements } from "./sample.ts";

export const NOT_FINITE = "the likelihood is not finite";
const CHAOTIC = "the filter is chaotic: a slight change to its start or its parameters does not die out";

/** A chaotic filter turns a relative change of this size in the parameters into a visible one in the likelihood. */
const ROUNDING = 1e-11;
const VISIBLE = 1e-3;

/** The outer product of the gradients is summed over about this many blocks of days. */
const BLOCKS = 200;

/** A kernel depends on the model and its dimensions but not on the days, so samples share them. */
const kernels = lruCache<LikelihoodKernel>(24);

export class Likelihood implements Objective {
  readonly model: Model;
  readonly sample: Sample;
  readonly space: ParameterSpace<Params>;
  readonly measurements: readonly Measurement[];
  readonly #series: Series;
  readonly #kernel: LikelihoodKernel;
  #lastPoint: readonly number[] = [];
  #lastValue = Number.NaN;

  constructor(model: Model, sample: Sample) {
    this.model = model;
    this.sample = { ...sample, regressors: model.needsRegressors ? sample.regressors : 0 };
    this.space = model.space(this.sample);
    this.measurements = sampleMeasurements(model, this.sample);
    this.#series = seriesOf(this.measurements);

    const { tenors, regressors, noiseFloor } = this.sample;
    const extra = firstOf(this.measurements).extra.length;
    const sizes = { parameters: this.space.transforms.length, values: tenors.length, extra };
    this.#kernel = kernels(`${model.id} ${tenors} ${regressors} ${noiseFloor}`, () => {
      const traced = trace(sizes, (point) => model.recursion(this.space.constrain(point), tenors));
      return new LikelihoodKernel(traced);
    });
  }

  parametersAt(point: readonly number[]): ParameterSet {
    return { model: this.model.id, tenors: this.sample.tenors, params: this.space.constrain(point) };
  }

  /** A start is moved `margin` off the bounds, where the gradient vanishes and would hold it. */
  pointOf(params: Params, margin = 0): number[] {
    const { transforms, unconstrain } = this.space;
    return unconstrain(params).map((u, i) => transforms[i]!.awayFromBound(u, margin));
  }

  value(point: readonly number[]): number {
    const value = this.#kernel.evaluate(this.#series, point);
    this.#lastPoint = point;
    this.#lastValue = Number.isFinite(value) ? value : Number.NEGATIVE_INFINITY;
    return this.#lastValue;
  }

  gradient(): Float64Array {
    return this.#kernel.gradient();
  }

  /** Each day's log-likelihood. */
  terms(point: readonly number[]): Float64Array {
    this.value(point);
    return this.#kernel.terms();
  }

  /** The estimate of Berndt, Hall, Hall and Hausman, with a diagonal that is raised to keep the first steps short. */
  curvature(): Curvature {
    const { gradient, outerProduct, blocks } = this.#outerProduct();
    // Few blocks leave the outer product nearly singular.
    const damping = blocks < 2 * gradient.length ? 0.05 : 1e-6;
    for (const [i, transform] of this.space.transforms.entries()) {
      // Near a bound the transform itself is curved, which the scores do not show.
      const distance = Math.max(1e-9, transform.distanceToBound(this.#lastPoint[i]!));
      const fromTransform = Math.abs(gradient[i]!) / distance;
      const row = outerProduct[i]!;
      row[i] = row[i]! * (1 + damping) + fromTransform + 0.5;
    }
    return { gradient, inverseHessian: invertPositive(outerProduct) };
  }

  /** The gate: why these parameters must not go live, or null if they may. */
  rejectionReasonAt(point: readonly number[]): string | null {
    // Most searches end where they last looked, which saves a pass.
    const value = point === this.#lastPoint ? this.#lastValue : this.value(point);
    if (!Number.isFinite(value)) return NOT_FINITE;

    const forgetsItsStart = this.#kernel.errorGrowth() < 1;
    const rounded = point.map((u, i) => u * (1 + (i % 2 ? ROUNDING : -ROUNDING)));
    const ignoresRounding = Math.abs(this.value(rounded) - value) < VISIBLE;
    if (!forgetsItsStart || !ignoresRounding) return CHAOTIC;

    return this.model.whyInvalid?.(this.space.constrain(point)) ?? null;
  }

  /** The gradient, and Σ g·g′ over the gradients g of blocks of days, from one backward pass. */
  #outerProduct() {
    const size = this.#lastPoint.length;
    const lower = times(size, (i) => filled(i + 1, 0));
    const before = new Float64Array(size);
    const block = new Float64Array(size);
    let blocks = 0;
    const gradient = this.#kernel.gradient({
      days: Math.ceil(this.#series.days / BLOCKS),
      onBlock(soFar) {
        for (let i = 0; i < size; i++) block[i] = soFar[i]! - before[i]!;
        before.set(soFar);
        blocks++;
        for (let i = 0; i < size; i++) {
          const row = lower[i]!;
          for (let j = 0; j <= i; j++) row[j]! += block[i]! * block[j]!;
        }
      },
    });
    return { gradient, outerProduct: mirrored(lower), blocks };
  }
}

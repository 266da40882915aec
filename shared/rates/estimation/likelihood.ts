// One model on one sample: its log-likelihood at a point, which lists the unconstrained numbers of its parameters.

import { LikelihoodKernel, type Pass } from "../../math/autodiff/likelihood-kernel.ts";
import { type Measurement, trace } from "../../math/autodiff/recursion.ts";
import { type Series, seriesOf } from "../../math/autodiff/series.ts";
import type { Curvature, Objective, Pair, Point } from "../../math/paired-search.ts";
import { lruCache } from "../../util/cache.ts";
import { firstOf } from "../../util/collections.ts";
import type { Model } from "../models/model.ts";
import type { ParameterSpace } from "../models/parameter-space.ts";
import type { ParameterSet, Params } from "../models/types.ts";
import { curvatureFromScores } from "./curvature.ts";
import { type Sample, sampleMeasurements } from "./sample.ts";

export const NOT_FINITE = "the likelihood is not finite";
const CHAOTIC = "the filter is chaotic: a slight change to its start or its parameters does not die out";

/** A chaotic filter turns a relative change of this size in the parameters into a visible one in the likelihood. */
const ROUNDING = 1e-11;
const VISIBLE = 1e-3;

/** The gate changes the first state by this share, and less than that must be left after the last day. */
const DISTURBANCE = 1e-8;

/** Signs alternate, and an entry of 0 is moved as if it were 0.1. */
const disturb = (x: number, i: number) => x + (x || 0.1) * (i % 2 ? DISTURBANCE : -DISTURBANCE);

const definedValue = ({ value }: Pass) => (Number.isFinite(value) ? value : Number.NEGATIVE_INFINITY);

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

  constructor(model: Model, sample: Sample) {
    this.model = model;
    this.sample = { ...sample, regressors: model.needsRegressors ? sample.regressors : 0 };
    this.space = model.space(this.sample);
    this.measurements = sampleMeasurements(model, sample);
    this.#series = seriesOf(this.measurements);

    const { tenors, regressors, noiseFloor } = this.sample;
    const extra = firstOf(this.measurements).extra.length;
    const sizes = { parameters: this.space.transforms.length, values: tenors.length, extra };
    this.#kernel = kernels(`${model.id} ${tenors} ${regressors} ${noiseFloor}`, () => {
      const traced = trace(sizes, (point) => model.recursion(this.space.constrain(point), tenors));
      return new LikelihoodKernel(traced);
    });
  }

  parametersAt(point: Point): ParameterSet {
    return { model: this.model.id, tenors: this.sample.tenors, params: this.space.constrain(point) };
  }

  /** A start is moved `margin` off the bounds, where the gradient vanishes and would hold it. */
  pointOf(params: Params, margin = 0): number[] {
    const { transforms, unconstrain } = this.space;
    return unconstrain(params).map((u, i) => transforms[i]!.awayFromBound(u, margin));
  }

  values(points: Pair<Point>): Pair<number> {
    const [first, second] = this.#kernel.evaluate(this.#series, points);
    return [definedValue(first), definedValue(second)];
  }

  value(point: Point): number {
    return this.values([point, point])[0];
  }

  gradients(points: Pair<Point>): Pair<Float64Array> {
    return this.#kernel.gradients(this.#series, points);
  }

  /** Each day's log-likelihood. */
  terms(points: Pair<Point>): Pair<Float64Array> {
    return this.#kernel.terms(this.#series, points);
  }

  curvatures(points: Pair<Point>): Pair<() => Curvature> {
    const scores = this.#kernel.scores(this.#series, points, Math.ceil(this.measurements.length / BLOCKS));
    const ofLane = (lane: 0 | 1) => () => curvatureFromScores(scores[lane], points[lane], this.space.transforms);
    return [ofLane(0), ofLane(1)];
  }

  /** The gate: why these parameters must not go live, or null if they may. */
  rejectionReasonAt(point: Point): string | null {
    // Most searches end where they last looked, which saves a pass.
    const series = this.#series;
    const undisturbed = this.#kernel.tapedPass(series, point) ?? this.#kernel.evaluate(series, [point, point])[0];
    if (!Number.isFinite(undisturbed.value)) return NOT_FINITE;

    const roundedPoint = point.map((u, i) => u * (1 + (i % 2 ? ROUNDING : -ROUNDING)));
    const [disturbed, rounded] = this.#kernel.evaluateDisturbed(series, [point, roundedPoint], disturb);
    const forgetsItsStart = undisturbed.lastState.every(
      (x, i) => Math.abs(disturbed.lastState[i]! - x) / (1 + Math.abs(x)) < DISTURBANCE,
    );
    const ignoresRounding = Math.abs(rounded.value - undisturbed.value) < VISIBLE;
    if (!forgetsItsStart || !ignoresRounding) return CHAOTIC;

    return this.model.whyInvalid?.(this.space.constrain(point)) ?? null;
  }
}

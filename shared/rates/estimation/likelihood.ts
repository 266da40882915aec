// One model on one sample: its likelihood over the free numbers, and the gate.

import { LikelihoodKernel, type Series, type Stretch } from "../../math/autodiff/likelihood-kernel.ts";
import { filled } from "../../math/autodiff/matrix.ts";
import { trace } from "../../math/autodiff/recursion.ts";
import { type Limits, maximise, type Objective, type OptimiserResult } from "../../math/bfgs.ts";
import { invertPositive } from "../../math/least-squares.ts";
import { lruCache } from "../../util/cache.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Model, ModelDimensions, Row } from "../models/model.ts";
import type { ParameterSpace } from "../models/parameter-space.ts";
import { rowMaker } from "../models/runner.ts";
import type { ParameterSet, Params } from "../models/types.ts";

export interface Sample extends ModelDimensions {
  readonly days: readonly ZeroCurve[];
}

export interface LocalOptimum extends OptimiserResult {
  /** Why the gate refuses it, or null. */
  readonly flaw: string | null;
}

const cached = lruCache<LikelihoodKernel>(24);

/** The outer product of the gradients is summed over about this many blocks of days. */
const BLOCKS = 200;
/** A chaotic filter turns a change of this size in the parameters into a visible one in the likelihood. */
const ROUNDING = 1e-11;
const VISIBLE = 1e-3;
const CHAOTIC = "the filter is chaotic: a slight change to its start or its parameters does not die out";

function seriesOf(rows: readonly Row[]): Series {
  const width = rows[0]!.values.length + rows[0]!.extra.length;
  const cells = new Float64Array(width * rows.length);
  const stretches: { -readonly [Key in keyof Stretch]: Stretch[Key] }[] = [];
  let at = 0;
  for (const [t, { values, seen, extra }] of rows.entries()) {
    for (const value of values) cells[at++] = value;
    for (const value of extra) cells[at++] = value;
    const last = stretches.at(-1);
    if (last?.seen.every((isSeen, i) => isSeen === seen[i])) last.to++;
    else stretches.push({ from: t, to: t + 1, seen });
  }
  return { days: rows.length, width, rows: cells, stretches };
}

/** What the model observes, from the first day that can start it. */
export function rowsOf(model: Model, sample: Sample): Row[] {
  if (model.rows) return model.rows(sample.days, sample);
  const rows = sample.days.map(rowMaker(model, sample.tenors, sample.regressors)).filter((row) => row !== undefined);
  return rows.slice(
    Math.max(
      0,
      rows.findIndex(({ seen }) => seen.includes(1)),
    ),
  );
}

export class Likelihood implements Objective {
  readonly model: Model;
  readonly sample: Sample;
  readonly space: ParameterSpace<unknown>;
  readonly rows: readonly Row[];
  readonly #series: Series;
  readonly #kernel: LikelihoodKernel;
  #point: readonly number[] = [];
  #value = Number.NaN;

  constructor(model: Model, sample: Sample) {
    this.model = model;
    this.sample = { ...sample, regressors: model.needsRegressors ? sample.regressors : 0 };
    const { tenors, regressors, noiseFloor } = this.sample;
    this.space = model.space(this.sample);
    this.rows = rowsOf(model, this.sample);
    this.#series = seriesOf(this.rows);
    const sizes = {
      parameters: this.space.coordinates.length,
      values: tenors.length,
      extra: this.rows[0]!.extra.length,
    };
    this.#kernel = cached(`${model.id} ${tenors} ${regressors} ${noiseFloor}`, () => {
      return new LikelihoodKernel(trace(sizes, (point) => model.recursion(this.space.decode(point), tenors)));
    });
  }

  parametersAt(point: readonly number[]): ParameterSet {
    return { model: this.model.id, tenors: this.sample.tenors, params: this.space.decode(point) as Params };
  }

  /** A start is moved `margin` off the bounds, where the gradient would hold it. */
  pointOf(params: unknown, margin = 0): number[] {
    return this.space.encode(params).map((x, i) => this.space.coordinates[i]!.unfold(x, margin));
  }

  value(point: readonly number[]): number {
    this.#point = point;
    const value = this.#kernel.evaluate(this.#series, point);
    this.#value = Number.isFinite(value) ? value : Number.NEGATIVE_INFINITY;
    return this.#value;
  }

  gradient(): Float64Array {
    return this.#kernel.gradient();
  }

  /** Each day's log-likelihood. */
  terms(point: readonly number[]): Float64Array {
    this.value(point);
    return this.#kernel.terms();
  }

  /** The outer product of the gradients of blocks of days, with the bend that each bound's fold adds. */
  curvature(): ReturnType<Objective["curvature"]> {
    const size = this.#point.length;
    const outer = Array.from({ length: size }, () => filled(size, 0));
    const before = new Float64Array(size);
    const block = new Float64Array(size);
    let blocks = 0;
    const gradient = this.#kernel.gradient({
      days: Math.ceil(this.#series.days / BLOCKS),
      show(soFar) {
        for (let i = 0; i < size; i++) block[i] = soFar[i]! - before[i]!;
        before.set(soFar);
        blocks++;
        for (let i = 0; i < size; i++) {
          const row = outer[i]!;
          for (let j = 0; j <= i; j++) row[j]! += block[i]! * block[j]!;
        }
      },
    });
    for (const [i, row] of outer.entries()) {
      for (let j = 0; j < i; j++) outer[j]![i] = row[j]!;
      const fold = Math.abs(gradient[i]!) / Math.max(1e-9, this.space.coordinates[i]!.clearance(this.#point[i]!));
      row[i] = row[i]! * (1 + (blocks < 2 * size ? 0.05 : 1e-6)) + fold + 0.5;
    }
    return { gradient, inverse: invertPositive(outer) };
  }

  /** Why these parameters must not go live, if they must not. */
  flawAt(point: readonly number[]): string | null {
    // Most climbs end where they last looked, which saves a pass.
    const value = point === this.#point ? this.#value : this.value(point);
    if (!Number.isFinite(value)) return "the likelihood is not finite";
    const growth = this.#kernel.errorGrowth();
    const nudged = this.value(point.map((x, i) => x * (1 + (i % 2 ? ROUNDING : -ROUNDING))));
    if (!(Math.abs(nudged - value) < VISIBLE && growth < 1)) return CHAOTIC;
    return this.model.fault?.(this.space.decode(point)) ?? null;
  }

  /** An ascent that ends in a flaw is done again, keeping to the points that have none. */
  climb(start: readonly number[], limits: Limits): LocalOptimum {
    const free = maximise(this, start, limits);
    const flaw = this.flawAt(free.point);
    if (flaw === null || this.flawAt(start) !== null) return { ...free, flaw };
    const guarded: Objective = {
      value: (point) => (this.flawAt(point) === null ? this.value(point) : Number.NEGATIVE_INFINITY),
      gradient: () => this.gradient(),
      curvature: () => this.curvature(),
    };
    return { ...maximise(guarded, start, { ...limits, steps: Math.min(limits.steps, 40) }), flaw: null };
  }
}

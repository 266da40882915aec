// The contract between a model and everything that fits, refits, checks or runs it.
// Only a model's own file knows the names of its parameters.

import type { Measurement, Recursion } from "../../math/autodiff/recursion.ts";
import type { Traced } from "../../math/autodiff/tree.ts";
import type { Random } from "../../math/random.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import type { ParameterSpace } from "./parameter-space.ts";
import type { TwoStepEstimate } from "./two-step-estimate.ts";
import type { CurveEstimate, Filter, ParameterSet, Params, PredictiveDistribution, Rows } from "./types.ts";

/** What a step says of its day: the filtered curve, and the decays that it predicts for the next. */
export type Report = CurveEstimate & { readonly nextDecays: readonly number[] };

export type CurveRecursion<State = unknown> = Recursion<State, Traced<Report>, Traced<PredictiveDistribution>>;

/** What the shape and the bounds of the parameters depend on. */
export interface ModelDimensions {
  readonly tenors: readonly Years[];
  readonly regressors: number;
  readonly periodsPerYear: number;
  /** In percent. */
  readonly noiseFloor: number;
}

/** What starting values are made from. */
export interface StartContext extends ModelDimensions {
  readonly days: readonly ZeroCurve[];
  /** A two-step fit with this many curvatures. In a random start, each call draws new decays and weights. */
  twoStep(curvatures: number): TwoStepEstimate;
  /** Null for the first start, which should be the most usual one. */
  readonly random: Random | null;
}

/** The tenors of the last fit, and those of the next. */
export interface TenorChange {
  readonly from: readonly Years[];
  readonly to: readonly Years[];
}

/** `P` is the shape of the parameters: nested arrays and objects of numbers, under any names. */
export interface Model<P = Params> {
  readonly id: string;
  /** The family, the summary and the source are what `tenorline models` shows. */
  readonly family: string;
  readonly summary: string;
  readonly source: string;

  // Filtering.

  /** Likelihoods of the two kinds cannot be compared. */
  readonly observes: "yields" | "returns";
  /** A day with fewer quotes only predicts. */
  readonly leastQuotes: number;
  /** Its curve rests on one day's quotes, so a day with fewer than `leastTenors` has none. */
  readonly fitsEachDayAlone?: boolean;
  /** Its curve passes through the quotes whatever its parameters, so a refit has no curve to check. */
  readonly servesTheQuotes?: boolean;
  /** Linear and Gaussian, so that forecasts have a closed form. */
  readonly linear?: boolean;
  /** Forecasts draw from its own past errors (a bootcast), unless a simulation is asked for. */
  readonly resamplesErrors?: boolean;
  readonly needsRegressors?: boolean;
  /**
   * One day's step. The likelihood, its gradient and the live filter are all compiled from it. It is a `CurveRecursion`
   * unless `open` reads its reports itself.
   */
  recursion(params: Traced<P>, tenors: readonly Years[]): Recursion;
  /** What the step reads beside the quotes. Default: the day's regressors. */
  extra?(day: ZeroCurve, tenors: readonly Years[]): readonly number[];
  /** For a step that observes something other than each day's rates. */
  measurements?(days: readonly ZeroCurve[], dimensions: ModelDimensions): Measurement[];
  /** For a live filter that is more than the recursion. */
  open?(parameters: ParameterSet): Filter;
  /** The recursion only approximates the live filter, for the search. A fit reports the filter's likelihood. */
  readonly isApproximation?: boolean;
  /**
   * The transition matrix, which makes the Rauch-Tung-Striebel smoother available. The recursion's state must then hold
   * the predicted `mean` and the lower triangle of its `covariance`.
   */
  readonly smootherTransition?: ((params: P) => Rows) | undefined;

  // Parameters.

  /** The shape of the parameters, and their bounds. */
  space(dimensions: ModelDimensions): ParameterSpace<P>;
  /** The parameters that a file may leave out. */
  readonly defaults?: Partial<P>;
  /** Parameters that suit any curve. With them, the model filters from a curve's first day, before any fit. */
  readonly unfitted?: ParameterSet;
  /** Why parameters of the right shape make no model, if they do not. */
  whyInvalid?(params: P): string | undefined;
  /** How many regressors these parameters are for. It is also asked before their shape is checked. Default: 0. */
  regressorCount?(params: Partial<P>): number;
  /** The last fit's parameters as a start for the next. A model needs this if it has a parameter for each tenor. */
  carryOver?(params: P, tenors: TenorChange): P;
  /** The parameter that lists each tenor's noise, if there is one. The search rearranges it to find other optima. */
  readonly noiseParameter?: keyof P & string;

  // Estimation.

  /** A fit needs this many. */
  readonly leastTenors: number;
  /** And this many days. Default: 20, or more for a model with many parameters. */
  readonly leastDays?: number;
  startParams(context: StartContext): P;
  /**
   * "none": `startParams` is the estimate. "local": one local search from there. "nested": start only from the nested
   * fit. Default: a full search.
   */
  readonly search?: "none" | "local" | "nested" | undefined;
  /** The share of the usual number of starts that this likelihood calls for. Default: 1. */
  readonly searchBreadth?: number;
  /** Models that are special or limiting cases of this one. */
  readonly nests?: readonly string[];
  /** Models that it does not nest, but whose best fits make good starts. */
  readonly startsFrom?: readonly string[];
  /** The parameters of a model in `nests` or `startsFrom` as this model's. `fresh` is a start to take the rest from. */
  fromNested?(nested: Partial<P>, fresh: P): P;
}

/** Checks a model against its own parameter type, which the rest of the program does not need to know. */
export const defineModel = <P>(model: Model<P>): Model => model as unknown as Model;

/** A model's own view of parameters that have passed `checkParameters`. */
export const paramsOf = <P>({ params }: ParameterSet): P => params as P;

export const PAPERS = {
  kawakatsu: "Kawakatsu (2020)",
  koopman: "Koopman, Lucas and Zamojski (2017)",
  lips: "Lips (2012)",
  quaedvlieg: "Quaedvlieg and Schotman (2016)",
  rostirolla: "Rostirolla and Portugal (2024)",
} as const;

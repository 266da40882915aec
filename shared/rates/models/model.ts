// What a family's file defines for each of its models.

import type { Measurement, Recursion } from "../../math/autodiff/recursion.ts";
import type { Traced } from "../../math/autodiff/tree.ts";
import type { Random } from "../../math/random.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import type { ParameterSpace } from "./parameter-space.ts";
import type { TwoStepEstimate } from "./two-step-estimate.ts";
import type { CurveEstimate, Filter, ParameterSet, PredictiveDistribution } from "./types.ts";

export type Report = CurveEstimate & { readonly nextDecays: readonly number[] };
export type CurveRecursion<State = unknown> = Recursion<State, Traced<Report>, Traced<PredictiveDistribution>>;
export type Row = Measurement<readonly number[]>;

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
  /** A weighted two-step fit with this many curvatures. */
  sketch(curvatures: number): TwoStepEstimate;
  /** Null for the first start, which should be the most usual one. */
  readonly random: Random | null;
}

export type Family =
  | "Kalman"
  | "Moving decay"
  | "GARCH"
  | "Score-driven"
  | "Stochastic volatility"
  | "Returns"
  | "Kalman with a score step"
  | "Benchmarks";

export interface Model<P = unknown> {
  readonly id: string;
  readonly family: Family;
  readonly summary: string;
  readonly source: string;
  /** Likelihoods of the two kinds cannot be compared. */
  readonly observes: "yields" | "returns";
  /** A day with fewer quotes only predicts. */
  readonly leastQuotes: number;
  /** A fit needs this many. */
  readonly leastTenors: number;
  /** Linear and Gaussian, so that forecasts have a closed form. */
  readonly linear?: boolean;
  readonly needsRegressors?: boolean;
  /** The parameters that a file may leave out. */
  readonly defaults?: Partial<P>;

  /** One day's step. The likelihood, its gradient and the live filter are all compiled from it. */
  recursion(params: Traced<P>, tenors: readonly Years[]): CurveRecursion;
  /** What the step reads beside the quotes. Default: the day's regressors. */
  extra?(day: ZeroCurve, tenors: readonly Years[]): readonly number[];
  /** Where the step observes something other than each day's rates. */
  rows?(days: readonly ZeroCurve[], setting: ModelDimensions): Row[];
  /** Where the live filter is more than the recursion. */
  open?(parameters: ParameterSet): Filter;
  /** Why these parameters make no model, if they do not. */
  fault?(params: P): string | undefined;

  space(setting: ModelDimensions): ParameterSpace<P>;
  start(clues: StartContext): P;
  /** `start` is the estimate itself, or the search runs on the first nested model. Default: a search of its own. */
  readonly search?: "none" | "nested" | undefined;
  /** The share of the usual number of starts that its optima call for. Default: 1. */
  readonly breadth?: number;
  /** Models that are special or limiting cases of this one. */
  readonly nests?: readonly string[];
  /** Models that it does not nest, but whose best fits make good starts. */
  readonly borrows?: readonly string[];
  /** A nested model's parameters as this model's. `fresh` is a start to take the rest from. */
  widen?(nested: Partial<P>, fresh: P): P;
}

export const defineModel = <P>(model: Model<P>): Model => model as Model;

export const PAPERS = {
  kawakatsu: "Kawakatsu (2020)",
  koopman: "Koopman, Lucas and Zamojski (2017)",
  lips: "Lips (2012)",
  quaedvlieg: "Quaedvlieg and Schotman (2016)",
  rostirolla: "Rostirolla and Portugal (2024)",
} as const;

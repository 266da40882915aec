import type { ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";

/** Natural parameters as plain JSON, under the names that the model's equations use. */
export type Params = Readonly<Record<string, unknown>>;

/** All that a filter needs to run: the content of a `--params` file. */
export interface ParameterSet {
  /** One of `MODEL_IDS`. */
  readonly model: string;
  /** In years, ascending. The filter reads the quotes at these tenors only, but `gas-curve` reads them all. */
  readonly tenors: readonly Years[];
  /** docs/equations.md names each model's. A list by tenor follows `tenors`. */
  readonly params: Params;
}

/**
 * What a filter carries from day to day. It holds finite numbers only, so it survives JSON bit for bit. Its layout is
 * the model's own, and it is valid only with the parameters that made it.
 */
export type FilterState = readonly number[];

/** A matrix, as a list of rows. */
export type Rows = readonly (readonly number[])[];

/** A Nelson-Siegel or Svensson curve with its uncertainty, which can be read at any tenor. */
export interface CurveEstimate {
  /** Level, slope, curvature and, for Svensson, the second curvature. */
  readonly factors: readonly Percent[];
  /** λ per year: one, or two for Svensson. */
  readonly decays: readonly number[];
  /** Of the factors, followed by the log decays where the model moves them. */
  readonly covariance: Rows;
}

/**
 * One day's filtered curve, which rests on that day and earlier ones. The arrays by tenor follow `tenors`. Read it
 * with `curveAt`: a day of `gas-curve` is its `fitted` rates, and its factors only describe them.
 */
export interface FilteredDay extends CurveEstimate {
  readonly date: IsoDate;
  /** The log density of the day's observation, given the days before. 0 on a day that only predicts. */
  readonly logLikelihood: number;
  /** The model's λ for tomorrow, which a hedge fixed at today's close uses. */
  readonly nextDecays: readonly number[];
  /** Root mean square, over the tenors, of the standard deviation of tomorrow's prediction error, if known. */
  readonly volatility: Percent | null;
  /** The same for tomorrow's measurement error alone, where the model has one. */
  readonly noise?: Percent | undefined;
  readonly tenors: readonly Years[];
  /** Filtered zero rates. */
  readonly fitted: readonly Percent[];
  /** Their standard deviations about the market's rates, which include what the model's shape misses. */
  readonly uncertainty: readonly Percent[];
  /** Observed less fitted; null where the tenor was not quoted. */
  readonly residuals: readonly (Percent | null)[];
  /** Of a day that passes through its quotes. Absent where its forwards are flat between them. */
  readonly interpolation?: "monotone-convex" | undefined;
}

/** The next observation is mean + t·(common·z + s·noise∘ε), with z and ε standard normal. */
export interface PredictiveDistribution {
  readonly mean: readonly number[];
  /** A row for each tenor. */
  readonly common: Rows;
  readonly noise: readonly number[];
  /** The standard deviation of log s². */
  readonly noiseSpread: number;
  /** 1/ν, where ν/t² is χ² with ν degrees of freedom; 0 makes t = 1. */
  readonly tailWeight: number;
}

/** A model with its parameters. It holds no state: `null` is the state before the first day. */
export interface Filter {
  readonly parameters: ParameterSet;
  /**
   * Takes in one day. Give the days in order, each with the state that the last step returned.
   * Parameters that do not suit the curve can make the results overflow; nothing is thrown.
   *
   * @returns The day's filtered curve, and the next state. That stays null until a day has enough quotes to start from.
   */
  step(state: FilterState | null, day: ZeroCurve): { state: FilterState | null; day: FilteredDay };
  /** The state that stepping through `days` would reach, bit for bit, without the daily results. */
  advance(state: FilterState | null, days: readonly ZeroCurve[]): FilterState | null;
  /** Looks ahead from a state without changing it. Absent for the models of returns, and for `gas-curve`. */
  predictor?(state: FilterState): Predictor;
}

/** Looks ahead from one state. Rates follow the model's tenors. */
export interface Predictor {
  /** The distribution of the next day's rates. */
  readonly outlook: PredictiveDistribution;
  /** After one more day with these rates, or with none. */
  after(rates: readonly Percent[] | null): Predictor;
}

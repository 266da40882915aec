import type { Percent, Years } from "../curves/units.ts";

/** The probability within a band, unless another is asked for. */
export const DEFAULT_LEVEL = 0.8;

/** One horizon's forecast of the zero rates. The arrays follow the forecast's tenors. */
export interface ForecastStep {
  /** In observations. */
  readonly horizon: number;
  /** The point forecast. A bootcast gives its median here. */
  readonly mean: readonly Percent[];
  /** The lower edge of the band. */
  readonly lower: readonly Percent[];
  /** The upper edge of the band. */
  readonly upper: readonly Percent[];
  /** The standard deviation. */
  readonly deviation: readonly Percent[];
}

export interface ForecastRequest {
  /** Ascending. */
  readonly horizons: readonly number[];
  readonly tenors: readonly Years[];
  /** The probability within the band. */
  readonly level: number;
  /** How many paths to draw, where any are drawn. */
  readonly paths: number;
  readonly seed: number;
}

/** A row of rates for each step ahead. */
export type Path = number[][];

export interface Forecaster {
  readonly method: "closed form" | "simulation" | "bootcast" | "random walk with filtered volatility";
  steps(request: ForecastRequest): ForecastStep[];
  /** Up to the last horizon. */
  paths(request: ForecastRequest): Iterable<Path>;
}

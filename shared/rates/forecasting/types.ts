import type { Percent, Years } from "../curves/units.ts";

/** One horizon's forecast of the zero rates, by tenor. */
export interface Step {
  /** In observations. */
  readonly horizon: number;
  readonly mean: readonly Percent[];
  readonly lower: readonly Percent[];
  readonly upper: readonly Percent[];
  readonly deviation: readonly Percent[];
}

export interface Asked {
  /** Ascending. */
  readonly horizons: readonly number[];
  readonly tenors: readonly Years[];
  /** The probability within the band. */
  readonly level: number;
  readonly paths: number;
  readonly seed: number;
}

/** A row of rates for each step ahead. */
export type Path = number[][];

export interface Forecaster {
  readonly method: "closed form" | "simulation" | "bootcast" | "random walk with filtered volatility";
  steps(asked: Asked): Step[];
  /** Up to the last horizon. */
  paths(asked: Asked): Iterable<Path>;
}

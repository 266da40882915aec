// How hard a search tries: in a fit, by its effort, and in the refits of a rolling window.

import type { OptimiserLimits } from "../../math/bfgs.ts";

export interface Budget {
  /** Fresh starts, for a model whose `searchBreadth` is 1. */
  readonly starts: number;
  /** After those, this many rounds, each of this many perturbations of the best optima. */
  readonly rounds: number;
  readonly perturbations: number;
  /** Whether nested models are fitted first, to start from their optima. */
  readonly fitNestedFirst: boolean;
  /** The iterations of each stage of successive halving. */
  readonly stageIterations: readonly number[];
  /** After each stage, a search whose log-likelihood is further than this below the best known is given up. */
  readonly pruneMargins?: readonly number[];
  /** For refining the best optima. */
  readonly finalLimits: OptimiserLimits;
}

export const EFFORTS = {
  quick: {
    starts: 8,
    rounds: 0,
    perturbations: 0,
    fitNestedFirst: false,
    stageIterations: [15, 40],
    finalLimits: { iterations: 200, tolerance: 1e-3 },
  },
  normal: {
    starts: 40,
    rounds: 2,
    perturbations: 16,
    fitNestedFirst: true,
    stageIterations: [25, 60],
    finalLimits: { iterations: 500, tolerance: 1e-4 },
  },
  wide: {
    starts: 200,
    rounds: 4,
    perturbations: 60,
    fitNestedFirst: true,
    stageIterations: [30, 55, 150],
    finalLimits: { iterations: 1500, tolerance: 1e-5 },
  },
} as const satisfies Record<string, Budget>;

export type Effort = keyof typeof EFFORTS;

/**
 * For a refit from the last parameters. A gain of 0.05 in log-likelihood is a step of a third of a standard error, in
 * one direction of twenty or more.
 */
export const WARM_START_LIMITS: OptimiserLimits = { iterations: 60, tolerance: 0.05 };

/** For the refits that look for a better optimum than the warm start's. */
export const PERIODIC_SEARCH: Budget = {
  starts: 3,
  rounds: 1,
  perturbations: 2,
  fitNestedFirst: false,
  stageIterations: [12, 20],
  pruneMargins: [300, 20],
  finalLimits: WARM_START_LIMITS,
};

/** For a refit that has no usable warm start. */
export const COLD_SEARCH: Budget = {
  starts: 12,
  rounds: 1,
  perturbations: 6,
  fitNestedFirst: false,
  stageIterations: [15, 40],
  finalLimits: { iterations: 150, tolerance: 0.01 },
};

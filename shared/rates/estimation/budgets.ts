// How hard a search tries: in a fit, by its effort, and in the refits of a rolling window.

import type { OptimiserLimits } from "../../math/bfgs.ts";

export interface NeighbourBudget {
  /** In each round. */
  readonly starts: number;
  /** The search ends after so many rounds in a row without a gain. */
  readonly patience: number;
  readonly mostRounds: number;
  readonly stageIterations: readonly number[];
}

/** Its counts of starts are for a model whose `searchBreadth` is 1. */
export interface Budget {
  /** No model gets a smaller share of them. */
  readonly leastBreadth: number;
  /** Whether nested models are fitted first, to start from their optima. */
  readonly fitNestedFirst: boolean;
  /** Random starts from each nested model's optimum, beside the plain one. */
  readonly nestedStarts: number;
  /** Fresh starts. */
  readonly starts: number;
  /** After those, starts close to the best optima. */
  readonly perturbations: number;
  /** After those, rounds of starts in the neighbouring basins. */
  readonly neighbours?: NeighbourBudget;
  /** The iterations of each stage of successive halving. */
  readonly stageIterations: readonly number[];
  /** After each stage, a search whose log-likelihood is further than this below the best known is given up. */
  readonly pruneMargins?: readonly number[];
  /** For refining the best optima. */
  readonly finalLimits: OptimiserLimits;
}

/** A search that fits no other model. */
const ALONE = { leastBreadth: 0.25, fitNestedFirst: false, nestedStarts: 0 };

export const EFFORTS = {
  quick: {
    ...ALONE,
    starts: 8,
    perturbations: 0,
    stageIterations: [15, 40],
    finalLimits: { iterations: 200, tolerance: 1e-3 },
  },
  normal: {
    leastBreadth: 0.4,
    fitNestedFirst: true,
    nestedStarts: 1,
    starts: 35,
    perturbations: 0,
    neighbours: { starts: 24, patience: 2, mostRounds: 6, stageIterations: [25, 40] },
    stageIterations: [25, 60],
    finalLimits: { iterations: 500, tolerance: 1e-4 },
  },
  wide: {
    leastBreadth: 1,
    fitNestedFirst: true,
    nestedStarts: 4,
    starts: 160,
    perturbations: 30,
    neighbours: { starts: 64, patience: 4, mostRounds: 12, stageIterations: [30, 55, 100] },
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
  ...ALONE,
  starts: 3,
  perturbations: 2,
  stageIterations: [12, 20],
  pruneMargins: [300, 20],
  finalLimits: WARM_START_LIMITS,
};

/** For a refit that has no usable warm start. */
export const COLD_SEARCH: Budget = {
  ...ALONE,
  starts: 12,
  perturbations: 6,
  stageIterations: [15, 40],
  finalLimits: { iterations: 150, tolerance: 0.01 },
};

// The models' equations with whole matrices and inverses: slow, obvious, and sharing no code with the kernel.
// The symbols are those of docs/equations.md.
import { denseKalman } from "./kalman.ts";
import { denseKalmanScore } from "./kalman-score.ts";
import { denseReturns } from "./returns.ts";
import { denseScoreDriven } from "./score-driven.ts";

type DenseFilter = (parameters: any, days: any[]) => Iterable<{ logLikelihood: number; factors?: number[] }>;

/** By the start of a model's id. */
export const DENSE: Record<string, DenseFilter> = {
  kf: denseKalman,
  ekf: denseKalman,
  ukf: denseKalman,
  gas: denseScoreDriven,
  kgas: denseKalmanScore,
  ret: denseReturns,
};

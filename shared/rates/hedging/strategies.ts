// The strategies by name. docs/hedging.md gives their equations and their record.
import { durationMatched, factorNeutral, longest, unhedged } from "./strategies/duration-matching.ts";
import { efficient } from "./strategies/efficient.ts";
import { keyRate } from "./strategies/key-rate.ts";
import { adaptive, minVariance } from "./strategies/min-variance.ts";
import { mseModel } from "./strategies/mse-model.ts";
import { mseOptimal } from "./strategies/mse-optimal.ts";
import type { Strategy } from "./strategies/strategy.ts";

export const STRATEGY_NAMES = [
  "unhedged",
  "longest",
  "duration",
  "factor-neutral",
  "mse-optimal",
  "min-variance",
  "adaptive",
  "efficient",
  "key-rate",
  "mse-model",
] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

export const STRATEGIES: Readonly<Record<StrategyName, Strategy>> = {
  unhedged,
  longest,
  duration: durationMatched,
  "factor-neutral": factorNeutral,
  "mse-optimal": mseOptimal,
  "min-variance": minVariance,
  adaptive,
  efficient,
  "key-rate": keyRate,
  "mse-model": mseModel,
};

/** The simple strategies that every other is shown beside. The hedger stores their positions in this order. */
export const BASELINES: readonly StrategyName[] = ["unhedged", "duration", "longest"];

// How good some forecasts were, alone and against the random walk.

import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { groupBy } from "../../util/collections.ts";
import { type Percent, toBasisPoints, type Years } from "../curves/units.ts";

/** A forecast of one tenor from one origin, beside what came. Errors are the actual rate less the forecast. */
export interface Outcome {
  /** The index of the day that it was made on. */
  readonly origin: number;
  readonly tenor: Years;
  readonly actual: Percent;
  readonly error: Percent;
  readonly randomWalkError: Percent;
  /** Whether the actual rate lay within the band. */
  readonly isCovered: boolean;
  /** The log density of the error, under a normal distribution with the forecast's standard deviation. */
  readonly logScore: number;
}

type ErrorField = "error" | "randomWalkError";

/** A percentage error means nothing at a rate nearer to zero than this. */
const LEAST_RATE: Percent = 0.05;

/** `overlap` is how many later origins' forecasts share days with one origin's. */
export function scoreOutcomes(outcomes: readonly Outcome[], overlap: number) {
  const own = errorSizes(outcomes, "error");
  const randomWalk = errorSizes(outcomes, "randomWalkError");
  const byOrigin = [...groupBy(outcomes, ({ origin }) => origin).values()];
  const losses = (field: ErrorField) => byOrigin.map((group) => rootMeanSquare(errorsOf(group, field)) ** 2);
  return {
    forecasts: outcomes.length,
    ...own,
    rmseRatio: own.rmse / randomWalk.rmse,
    maeRatio: own.mae / randomWalk.mae,
    mapeRatio: own.mape / randomWalk.mape,
    againstRandomWalk: dieboldMariano(losses("error"), losses("randomWalkError"), overlap),
    coverage: mean(outcomes.map(({ isCovered }) => Number(isCovered))),
    logScore: mean(outcomes.map(({ logScore }) => logScore)),
  };
}

const errorsOf = (outcomes: readonly Outcome[], field: ErrorField): Percent[] =>
  outcomes.map((outcome) => outcome[field]);

/** RMSE and MAE are in bp, and MAPE is in percent of the actual rate. */
function errorSizes(outcomes: readonly Outcome[], field: ErrorField) {
  const errors = errorsOf(outcomes, field);
  const relativeErrors = outcomes
    .filter(({ actual }) => Math.abs(actual) >= LEAST_RATE)
    .map((outcome) => Math.abs(outcome[field] / outcome.actual));
  return {
    rmse: toBasisPoints(rootMeanSquare(errors)),
    mae: toBasisPoints(mean(errors.map(Math.abs))),
    mape: 100 * mean(relativeErrors),
  };
}

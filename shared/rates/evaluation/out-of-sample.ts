// Forecasts from past origins, scored against what came and against the random walk.

import { groupBy, lastOf, zip } from "../../util/collections.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import { forecasterFrom, HISTORY_DAYS } from "../forecasting/default-forecast.ts";
import { type ModelForecastOptions, modelForecaster } from "../forecasting/model-forecast.ts";
import type { Forecaster, ForecastStep } from "../forecasting/types.ts";
import { GasCurveFilter } from "../models/families/gas-curve/filter.ts";
import { UNFITTED_GAS_CURVE } from "../models/families/gas-curve/model.ts";
import type { QuoteOutlook } from "../models/families/gas-curve/zero-rates.ts";
import type { Stepped } from "../models/live-step.ts";
import { LOG_2PI } from "../models/state-space/gaussian.ts";
import { type Outcome, scoreOutcomes } from "./forecast-scores.ts";

export interface OutOfSampleDesign extends ModelForecastOptions {
  readonly zeros: readonly ZeroCurve[];
  /** The index of the first origin. */
  readonly first: number;
  /** Ascending. */
  readonly horizons: readonly number[];
  readonly tenors: readonly Years[];
  readonly level: number;
  /** Origins are evenly spread, and at most this many. */
  readonly origins: number;
}

const PATHS = 200;

/** The scores by horizon. `steppedDays` has a model's filter after each day; without it, the default forecast is scored. */
export function outOfSample(design: OutOfSampleDesign, steppedDays?: Iterable<Stepped>) {
  const { zeros, first, horizons } = design;
  const stride = Math.ceil((zeros.length - first) / design.origins);
  const modelDays = steppedDays?.[Symbol.iterator]();
  // gas-curve is filtered once for all origins. Each is given only the outlooks up to its own day.
  const outlooks = steppedDays ? [] : new GasCurveFilter(UNFITTED_GAS_CURVE).outlooks(zeros);
  const results = horizons.map((horizon) => ({ horizon, outcomes: [] as Outcome[] }));

  for (const origin of zeros.keys()) {
    // The model steps through every day, whether or not it is an origin.
    const modelDay: Stepped | undefined = modelDays?.next().value;
    const isOrigin = origin >= first && (origin - first) % stride === 0;
    const reachable = results.filter(({ horizon }) => origin + horizon < zeros.length);
    const outlook = modelDay && gasCurveOutlook(modelDay);
    if (outlook) outlooks.push(outlook);
    if (!isOrigin || reachable.length === 0) continue;

    const recent = <Item>(items: readonly Item[]) => items.slice(Math.max(0, origin + 1 - HISTORY_DAYS), origin + 1);
    const history = recent(zeros);
    const isModelForecast = modelDay && !outlook;
    const forecaster = isModelForecast
      ? forecasterAt(history, modelDay, design)
      : forecasterFrom(recent(outlooks), history);
    if (!forecaster) continue;

    const tenors = design.tenors.filter((tenor) => lastOf(history).tenors.includes(tenor));
    const steps = forecaster.steps({
      horizons: reachable.map(({ horizon }) => horizon),
      tenors,
      level: design.level,
      paths: PATHS,
      seed: origin,
    });
    for (const [{ outcomes }, step] of zip(reachable, steps)) outcomes.push(...outcomesOf(step, tenors, zeros, origin));
  }

  return results.map(({ horizon, outcomes }) => scoreHorizon(horizon, outcomes, stride));
}

function gasCurveOutlook({ filter, state }: Stepped): QuoteOutlook | undefined {
  return filter instanceof GasCurveFilter && state ? filter.outlook(state) : undefined;
}

/** Null on a day when the model has no state, as before its first fit. */
function forecasterAt(
  history: readonly ZeroCurve[],
  modelDay: Stepped,
  options: ModelForecastOptions,
): Forecaster | null {
  const { filter, state, day } = modelDay;
  return filter && state ? modelForecaster({ filter, state, today: day, history }, options) : null;
}

/** At those of the step's tenors that are quoted on the day it looks ahead to. */
function outcomesOf(
  step: ForecastStep,
  tenors: readonly Years[],
  zeros: readonly ZeroCurve[],
  origin: number,
): Outcome[] {
  return tenors.flatMap((tenor, i) => {
    const atOrigin = rateAt(zeros[origin]!, tenor);
    const actual = rateAt(zeros[origin + step.horizon]!, tenor);
    if (atOrigin === null || actual === null) return [];

    const error = actual - step.mean[i]!;
    const deviation = step.deviation[i]!;
    return {
      origin,
      tenor,
      actual,
      error,
      randomWalkError: actual - atOrigin,
      isCovered: actual >= step.lower[i]! && actual <= step.upper[i]!,
      logScore: -0.5 * (LOG_2PI + (error / deviation) ** 2) - Math.log(deviation),
    };
  });
}

function scoreHorizon(horizon: number, outcomes: readonly Outcome[], stride: number) {
  const overlap = Math.ceil(horizon / stride) - 1;
  const byTenor = [...groupBy(outcomes, ({ tenor }) => tenor)].sort(([a], [b]) => a - b);
  return {
    horizon,
    ...scoreOutcomes(outcomes, overlap),
    byTenor: byTenor.map(([tenor, group]) => ({ tenor, ...scoreOutcomes(group, overlap) })),
  };
}

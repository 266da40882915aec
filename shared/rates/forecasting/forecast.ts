// The entry to forecasting: checks the options, and chooses between a model's forecast and the default.

import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { LONGEST_TENOR } from "../curves/check.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { filledDays } from "../estimation/served-days.ts";
import { GasCurveFilter } from "../models/families/gas-curve/filter.ts";
import { GAS_CURVE_ID } from "../models/families/gas-curve/id.ts";
import { isFiniteStep, lastFilteredDay, openFilter } from "../models/filter.ts";
import type { ParameterSet } from "../models/types.ts";
import { defaultForecaster } from "./default-forecast.ts";
import { type ModelForecastOptions, modelForecaster } from "./model-forecast.ts";
import { FURTHEST_MOVE } from "./simulation.ts";
import { DEFAULT_LEVEL, type Forecaster, type ForecastRequest, type ForecastStep, type Path } from "./types.ts";

const LONGEST_HORIZON = 5000;
const DEFAULT_PATHS = 1000;
const MOST_DRAWS = 2e8;
/** A band this wide shows that paths are being held at their bound. */
const NEAR_BOUND: Percent = 0.8 * FURTHEST_MOVE;

/** What to forecast, and with which model. Only `horizon` is needed. */
export interface ForecastOptions extends ModelForecastOptions {
  /** How many observations to look ahead, from 1 to 5000. */
  readonly horizon: number;
  /** A model of yields, as `fit` returns it. Without it: `gas-curve` on its default parameters. */
  readonly parameters?: ParameterSet | undefined;
  /** In years, from 0 to 200. Default: the model's, or the last day's. */
  readonly tenors?: readonly Years[] | undefined;
  /** The probability within the bands. Default: 0.8. */
  readonly level?: number | undefined;
  /** How many paths to draw, for a model that has no closed form. Default: 1000. */
  readonly paths?: number | undefined;
  /** The same seed gives the same paths. Default: 1. */
  readonly seed?: number | undefined;
}

/** Continuously compounded zero rates in percent, with bands, for each step up to the horizon. */
export interface Forecast {
  /** The day that it starts from. */
  readonly date: IsoDate;
  /** The model's id, or `default`. */
  readonly model: string;
  /** How the bands were found. */
  readonly method: Forecaster["method"];
  /** The probability within the bands. */
  readonly level: number;
  /** In years. Each step's arrays follow them. */
  readonly tenors: readonly Years[];
  /** The tenors outside the last day's quoted and filled ones. */
  readonly extrapolated: readonly Years[];
  /** One observation ahead, then two, and so on. */
  readonly steps: readonly ForecastStep[];
  /** Warnings, as sentences. */
  readonly notes: readonly string[];
}

/**
 * From the last of these days on. `served` is that day's curve as a pipeline has stored it, which may rest on earlier
 * days than these. Throws an InputError if an option is out of range, or the days cannot carry it.
 */
export function forecast(days: readonly ZeroCurve[], options: ForecastOptions, served?: ZeroCurve): Forecast {
  const today = startingCurve(days, options, served);
  const request = checkedRequest(today, options);
  const forecaster = forecasterOf(days, today, options);
  const steps = forecaster.steps(request);
  return {
    date: today.date,
    model: options.parameters?.model ?? "default",
    method: forecaster.method,
    level: request.level,
    tenors: request.tenors,
    extrapolated: outsideQuotes(request.tenors, today.tenors),
    steps,
    notes: options.parameters ? explosionNotes(steps) : [],
  };
}

/** Seeded paths of the same forecast. */
export function scenarios(days: readonly ZeroCurve[], options: ForecastOptions, served?: ZeroCurve): Iterable<Path> {
  const today = startingCurve(days, options, served);
  return forecasterOf(days, today, options).paths(checkedRequest(today, options));
}

/** The last day, with gas-curve's estimates of its missing quotes unless another model is named. */
function startingCurve(days: readonly ZeroCurve[], { parameters }: ForecastOptions, served?: ZeroCurve): ZeroCurve {
  if (days.length === 0) throw new InputError("A forecast needs some days to start from.");
  if (served) return served;
  const last = days.length - 1;
  const isGasCurve = parameters?.model === GAS_CURVE_ID;
  if (parameters && !isGasCurve) return lastOf(days);
  const day = parameters ? lastFilteredDay(parameters, days) : filledDays(days, last).get(last);
  return day ? { ...lastOf(days), tenors: day.tenors, rates: day.fitted } : lastOf(days);
}

function checkedRequest(today: ZeroCurve, options: ForecastOptions): ForecastRequest {
  const defaultTenors = options.parameters?.tenors ?? today.tenors;
  const { horizon, tenors = defaultTenors, level = DEFAULT_LEVEL, paths = DEFAULT_PATHS, seed = 1 } = options;

  if (!(Number.isInteger(horizon) && horizon >= 1 && horizon <= LONGEST_HORIZON)) {
    throw new InputError(`The horizon is a whole number of observations, from 1 to ${LONGEST_HORIZON}.`);
  }
  if (!(level > 0 && level < 1)) throw new InputError("The level is a probability between 0 and 1, such as 0.8.");
  if (!tenors.every((tenor) => tenor >= 0 && tenor <= LONGEST_TENOR)) {
    throw new InputError(`Tenors are years, from 0 to ${LONGEST_TENOR}.`);
  }
  if (!(paths >= 2) || paths * horizon * tenors.length > MOST_DRAWS) {
    throw new InputError(`Paths × horizon × tenors must not pass ${MOST_DRAWS}, with 2 paths or more.`);
  }
  const horizons = Array.from({ length: horizon }, (_, k) => k + 1);
  return { horizons, tenors, level, paths, seed };
}

function forecasterOf(days: readonly ZeroCurve[], today: ZeroCurve, options: ForecastOptions): Forecaster {
  const { parameters } = options;
  if (!parameters) return defaultForecaster(days, today);

  const filter = openFilter(parameters);
  if (filter instanceof GasCurveFilter) return defaultForecaster(days, today, filter.parameters);
  const stateBefore = filter.advance(null, days.slice(0, -1));
  const stepped = filter.step(stateBefore, lastOf(days));
  if (!stepped.state || !isFiniteStep(stepped)) {
    throw new InputError(`${parameters.model} has no usable state on ${stepped.day.date}. Fit it to this curve.`);
  }
  return modelForecaster({ filter, state: stepped.state, today: stepped.day, history: days }, options);
}

function outsideQuotes(tenors: readonly Years[], quoted: readonly Years[]): Years[] {
  if (quoted.length === 0) return [];
  return tenors.filter((tenor) => tenor < firstOf(quoted) || tenor > lastOf(quoted));
}

function explosionNotes(steps: readonly ForecastStep[]): string[] {
  const { lower, upper } = lastOf(steps);
  const isNearBound = firstOf(steps).mean.some(
    (start, i) => Math.max(upper[i]! - start, start - lower[i]!) > NEAR_BOUND,
  );
  if (!isNearBound) return [];
  return [
    `The fitted dynamics explode at this horizon, and paths are held within ${FURTHEST_MOVE} points. Use a shorter horizon.`,
  ];
}

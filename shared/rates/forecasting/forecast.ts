import { times } from "../../math/autodiff/matrix.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { isFiniteStep, openFilter } from "../models/filter.ts";
import type { ParameterSet } from "../models/types.ts";
import { defaultForecaster } from "./default-forecast.ts";
import { FURTHEST_MOVE, type Manner, modelForecaster } from "./model-forecast.ts";
import type { Asked, Forecaster, Step } from "./types.ts";

export const LONGEST_HORIZON = 5000;
const LONGEST_TENOR: Years = 200;
const MOST_DRAWS = 2e8;

export interface ForecastOptions extends Manner {
  /** In observations. */
  readonly horizon: number;
  /** Without them: today's quotes, with bands from filtered volatility. */
  readonly parameters?: ParameterSet | undefined;
  /** Default: the model's, or the last day's. */
  readonly tenors?: readonly Years[] | undefined;
  /** The probability within the bands. Default: 0.8. */
  readonly level?: number | undefined;
  readonly paths?: number | undefined;
  readonly seed?: number | undefined;
}

export interface Forecast {
  readonly date: IsoDate;
  readonly model: string;
  readonly method: Forecaster["method"];
  readonly level: number;
  readonly tenors: readonly Years[];
  /** The tenors outside the last day's quotes. */
  readonly extrapolated: readonly Years[];
  readonly steps: readonly Step[];
  readonly notes: readonly string[];
}

function forecasterOf(days: readonly ZeroCurve[], { parameters, ...manner }: ForecastOptions): Forecaster {
  if (!parameters) return defaultForecaster(days);
  const filter = openFilter(parameters);
  const stepped = filter.step(filter.advance(null, days.slice(0, -1)), days.at(-1)!);
  if (!stepped.state || !isFiniteStep(stepped)) {
    throw new InputError(`${parameters.model} has no usable state on ${stepped.day.date}. Fit it to this curve.`);
  }
  return modelForecaster({ filter, state: stepped.state, today: stepped.day, history: days }, manner);
}

function askedOf(days: readonly ZeroCurve[], options: ForecastOptions): Asked {
  if (days.length === 0) throw new InputError("A forecast needs some days to start from.");
  const {
    horizon,
    tenors = options.parameters?.tenors ?? days.at(-1)!.tenors,
    level = 0.8,
    paths = 1000,
    seed = 1,
  } = options;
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
  return { horizons: times(horizon, (k) => k + 1), tenors, level, paths, seed };
}

/** Zero rates from the last of these days on. */
export function forecast(days: readonly ZeroCurve[], options: ForecastOptions): Forecast {
  const asked = askedOf(days, options);
  const forecaster = forecasterOf(days, options);
  const today = days.at(-1)!;
  const { tenors, level } = asked;
  const steps = forecaster.steps(asked);
  const { lower, upper } = steps.at(-1)!;
  const isAtBound =
    options.parameters &&
    steps[0]!.mean.some((rate, i) => Math.max(upper[i]! - rate, rate - lower[i]!) > 0.8 * FURTHEST_MOVE);
  return {
    date: today.date,
    model: options.parameters?.model ?? "default",
    method: forecaster.method,
    level,
    tenors,
    extrapolated: tenors.filter((tenor) => tenor < today.tenors[0]! || tenor > today.tenors.at(-1)!),
    steps,
    notes: isAtBound
      ? [
          `The fitted dynamics explode at this horizon, and paths are held within ${FURTHEST_MOVE} points. Use a shorter horizon.`,
        ]
      : [],
  };
}

/** Seeded paths of the same forecast. */
export function scenarios(days: readonly ZeroCurve[], options: ForecastOptions) {
  const asked = askedOf(days, options);
  return forecasterOf(days, options).paths(asked);
}

import * as z from "zod";
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { EFFORTS, type Effort } from "../rates/estimation/budgets.ts";
import { type Fit, type FitOptions, fit as fitDays } from "../rates/estimation/fit.ts";
import { type Forecast, type ForecastOptions, forecast as forecastFrom } from "../rates/forecasting/forecast.ts";
import { openFilter as openUnchecked } from "../rates/models/filter.ts";
import { modelNamed } from "../rates/models/registry.ts";
import type { Filter, FilterState, ParameterSet } from "../rates/models/types.ts";
import { InputError } from "../util/errors.ts";
import { checkedDay, checkedDays } from "./checked-days.ts";
import { parsedOptions } from "./options.ts";

const fitOptionsSchema = z.object({
  effort: z.enum(Object.keys(EFFORTS) as Effort[]).optional(),
  noiseFloor: z.number().nonnegative().optional(),
  mostTenors: z.union([z.number().min(1), z.literal(Number.POSITIVE_INFINITY)]).optional(),
});

/**
 * Estimates a model by maximum likelihood. It needs no starting values and runs on the calling thread. The search is
 * seeded and bounded by iterations, so the same arguments give the same result.
 *
 * @param model One of `MODEL_IDS`. A suffix, as in `ret-dcs@20Y`, leaves out the tenors above that one.
 * @param days Zero curves, oldest first, as `bootstrap` gives them. Their tenors may differ from day to day.
 * @param options The effort of the search, the least noise of a tenor, and the most tenors to use.
 * @returns The parameters, which `openFilter` and `forecast` take, with their likelihood and standard errors.
 * @throws {InputError} If the days are out of order, not bootstrapped, or hold what is no number; if there is no such
 * model; if it lacks the days, tenors or regressors that it needs; if the
 * curve never moves; or if no optimum gives a finite and stable filter. The message says which.
 *
 * @example
 * const { curves } = await readPanel(await readFile("yields.csv"));
 * const { params, standardErrors, bic } = fit("kf-ns", bootstrap(curves), { effort: "quick" });
 */
export function fit(model: string, days: readonly ZeroCurve[], options: FitOptions = {}): Fit {
  return fitDays(model, checkedDays(days), parsedOptions(fitOptionsSchema, options));
}

function checkedState(state: FilterState | null): FilterState | null {
  if (!state || state.every?.(Number.isFinite)) return state ?? null;
  throw new InputError("The state is not a list of finite numbers. Give the one that the last step returned, or null.");
}

/**
 * Builds the filter of a model with given parameters. The filter holds no state: each step takes one and returns the
 * next, and a state survives JSON bit for bit.
 *
 * @param unchecked The model's id, its tenors in years, and its parameters: a result of `fit`, or a `--params` file.
 * @returns A filter whose `parameters` are the checked ones, completed with their defaults.
 * @throws {InputError} If there is no such model, the tenors do not ascend or are too few or too many, or a parameter
 * is missing, of the wrong shape or out of range. The message names it. `step` and `advance` throw it for a day
 * that `fit` would refuse.
 *
 * @example
 * const filter = openFilter(fit("kf-ns", history));
 * const yesterday = filter.advance(null, history);
 * const { day, state } = filter.step(yesterday, today);
 * console.log(day.factors, day.fitted);
 */
export function openFilter(unchecked: ParameterSet): Filter {
  const filter = openUnchecked(unchecked);
  // Only a plain recursion that has started can show its prediction for a day without rates.
  const onlyPredicts = (state: FilterState | null) => state !== null && !modelNamed(filter.parameters.model).open;
  return {
    parameters: filter.parameters,
    step(state, day) {
      const checked = checkedDay(day);
      if (checked.tenors.length === 0 && !onlyPredicts(state))
        throw new InputError(`${day.date} has no rates. Leave the day out.`);
      return filter.step(checkedState(state), checked);
    },
    advance: (state, days) => filter.advance(checkedState(state), checkedDays(days)),
    ...(filter.predictor && { predictor: filter.predictor }),
  };
}

/**
 * Forecasts zero rates from the last of these days on.
 *
 * @param days - The history, oldest first, as `bootstrap` returns it.
 * @param options - The horizon and, if a model is to be used, its parameters.
 * @returns A mean and a band at each tenor, for each step up to the horizon.
 * @throws {InputError} If an option is out of range; if there are no days, or they are not as `fit` needs them;
 * without parameters, if there are fewer than
 * 30; with them, if the model is unknown, describes returns, or has no finite state on the last day.
 *
 * @example
 * const { steps } = forecast(days, { horizon: 21, tenors: [2, 10], parameters: fit("kf-ns", days) });
 * const { mean, lower, upper } = steps[20];
 */
export function forecast(days: readonly ZeroCurve[], options: ForecastOptions): Forecast {
  return forecastFrom(checkedDays(days), { ...options });
}

// From parameters as they travel to a filter that can run.

import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { checkParameters } from "./check-parameters.ts";
import { recursionFilter } from "./recursion-filter.ts";
import { modelNamed } from "./registry.ts";
import type { Filter, FilteredDay, FilterState, ParameterSet } from "./types.ts";

/**
 * Builds the filter of a model with given parameters. The filter holds no state: each step takes one and returns the
 * next, and a state survives JSON bit for bit.
 *
 * @param unchecked The model's id, its tenors in years, and its parameters: a result of `fit`, or a `--params` file.
 * @returns A filter whose `parameters` are the checked ones, completed with their defaults.
 * @throws {InputError} If there is no such model, the tenors do not ascend or are too few or too many, or a parameter
 * is missing, of the wrong shape or out of range. The message names it.
 *
 * @example
 * const filter = openFilter(fit("kf-ns", history));
 * const yesterday = filter.advance(null, history);
 * const { day, state } = filter.step(yesterday, today);
 * console.log(day.factors, day.fitted);
 */
export function openFilter(unchecked: ParameterSet): Filter {
  const parameters = checkParameters(unchecked);
  const model = modelNamed(parameters.model);
  return model.open?.(parameters) ?? recursionFilter(model, parameters);
}

/** Filters the days in one go. Throws an InputError where the parameters make the filter overflow. */
export function filterDays(parameters: ParameterSet, zeros: readonly ZeroCurve[]) {
  const filter = openFilter(parameters);
  let state: FilterState | null = null;
  let logLikelihood = 0;
  const days: FilteredDay[] = [];
  for (const zero of zeros) {
    const stepped = filter.step(state, zero);
    if (!isFiniteStep(stepped)) {
      throw new InputError(
        `${parameters.model} overflows on ${zero.date}: its parameters do not suit this curve. Fit it again.`,
      );
    }
    state = stepped.state;
    logLikelihood += stepped.day.logLikelihood;
    days.push(stepped.day);
  }
  return { logLikelihood, days, state };
}

export function isFiniteStep({ day, state }: ReturnType<Filter["step"]>): boolean {
  if (!Number.isFinite(day.logLikelihood + (day.volatility ?? 0))) return false;
  return [day.fitted, day.uncertainty, state ?? []].every((values) => values.every(Number.isFinite));
}

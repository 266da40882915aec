// From parameters as they travel to a filter that can run.

import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { checkParameters } from "./check-parameters.ts";
import { recursionFilter } from "./recursion-filter.ts";
import { modelNamed } from "./registry.ts";
import type { Filter, FilteredDay, FilterState, ParameterSet } from "./types.ts";

/** Throws an InputError that names the parameter at fault. */
export function openFilter(unchecked: ParameterSet): Filter {
  const parameters = checkParameters(unchecked);
  const model = modelNamed(parameters.model);
  return model.open?.(parameters) ?? recursionFilter(model, parameters);
}

const overflow = ({ model }: ParameterSet, { date }: ZeroCurve) =>
  new InputError(`${model} overflows on ${date}: its parameters do not suit this curve. Fit it again.`);

/** Filters the days in one go. Throws an InputError where the parameters make the filter overflow. */
export function filterDays(parameters: ParameterSet, zeros: readonly ZeroCurve[]) {
  const filter = openFilter(parameters);
  let state: FilterState | null = null;
  let logLikelihood = 0;
  const days: FilteredDay[] = [];
  for (const zero of zeros) {
    const stepped = filter.step(state, zero);
    if (!isFiniteStep(stepped)) throw overflow(parameters, zero);
    state = stepped.state;
    logLikelihood += stepped.day.logLikelihood;
    days.push(stepped.day);
  }
  return { logLikelihood, days, state };
}

function areFinite(values: readonly number[]): boolean {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return false;
  }
  return true;
}

export function isFiniteStep({ day, state }: ReturnType<Filter["step"]>): boolean {
  if (!Number.isFinite(day.logLikelihood + (day.volatility ?? 0))) return false;
  return areFinite(day.fitted) && areFinite(day.uncertainty) && areFinite(state ?? []);
}

/** The step of the last of these days. `state` is that before the first. Null where the filter overflows. */
export function finiteLastStep(parameters: ParameterSet, days: readonly ZeroCurve[], state: FilterState | null = null) {
  const filter = openFilter(parameters);
  const stepped = filter.step(filter.advance(state, days.slice(0, -1)), lastOf(days));
  return isFiniteStep(stepped) ? stepped : null;
}

/** The last of these days, filtered from the first. Throws an InputError where the filter overflows. */
export function lastFilteredDay(parameters: ParameterSet, days: readonly ZeroCurve[]): FilteredDay {
  const stepped = finiteLastStep(parameters, days);
  if (!stepped) throw overflow(parameters, lastOf(days));
  return stepped.day;
}

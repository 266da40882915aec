// From parameters as they travel to a filter that can run.

import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { ascending, canonicalTenor } from "../curves/tenor.ts";
import { modelNamed } from "./registry.ts";
import { regressorCount, tracedFilter } from "./runner.ts";
import type { Filter, FilteredDay, FilterState, ParameterSet, Params } from "./types.ts";

/** The kernel is straight-line code, whose size grows with the tenors. */
export const MOST_MODEL_TENORS = 64;

/** What `given` holds of the template's fields, in the template's order. */
function conform(template: unknown, given: unknown, path: string): unknown {
  if (typeof template === "number") {
    if (Number.isFinite(given)) return given;
    throw new InputError(`${path} must be a finite number`);
  }
  if (Array.isArray(template)) {
    if (Array.isArray(given) && given.length === template.length) {
      return template.map((item, i) => conform(item, given[i], `${path}[${i}]`));
    }
    throw new InputError(`${path} must be a list of ${template.length}`);
  }
  const fields = Object.entries(template as object);
  return Object.fromEntries(
    fields.map(([key, item]) => [key, conform(item, (given as Params | null)?.[key], `${path}.${key}`)]),
  );
}

/** Completes parameters with their defaults. Throws an InputError that names the one at fault. */
export function checkParameters({ model: id, tenors: given, params }: ParameterSet): ParameterSet {
  const model = modelNamed(id);
  const tenors = given.map(canonicalTenor);
  try {
    if (String(ascending(tenors)) !== String(tenors)) throw new InputError("tenors must ascend");
    if (tenors.length < model.leastQuotes || tenors.length > MOST_MODEL_TENORS) {
      throw new InputError(`there must be from ${model.leastQuotes} to ${MOST_MODEL_TENORS} tenors`);
    }
    const regressors = model.needsRegressors ? regressorCount(params) || 1 : 0;
    const { coordinates, decode } = model.space({ tenors, regressors, noiseFloor: 1, periodsPerYear: 1 });
    const checked = conform(decode(coordinates.map(() => 0)), { ...model.defaults, ...params }, "params") as Params;
    for (const name of ["sigma", "lambda"]) {
      if ((checked[name] as number[] | undefined)?.some((x) => x <= 0)) {
        throw new InputError(`${name} must be positive`);
      }
    }
    const fault = model.fault?.(checked);
    if (fault) throw new InputError(fault);
    return { model: id, tenors, params: checked };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`The parameters of ${id} cannot be used: ${error.message}.`);
  }
}

export function openFilter(unchecked: ParameterSet): Filter {
  const parameters = checkParameters(unchecked);
  const model = modelNamed(parameters.model);
  return model.open?.(parameters) ?? tracedFilter(model, parameters);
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

export const isFiniteStep = ({ day, state }: ReturnType<Filter["step"]>): boolean =>
  Number.isFinite(day.logLikelihood + (day.volatility ?? 0)) &&
  [day.fitted, day.uncertainty, state ?? []].every((values) => values.every(Number.isFinite));

// Parameters come from files, messages and callers, so they are checked before a filter is built on them.

import { lruCache } from "../../util/cache.ts";
import { InputError } from "../../util/errors.ts";
import { ascending, canonicalTenor, sameTenors } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { Model } from "./model.ts";
import { modelNamed } from "./registry.ts";
import type { ParameterSet, Params } from "./types.ts";

/** The kernel is straight-line code, whose size grows with the tenors. */
export const MOST_MODEL_TENORS = 64;

/** What `given` holds of the template's fields, in the template's order. */
function conform(template: unknown, given: unknown, path: string): unknown {
  if (typeof template === "number") {
    if (!Number.isFinite(given)) throw new InputError(`${path} must be a finite number`);
    return given;
  }
  if (Array.isArray(template)) {
    if (!Array.isArray(given) || given.length !== template.length) {
      throw new InputError(`${path} must be a list of ${template.length}`);
    }
    return template.map((item, i) => conform(item, given[i], `${path}[${i}]`));
  }
  const fields: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(template as object)) {
    fields[key] = conform(item, (given as Params | null)?.[key], `${path}.${key}`);
  }
  return fields;
}

function checkTenors(model: Model, tenors: readonly Years[]): void {
  if (!sameTenors(ascending(tenors), tenors)) throw new InputError("tenors must ascend");
  if (tenors.length < model.leastQuotes || tenors.length > MOST_MODEL_TENORS) {
    throw new InputError(`there must be from ${model.leastQuotes} to ${MOST_MODEL_TENORS} tenors`);
  }
}

const templates = lruCache<Params>(64);

function checkParams(model: Model, tenors: readonly Years[], params: Params): Params {
  const regressors = model.needsRegressors ? model.regressorCount?.(params) || 1 : 0;
  const template = templates(`${model.id} ${tenors.length} ${regressors}`, () => {
    // Only the template's shape is used, so any noise floor, frequency and point will do.
    const space = model.space({ tenors, regressors, noiseFloor: 1, periodsPerYear: 1 });
    return space.constrain(space.transforms.map(() => 0));
  });
  const checked = conform(template, { ...model.defaults, ...params }, "params") as Params;

  const reason = model.whyInvalid?.(checked);
  if (reason) throw new InputError(reason);
  return checked;
}

/** Completes parameters with their defaults. Throws an InputError that names the one at fault. */
export function checkParameters(unchecked: ParameterSet): ParameterSet {
  if (typeof unchecked?.model !== "string" || !Array.isArray(unchecked.tenors)) {
    throw new InputError("Parameters need a model, its tenors and its params, as `fit` gives them.");
  }
  const model = modelNamed(unchecked.model);
  const tenors = unchecked.tenors.map(canonicalTenor);
  try {
    checkTenors(model, tenors);
    return { model: unchecked.model, tenors, params: checkParams(model, tenors, unchecked.params) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`The parameters of ${unchecked.model} cannot be used: ${error.message}.`);
  }
}

/** How many regressors each day must bring for these parameters. */
export const regressorCount = ({ model, params }: ParameterSet): number =>
  modelNamed(model).regressorCount?.(params) ?? 0;

import { InputError } from "../../util/errors.ts";
import { modelNamed } from "../models/registry.ts";
import type { Filter, FilterState, Predictor } from "../models/types.ts";

/** Throws an InputError for a model of returns, which has none. */
export function predictorOf(filter: Filter, state: FilterState): Predictor {
  if (filter.predictor) return filter.predictor(state);
  const { id } = modelNamed(filter.parameters.model);
  throw new InputError(`${id} describes returns and cannot forecast yields. Choose a model of yields, such as ekf-ns.`);
}

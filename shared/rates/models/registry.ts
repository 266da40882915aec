import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import { parseTenor } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import { BENCHMARK_MODELS } from "./families/benchmarks.ts";
import { PARTICLE_MODELS } from "./families/decay-particles.ts";
import { GARCH_MODELS } from "./families/garch.ts";
import { GAS_CURVE } from "./families/gas-curve/model.ts";
import { KALMAN_MODELS } from "./families/kalman.ts";
import { KALMAN_SCORE_MODELS } from "./families/kalman-score.ts";
import { RETURN_MODELS } from "./families/returns.ts";
import { SCORE_DRIVEN_MODELS } from "./families/score-driven.ts";
import { STOCHASTIC_VOLATILITY } from "./families/stochastic-volatility.ts";
import type { Model } from "./model.ts";

/** A new model is a file in `families/` and a line here. */
export const MODELS: readonly Model[] = [
  GAS_CURVE,
  ...KALMAN_MODELS,
  ...PARTICLE_MODELS,
  ...GARCH_MODELS,
  ...SCORE_DRIVEN_MODELS,
  STOCHASTIC_VOLATILITY,
  ...RETURN_MODELS,
  ...KALMAN_SCORE_MODELS,
  ...BENCHMARK_MODELS,
];

/**
 * The id of every model, in the order that `tenorline models` lists them. `fit` takes any of them.
 *
 * @example
 * const kalman = MODEL_IDS.filter((id) => id.startsWith("kf-"));
 */
export const MODEL_IDS: readonly string[] = MODELS.map(({ id }) => id);

/** `ret-dcs@20Y` is `ret-dcs`, fitted on the tenors up to 20 years. Throws an InputError if either part is unknown. */
export function parseModelName(name: string): { model: Model; longestTenor: Years } {
  const [id = name, limit] = name.split("@");
  const longestTenor = limit === undefined ? Number.POSITIVE_INFINITY : parseTenor(limit);
  const model = MODELS.find((known) => known.id === id);
  if (!model) {
    throw new InputError(`There is no model "${id}".${suggestion(id, MODEL_IDS)} \`tenorline models\` lists them.`);
  }
  return { model, longestTenor };
}

const MODELS_BY_ID = new Map<string, Model>(MODELS.map((model) => [model.id, model]));

export const modelNamed = (name: string): Model => MODELS_BY_ID.get(name) ?? parseModelName(name).model;

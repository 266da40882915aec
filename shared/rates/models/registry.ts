import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import { parseTenor } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import { BENCHMARK_MODELS } from "./families/benchmarks.ts";
import { PARTICLE_MODELS } from "./families/decay-particles.ts";
import { GARCH_MODELS } from "./families/garch.ts";
import { KALMAN_MODELS } from "./families/kalman.ts";
import { KALMAN_SCORE_MODELS } from "./families/kalman-score.ts";
import { RETURN_MODELS } from "./families/returns.ts";
import { SCORE_DRIVEN_MODELS } from "./families/score-driven.ts";
import { STOCHASTIC_VOLATILITY } from "./families/stochastic-volatility.ts";
import type { Model } from "./model.ts";

export const MODELS: readonly Model[] = [
  ...KALMAN_MODELS,
  ...PARTICLE_MODELS,
  ...GARCH_MODELS,
  ...SCORE_DRIVEN_MODELS,
  STOCHASTIC_VOLATILITY,
  ...RETURN_MODELS,
  ...KALMAN_SCORE_MODELS,
  ...BENCHMARK_MODELS,
];

export const MODEL_IDS: readonly string[] = MODELS.map(({ id }) => id);

/** `ret-dcs@20Y` is `ret-dcs`, refitted on the tenors up to 20 years. */
export const longestTenorOf = (name: string): Years =>
  name.includes("@") ? parseTenor(name.split("@")[1]!) : Number.POSITIVE_INFINITY;

export function modelNamed(name: string): Model {
  longestTenorOf(name);
  const id = name.split("@")[0]!;
  const model = MODELS.find((known) => known.id === id);
  if (model) return model;
  throw new InputError(`There is no model "${id}".${suggestion(id, MODEL_IDS)} \`tenorline models\` lists them.`);
}

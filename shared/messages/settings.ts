// How one curve is filtered. The filter stores these with the curve.
import * as z from "zod";
import { dateSchema, tenorSchema } from "../rates/curves/fields.ts";
import { DEFAULT_REFIT } from "../rates/estimation/settings.ts";
import { refitSettingsSchema } from "../rates/estimation/settings-schema.ts";
import { GAS_CURVE_ID } from "../rates/models/families/gas-curve/id.ts";
import { firstOf } from "../util/collections.ts";

export const DEFAULT_MODELS: readonly string[] = [GAS_CURVE_ID, "ekf-ns", "gas-t-1tv"];

export const parameterSetSchema = z.object({
  model: z.string(),
  tenors: z.array(z.number().nonnegative()).readonly(),
  params: z.record(z.string(), z.unknown()),
});
export const curveSettingsSchema = z.strictObject({
  models: z.array(z.string()).min(1).readonly(),
  parameters: z.array(parameterSetSchema).readonly().describe("Models that run on these and are never refitted."),
  tenors: z.array(tenorSchema).min(1).readonly().nullable().describe("Use only these; null for all."),
  guards: z.boolean(),
  goLive: dateSchema.nullable().describe("Earlier days notify nobody. Null: the newest day of the first load."),
  refit: refitSettingsSchema,
  retentionDays: z.number().int().min(30).nullable().describe("States older than this are removed; null keeps all."),
  simulated: z.boolean(),
});
export type CurveSettings = z.infer<typeof curveSettingsSchema>;

export const DEFAULT_SETTINGS: CurveSettings = {
  models: DEFAULT_MODELS,
  parameters: [],
  tenors: null,
  guards: true,
  goLive: null,
  refit: DEFAULT_REFIT,
  retentionDays: null,
  simulated: false,
};

/** The models whose parameters the estimator supplies. */
export const refittedModels = ({ models, parameters }: CurveSettings): string[] =>
  models.filter((model) => !parameters.some((fixed) => fixed.model === model));

/** The model that answers when none is named: gas-curve or, on a curve that leaves it out, the first. */
export function defaultModelOf({ models }: Pick<CurveSettings, "models">): string {
  return models.includes(GAS_CURVE_ID) ? GAS_CURVE_ID : firstOf(models);
}

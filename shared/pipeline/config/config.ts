import * as z from "zod";
import { type AlertSettings, alertSettingsSchema, mergeAlertSettings } from "../../alerts/settings.ts";
import { sinksSchema } from "../../alerts/sink-settings.ts";
import { readOptionsSchema } from "../../loaders/options.ts";
import { type CurveSettings, curveSettingsSchema, parameterSetSchema } from "../../messages/settings.ts";
import { nameSchema } from "../../rates/curves/fields.ts";
import { type HedgedBook, hedgedBookSchema } from "../../rates/hedging/policy.ts";
import { getOrCreate } from "../../util/collections.ts";
import { apiSettingsSchema } from "./api-settings.ts";
import { feedSchema } from "./feed-settings.ts";
import { healthSettingsSchema } from "./health-settings.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "./server-settings.ts";

const curveDefaultsSchema = z.strictObject({
  ...curveSettingsSchema.omit({ simulated: true }).partial().shape,
  parameters: z
    .array(z.union([z.string(), parameterSetSchema]))
    .optional()
    .describe("Files written by `tenorline fit --json`. Their models are never refitted."),
  alerts: alertSettingsSchema.optional(),
});

const curveEntrySchema = z.strictObject({
  id: nameSchema,
  files: z.array(z.string()).default([]),
  feed: feedSchema.optional(),
  read: readOptionsSchema.default({}),
  ...curveDefaultsSchema.shape,
});

export const configSchema = z.strictObject({
  dataDir: z.string().optional(),
  kafka: kafkaSettingsSchema.optional(),
  redis: redisSettingsSchema.optional(),
  defaults: curveDefaultsSchema.default({}),
  curves: z.array(curveEntrySchema).default([]),
  books: z.array(hedgedBookSchema).default([]),
  sinks: sinksSchema.default([]),
  api: apiSettingsSchema.prefault({}),
  filter: z
    .strictObject({
      patienceSeconds: z.number().positive().default(30).describe("How long the newest day waits for its refit."),
    })
    .prefault({}),
  estimator: z
    .strictObject({
      sweep: z.string().default("0 6 * * 6").describe("When to request again what is due, as a cron expression."),
      timezone: z.string().default("UTC"),
      threads: z.number().int().min(1).max(256).optional().describe("Default: one per core, at most 8."),
      timeoutSeconds: z.number().positive().default(600).describe("A worker silent for longer is replaced."),
    })
    .prefault({}),
  health: healthSettingsSchema.prefault({}),
});

/** The loader has read the parameter files. */
type Loaded<Entry> = Omit<Entry, "parameters"> & { readonly parameters?: CurveSettings["parameters"] | undefined };
export type CurveDefaults = Loaded<z.infer<typeof curveDefaultsSchema>>;
export type CurveEntry = Loaded<z.infer<typeof curveEntrySchema>>;

export interface Config extends Omit<z.infer<typeof configSchema>, "defaults" | "curves" | "books"> {
  readonly books: readonly HedgedBook[];
  readonly defaults: CurveDefaults;
  readonly curves: readonly CurveEntry[];
  /** What relative paths in it start from. */
  readonly folder: string;
}

/** Each commit looks up its curve, and a configuration may list thousands. */
const entriesById = new WeakMap<readonly CurveEntry[], ReadonlyMap<string, CurveEntry>>();

export function curveEntry({ curves }: Config, id: string): CurveEntry | undefined {
  const byId = getOrCreate(entriesById, curves, () => new Map(curves.toReversed().map((curve) => [curve.id, curve])));
  return byId.get(id);
}

export const alertSettingsOf = (config: Config, curve: string): AlertSettings =>
  mergeAlertSettings(config.defaults.alerts, curveEntry(config, curve)?.alerts);

export const booksOn = (config: Config, curve: string) => config.books.filter((book) => book.curve === curve);

import { type CurveSettings, curveSettingsSchema, DEFAULT_SETTINGS } from "../../shared/messages/settings.ts";
import { type Config, curveEntry } from "../../shared/pipeline/config/config.ts";
import type { Offsets } from "../../shared/pipeline/ports/ports.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import type { FilterTransaction } from "./transaction.ts";

export const newHead = (config: Config, curve: string, offsets: Offsets): CurveHead => ({
  firstBooks: config.books.filter((book) => book.curve === curve).map(({ id }) => id),
  settings: DEFAULT_SETTINGS,
  requested: {},
  convention: null,
  goLive: null,
  newest: null,
  expecting: null,
  updatedAt: 0,
  generation: 1,
  rewinds: 0,
  changedFrom: null,
  hasRegressors: false,
  keptFrom: null,
  screening: null,
  models: {},
  pins: [],
  offsets,
});

const KEYS = curveSettingsSchema.keyof().options;
type Layer = { readonly [Key in keyof CurveSettings]?: CurveSettings[Key] | undefined };

/** The curve's own entry wins, then what messages asked for, then the defaults. An unlisted curve keeps what it has. */
function settingsOf(config: Config, curve: string, head: CurveHead): CurveSettings {
  const entry = curveEntry(config, curve);
  const layers: Layer[] = [entry ? DEFAULT_SETTINGS : head.settings, config.defaults, head.requested, entry ?? {}];
  const chosen = KEYS.map((key) => [key, layers.findLast((layer) => layer[key] !== undefined)![key]]);
  const settings = Object.fromEntries(chosen) as CurveSettings;
  const needed = config.books.filter((book) => book.curve === curve).flatMap(modelsNeeded);
  return {
    ...settings,
    models: [...new Set([...settings.models, ...settings.parameters.map(({ model }) => model), ...needed])],
  };
}

const isSame = (a: unknown, b: unknown) => a === b || JSON.stringify(a) === JSON.stringify(b);
const screeningRules = ({ tenors, guards, refit }: CurveSettings) => [
  tenors,
  guards,
  refit.every,
  refit.day,
  refit.minimum,
];

/** Brings the stored settings up to date, and has redone whatever rested on the old ones. */
export function applySettings(work: FilterTransaction): void {
  const before = work.head.settings;
  const settings = settingsOf(work.context.config, work.curve, work.head);
  if (KEYS.every((key) => isSame(settings[key], before[key]))) return;
  work.set({ settings, goLive: settings.goLive ?? work.head.goLive });
  if (!isSame([screeningRules(settings), settings.parameters], [screeningRules(before), before.parameters])) {
    work.touch(FIRST_DATE);
  }
}

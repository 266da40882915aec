// Which settings are in force for a curve, and what must be redone when they change.

import { type CurveSettings, curveSettingsSchema, DEFAULT_SETTINGS } from "../../shared/messages/settings.ts";
import { booksOn, type Config, curveEntry } from "../../shared/pipeline/config/config.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import { checkParameters } from "../../shared/rates/models/check-parameters.ts";
import { GAS_CURVE_ID } from "../../shared/rates/models/families/gas-curve/id.ts";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { FilterTransaction } from "./transaction.ts";

const KEYS = curveSettingsSchema.keyof().options;
type Layer = { readonly [Key in keyof CurveSettings]?: CurveSettings[Key] | undefined };

const isSame = (a: unknown, b: unknown) => a === b || JSON.stringify(a) === JSON.stringify(b);

/** The default models of curves that were stored before gas-curve. A book's or a fixed model may follow them. */
const EARLIER_DEFAULT_MODELS = ["ekf-ns", "gas-t-1tv"];

function withNewDefaults(stored: CurveSettings): CurveSettings {
  const { models } = stored;
  const isOnEarlierDefaults = EARLIER_DEFAULT_MODELS.every((model, i) => models[i] === model);
  if (!isOnEarlierDefaults || models.includes(GAS_CURVE_ID)) return stored;
  return { ...stored, models: [GAS_CURVE_ID, ...models] };
}

/** The curve's own entry wins, then what messages asked for, then the defaults. An unlisted curve keeps what it has. */
function settingsInForce(config: Config, curve: string, head: CurveHead): CurveSettings {
  const entry = curveEntry(config, curve);
  const base = entry ? DEFAULT_SETTINGS : withNewDefaults(head.settings);
  const layers: Layer[] = [base, config.defaults, head.setup.requested, entry ?? {}];
  const lastGiven = (key: keyof CurveSettings) => layers.findLast((layer) => layer[key] !== undefined)?.[key];
  const settings = Object.fromEntries(KEYS.map((key) => [key, lastGiven(key)])) as CurveSettings;

  const fixedModels = settings.parameters.map(({ model }) => model);
  const ofSavedBooks = (head.setup.bookModels ?? []).flatMap(({ models }) => models);
  const bookModels = [...booksOn(config, curve).flatMap(modelsNeeded), ...ofSavedBooks];
  return { ...settings, models: [...new Set([...settings.models, ...fixedModels, ...bookModels])] };
}

/** The settings that the stored days and states rest on. A change of any other applies from now on. */
function basisOfHistory({ tenors, guards, refit, parameters }: CurveSettings) {
  return [tenors, guards, refit.every, refit.day, refit.minimum, parameters];
}

/** Brings the head's settings up to date. If the history rested on the old ones, a rewind to its start falls due. */
export function applySettings(transaction: FilterTransaction): void {
  const { context, curve, head } = transaction;
  const settings = settingsInForce(context.config, curve, head);
  if (KEYS.every((key) => isSame(settings[key], head.settings[key]))) return;

  transaction.updateHead({ settings });
  if (settings.goLive) transaction.updateSetup({ goLive: settings.goLive });
  if (!isSame(basisOfHistory(settings), basisOfHistory(head.settings))) transaction.noteChangedDay(FIRST_DATE);
}

/** Takes in a `settings` message. */
export function requestSettings(transaction: FilterTransaction, given: Partial<CurveSettings>): void {
  const { settings, setup, input } = transaction.head;
  // Both throw on what they do not know.
  for (const model of given.models ?? []) modelNamed(model);
  for (const parameters of given.parameters ?? []) checkParameters(parameters);
  const changesKind = given.simulated !== undefined && given.simulated !== settings.simulated;
  if (changesKind && input.newest !== null) {
    throw new InputError("A curve cannot change between simulated and real. Use another curve id.");
  }

  const requested = { ...setup.requested, ...given };
  if (!isSame(requested, setup.requested)) {
    transaction.updateSetup({ requested });
    transaction.noteNewInput();
  }
  applySettings(transaction);
}

/** Takes in a `book-models` action. */
export function requestBookModels(transaction: FilterTransaction, book: string, models: readonly string[]): void {
  for (const model of models) modelNamed(model);
  const others = (transaction.head.setup.bookModels ?? []).filter((request) => request.book !== book);
  transaction.updateSetup({ bookModels: models.length > 0 ? [...others, { book, models }] : others });
  applySettings(transaction);
}

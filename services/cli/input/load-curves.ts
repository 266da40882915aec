import { readSources } from "../../../infra/system/files.ts";
import { READ_OPTION_NAMES } from "../../../shared/loaders/choices.ts";
import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { type CurvesRead, readCurves } from "../../../shared/loaders/read.ts";
import { type Regressors, readRegressors, withRegressors } from "../../../shared/loaders/regressors.ts";
import { selectCurves } from "../../../shared/loaders/selection.ts";
import { checkDays } from "../../../shared/rates/curves/check.ts";
import type { ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import { type PreparedDay, prepareDays } from "../../../shared/rates/curves/prepare.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import type { IsoDate } from "../../../shared/rates/dates/dates.ts";
import type { Model } from "../../../shared/rates/models/model.ts";
import { InputError, messageOf } from "../../../shared/util/errors.ts";
import type { CurveFlags } from "../options/curve-flags.ts";
import { note, noteList } from "../output/output.ts";

type DatedDay = PreparedDay & { readonly date: IsoDate };
type ModelNeeds = Pick<Model, "id" | "needsRegressors">;

/** The flags that were given and say how to read a file. */
export function readOptionsOf(flags: ReadOptions): ReadOptions {
  const given = READ_OPTION_NAMES.filter((key) => flags[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, flags[key]]));
}

/** The quotes as published, before any are selected. The notes are left to the caller. */
export async function readQuotes(files: readonly string[], flags: CurveFlags): Promise<CurvesRead> {
  return readCurves(await readSources(files), readOptionsOf(flags), undefined, flags.tenors);
}

/** The selected quotes as published, with the notes on standard error. */
export async function loadQuotes(files: readonly string[], flags: CurveFlags): Promise<CurvesRead> {
  const all = await readQuotes(files, flags);
  const read = { ...all, curves: selectCurves(all.curves, flags) };
  for (const text of read.notes) note(`note: ${text}`);

  try {
    checkDays(read.curves);
  } catch (error) {
    throw new InputError(`${files.join(", ")}: ${messageOf(error)}`);
  }
  return read;
}

/** The regressors by the date on which they were first known; empty without `--regressors`. */
export async function loadRegressors(flags: CurveFlags): Promise<Regressors[]> {
  return flags.regressors ? readRegressors(await readSources(flags.regressors), flags) : [];
}

/** Only the zero curves of `loadCurves`. */
export async function loadZeroCurves(
  files: readonly string[],
  flags: CurveFlags,
  model?: ModelNeeds,
): Promise<ZeroCurve[]> {
  const { zeros } = await loadCurves(files, flags, model);
  return zeros;
}

/** The selected quotes, and what the models observe: their zero curves after the guards and the bootstrap. */
export async function loadCurves(files: readonly string[], flags: CurveFlags, model?: ModelNeeds) {
  if (model?.needsRegressors && !flags.regressors) {
    throw new InputError(`${model.id} needs regressors. Give them with --regressors FILE.`);
  }

  const { curves: quotes } = await loadQuotes(files, flags);
  const days = prepareDays(quotes, { guards: flags.guards });
  const advice = flags.guards ? " (--no-guards turns the guards off)" : "";
  noteList(`Days held back${advice}`, days.flatMap(describeSkipped));
  noteList(`Quotes set aside as missing${advice}`, days.flatMap(describeSetAside));

  const zeros = days.flatMap(({ zero }) => zero ?? []);
  if (zeros.length === 0) throw new InputError(`${files.join(", ")}: no day is left to use${advice}.`);
  return { quotes, zeros: withRegressors(zeros, await loadRegressors(flags)) };
}

function describeSkipped({ date, skipped }: DatedDay): string[] {
  return skipped ? [`${date}: ${skipped.reason}`] : [];
}

function describeSetAside({ date, setAside }: DatedDay): string[] {
  return setAside.map(({ tenor, rate, reason }) => `${date}, ${tenorLabel(tenor)} at ${rate}: ${reason}`);
}

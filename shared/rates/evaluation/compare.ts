// Compares models on one curve: in sample, by their forecasts, and by how well they recover tenors that were hidden.

import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { tenorsOf, type ZeroCurve } from "../curves/curve.ts";
import { asQuoted, isAmong, tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { MONTHS_PER_YEAR, WEEKS_PER_YEAR } from "../dates/year-lengths.ts";
import type { Fit } from "../estimation/fit.ts";
import { rollingFilter } from "../estimation/rolling.ts";
import { type Cadence, DEFAULT_REFIT, type RefitSettings } from "../estimation/settings.ts";
import { DEFAULT_LEVEL } from "../forecasting/types.ts";
import { modelNamed } from "../models/registry.ts";
import { fixedFilter } from "./fixed-filter.ts";
import { hiddenTenorErrors, hideTenors } from "./hidden-tenors.ts";
import { inSample, nestedIn } from "./in-sample.ts";
import { type OutOfSampleDesign, outOfSample } from "./out-of-sample.ts";

export interface CompareOptions {
  readonly models: readonly string[];
  /** Parameters out of sample: one fit up to the split, or refits as the days go by. */
  readonly refit?: "none" | "rolling" | "expanding" | undefined;
  readonly refitEvery?: Cadence | undefined;
  /** The days in a rolling refit. */
  readonly window?: number | undefined;
  /** The first forecast origin. Default: after 70% of the days. */
  readonly split?: IsoDate | undefined;
  readonly horizons?: readonly number[] | undefined;
  /** The most days to forecast from. */
  readonly origins?: number | undefined;
  readonly level?: number | undefined;
  readonly anchor?: boolean | undefined;
  /** False leaves the forecasts out. */
  readonly forecasts?: boolean | undefined;
  /** No model sees these tenors. */
  readonly hide?: readonly Years[] | undefined;
  readonly noiseFloor?: number | undefined;
}

/** The caller supplies it, so that fits can run on other threads. */
export type FitModel = (model: string, days: readonly ZeroCurve[]) => Promise<Fit>;

export type Comparison = Awaited<ReturnType<typeof compare>>;

const TRAINING_SHARE = 0.7;
const LEAST_TRAINING_DAYS = 40;
const LEAST_ORIGINS = 5;
const DEFAULT_ORIGINS = 150;
const MOST_TENORS_LISTED = 40;

export async function compare(zeros: readonly ZeroCurve[], options: CompareOptions, fit: FitModel) {
  const { models, refit = "none" } = options;
  const hide = hiddenTenorsAsQuoted(zeros, options.hide ?? []);
  const visible = hide.length > 0 ? hideTenors(zeros, hide) : zeros;
  const fullFits = await fitAll(models, visible, fit);

  const { tenors } = fitOf(fullFits, firstOf(models));
  const design = options.forecasts === false ? null : forecastDesign(visible, tenors, options);
  const forecasting = models.filter((model) => modelNamed(model).observes === "yields");
  const needsTrainingFits = design !== null && refit === "none";
  const trainingFits = needsTrainingFits
    ? await fitAll(forecasting, daysUpToSplit(design), fit)
    : new Map<string, Fit>();

  const stepThrough = (model: string, fits: Fits) =>
    refit === "none"
      ? fixedFilter(visible, fitOf(fits, model))
      : rollingFilter(visible, model, refitSettingsOf(options, visible.length));
  const allFits = [...fullFits.values()];
  const rows = models.map((model) => ({
    ...inSample(fitOf(fullFits, model), allFits, visible),
    outOfSample: design && forecasting.includes(model) ? outOfSample(design, stepThrough(model, trainingFits)) : null,
    hidden: hide.length > 0 ? hiddenTenorErrors(zeros, hide, stepThrough(model, fullFits)) : null,
  }));
  return {
    rows,
    split: design ? lastOf(daysUpToSplit(design)).date : null,
    refit,
    level: design?.level ?? null,
    defaultForecast: design ? outOfSample(design) : null,
  };
}

function hiddenTenorsAsQuoted(zeros: readonly ZeroCurve[], hidden: readonly Years[]): Years[] {
  const quoted = tenorsOf(zeros);
  const absent = hidden.filter((tenor) => !isAmong(quoted, tenor));
  if (absent.length === 0) return hidden.map((tenor) => asQuoted(quoted, tenor));
  const list = (tenors: readonly Years[]) => tenors.map(tenorLabel).join(", ");
  throw new InputError(
    `--hide: there is no quote at ${list(absent)}. Choose from ${list(quoted.slice(0, MOST_TENORS_LISTED))}.`,
  );
}

/** By the model's name as it was given. */
type Fits = ReadonlyMap<string, Fit>;

/** A nested model goes first, so that its fit is a start for the wider one. */
async function fitAll(models: readonly string[], days: readonly ZeroCurve[], fit: FitModel): Promise<Fits> {
  const nestedFirst = models.toSorted((a, b) => nestedIn(a).length - nestedIn(b).length);
  const fits = new Map<string, Fit>();
  for (const model of nestedFirst) fits.set(model, await fit(model, days));
  return fits;
}

function fitOf(fits: Fits, model: string): Fit {
  const fit = fits.get(model);
  if (!fit) throw new RangeError(`${model} has not been fitted.`);
  return fit;
}

function refitSettingsOf(options: CompareOptions, dayCount: number): RefitSettings {
  const { refitEvery = "month", window = DEFAULT_REFIT.window, noiseFloor = DEFAULT_REFIT.noiseFloor } = options;
  return { ...DEFAULT_REFIT, every: refitEvery, noiseFloor, window: options.refit === "expanding" ? dayCount : window };
}

/** Null where the days are too few for forecasts. That is an error if a split or horizons were asked for. */
function forecastDesign(
  zeros: readonly ZeroCurve[],
  tenors: readonly Years[],
  options: CompareOptions,
): OutOfSampleDesign | null {
  const { split, level = DEFAULT_LEVEL, origins = DEFAULT_ORIGINS, anchor } = options;
  const first = split ? zeros.findLastIndex(({ date }) => date <= split) : Math.floor(TRAINING_SHARE * zeros.length);
  const longestHorizon = zeros.length - first - LEAST_ORIGINS;
  const horizons = options.horizons ?? usualHorizons(zeros).filter((horizon) => horizon <= longestHorizon);
  if (first >= LEAST_TRAINING_DAYS && horizons.length > 0 && lastOf(horizons) <= longestHorizon) {
    return { zeros, first, horizons, tenors, level, origins, anchor };
  }

  if (!split && !options.horizons) return null;
  throw new InputError(
    `Forecasts need ${LEAST_TRAINING_DAYS} days before the split and the horizon plus ${LEAST_ORIGINS} after it; ` +
      `there are ${first + 1} and ${zeros.length - first - 1}. ` +
      `Choose a --split well within ${firstOf(zeros).date} to ${lastOf(zeros).date}, or shorter --horizons.`,
  );
}

const daysUpToSplit = ({ zeros, first }: OutOfSampleDesign): ZeroCurve[] => zeros.slice(0, first + 1);

/** In observations: up to a year of monthly data, a quarter of weekly data, or a month of daily data. */
function usualHorizons(zeros: readonly ZeroCurve[]): number[] {
  const periods = periodsPerYear(zeros);
  if (periods === MONTHS_PER_YEAR) return [1, 6, 12];
  if (periods === WEEKS_PER_YEAR) return [1, 4, 13];
  return [1, 5, 21];
}

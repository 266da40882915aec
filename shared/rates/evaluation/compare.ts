// Which model, and how far can it be trusted?

import { InputError } from "../../util/errors.ts";
import { tenorsOf, type ZeroCurve } from "../curves/curve.ts";
import { periodsPerYear } from "../curves/interpolation.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { Fit } from "../estimation/fit.ts";
import { rollingFilter } from "../estimation/rolling.ts";
import type { Cadence } from "../estimation/settings.ts";
import { DEFAULT_REFIT } from "../estimation/settings.ts";
import { modelNamed } from "../models/registry.ts";
import { hiding, recovery } from "./hidden-tenors.ts";
import { inSample, nestedIn } from "./in-sample.ts";
import { fixedFilter, outOfSample } from "./out-of-sample.ts";

export interface CompareOptions {
  readonly models: readonly string[];
  /** Parameters out of sample: one fit up to the split, or refits as the days go by. */
  readonly refit?: "none" | "rolling" | "expanding" | undefined;
  readonly refitEvery?: Cadence | undefined;
  readonly window?: number | undefined;
  /** The first forecast origin. Default: after 70% of the days. */
  readonly split?: IsoDate | undefined;
  readonly horizons?: readonly number[] | undefined;
  readonly origins?: number | undefined;
  readonly level?: number | undefined;
  readonly anchor?: boolean | undefined;
  readonly forecasts?: boolean | undefined;
  readonly hide?: readonly Years[] | undefined;
  readonly noiseFloor?: number | undefined;
}

const USUAL_HORIZONS: Readonly<Record<number, number[]>> = { 252: [1, 5, 21], 52: [1, 4, 13], 12: [1, 6, 12] };
const LEAST_TRAINING = 40;
const LEAST_ORIGINS = 5;

function trialOf(zeros: readonly ZeroCurve[], tenors: readonly Years[], options: CompareOptions) {
  const { split, level = 0.8, origins = 150, anchor } = options;
  const first = split ? zeros.findLastIndex(({ date }) => date <= split) : Math.floor(0.7 * zeros.length);
  const room = zeros.length - first - LEAST_ORIGINS;
  const horizons = options.horizons ?? USUAL_HORIZONS[periodsPerYear(zeros)]!.filter((horizon) => horizon <= room);
  if (first >= LEAST_TRAINING && horizons.length > 0 && horizons.at(-1)! <= room) {
    return { zeros, first, horizons, tenors, level, origins, anchor };
  }
  if (!split && !options.horizons) return undefined;
  throw new InputError(
    `Forecasts need ${LEAST_TRAINING} days before the split and the horizon plus ${LEAST_ORIGINS} after it; there are ${first + 1} and ` +
      `${zeros.length - first - 1}. Choose a --split well within ${zeros[0]!.date} to ${zeros.at(-1)!.date}, or shorter --horizons.`,
  );
}

export async function compare(
  zeros: readonly ZeroCurve[],
  options: CompareOptions,
  fit: (model: string, days: readonly ZeroCurve[]) => Promise<Fit>,
) {
  const {
    refit = "none",
    refitEvery = "month",
    window = DEFAULT_REFIT.window,
    hide = [],
    noiseFloor = DEFAULT_REFIT.noiseFloor,
  } = options;
  const absent = hide.filter((tenor) => !tenorsOf(zeros).includes(tenor));
  if (absent.length > 0) {
    throw new InputError(
      `--hide: there is no quote at ${absent.map(tenorLabel).join(", ")}. Choose from ${tenorsOf(zeros).slice(0, 40).map(tenorLabel).join(", ")}.`,
    );
  }
  // A nested model goes first, so that its fit is a start for the wider one.
  const fitAll = async (models: readonly string[], days: readonly ZeroCurve[]) => {
    const fits = new Map<string, Fit>();
    for (const model of models.toSorted((a, b) => nestedIn(a).length - nestedIn(b).length)) {
      fits.set(model, await fit(model, days));
    }
    return fits;
  };
  const visible = hide.length > 0 ? hiding(zeros, hide) : zeros;
  const fits = await fitAll(options.models, visible);
  const trial =
    options.forecasts === false ? undefined : trialOf(visible, fits.get(options.models[0]!)!.tenors, options);
  const ofYields = options.models.filter((model) => modelNamed(model).observes === "yields");
  const trained = trial && refit === "none" ? await fitAll(ofYields, visible.slice(0, trial.first + 1)) : undefined;
  const settings = {
    ...DEFAULT_REFIT,
    every: refitEvery,
    noiseFloor,
    window: refit === "expanding" ? visible.length : window,
  };
  const stepped = (model: string, once: Map<string, Fit> | undefined) =>
    refit === "none" ? fixedFilter(visible, once!.get(model)!) : rollingFilter(visible, model, settings);

  const rows = options.models.map((model) => ({
    ...inSample(fits.get(model)!, [...fits.values()], visible),
    outOfSample: trial && ofYields.includes(model) ? outOfSample(trial, stepped(model, trained)) : null,
    hidden: hide.length > 0 ? recovery(zeros, hide, stepped(model, fits)) : null,
  }));
  return {
    rows,
    split: trial ? visible[trial.first]!.date : null,
    refit,
    level: trial?.level ?? null,
    defaultForecast: trial ? outOfSample(trial) : null,
  };
}

export type Comparison = Awaited<ReturnType<typeof compare>>;

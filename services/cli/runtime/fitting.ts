import { tenorsOf, type ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { subsetOf, USUAL_MOST_TENORS } from "../../../shared/rates/curves/tenor-subset.ts";
import { type Fit, fitWith } from "../../../shared/rates/estimation/fit.ts";
import type { LocalOptimum } from "../../../shared/rates/estimation/local-search.ts";
import { isEnoughHistory } from "../../../shared/rates/estimation/schedule.ts";
import { DEFAULT_REFIT } from "../../../shared/rates/estimation/settings.ts";
import { MOST_MODEL_TENORS, regressorCount } from "../../../shared/rates/models/check-parameters.ts";
import { GAS_CURVE_ID } from "../../../shared/rates/models/families/gas-curve/id.ts";
import { whyNotFitted } from "../../../shared/rates/models/live-step.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import type { ParameterSet } from "../../../shared/rates/models/types.ts";
import { firstOf, lastOf } from "../../../shared/util/collections.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { FitFlags, ModelFlags } from "../options/fit-flags.ts";
import { note, noteList } from "../output/output.ts";
import { SearchScheduler } from "./search-scheduler.ts";

type Fitter = (model: string, days: readonly ZeroCurve[]) => Promise<Fit>;

/** `use` gets a function that fits models on some days. Fits of the same days share their nested models' searches. */
export async function withFitter<Result>(flags: FitFlags, use: (fit: Fitter) => Promise<Result>): Promise<Result> {
  const scheduler = new SearchScheduler(flags.threads);
  const optimaByDays = new WeakMap<readonly ZeroCurve[], Map<string, LocalOptimum>>();
  const options = {
    effort: flags.effort,
    noiseFloor: flags.noiseFloor,
    // Where the user chose the tenors, keep as many as a model can take.
    mostTenors: flags.tenors ? MOST_MODEL_TENORS : undefined,
  };

  const fit: Fitter = (model, days) => {
    if (!optimaByDays.has(days)) optimaByDays.set(days, new Map());
    return fitWith(scheduler.newRunner(), model, days, options, optimaByDays.get(days));
  };
  try {
    return await use(fit);
  } finally {
    await scheduler.close();
  }
}

export async function fitModel(model: string, days: readonly ZeroCurve[], flags: FitFlags): Promise<Fit> {
  const fit = await withFitter(flags, (fitOn) => fitOn(model, days));

  const leavesTenorsOut = !modelNamed(model).unfitted && tenorsOf(days).some((tenor) => !fit.tenors.includes(tenor));
  if (leavesTenorsOut) {
    note(`note: ${model} is fitted on ${fit.tenors.map(tenorLabel).join(", ")}. Choose others with --tenors.`);
  }
  if (!fit.converged) note("warning: the search stopped before it converged. Try --effort wide.");
  return fit;
}

/** From `--params`, or else from fitting `--model`, by default gas-curve. */
export async function parametersFor(days: readonly ZeroCurve[], flags: ModelFlags): Promise<ParameterSet> {
  if (flags.params) return parametersFromFile(flags.params, days, flags.model);
  const { model = GAS_CURVE_ID } = flags;
  const { unfitted } = modelNamed(model);
  const isTooShort = !isEnoughHistory(days.length, firstOf(days).date, lastOf(days).date, DEFAULT_REFIT);
  if (!unfitted || !isTooShort) return fitModel(model, days, flags);

  note(`note: the history is too short to fit ${model} on, so it runs on its default parameters.`);
  return { ...unfitted, tenors: subsetOf(tenorsOf(days), USUAL_MOST_TENORS) };
}

async function parametersFromFile(
  path: string,
  days: readonly ZeroCurve[],
  model: string | undefined,
): Promise<ParameterSet> {
  const { readParameters } = await import("../input/parameter-file.ts");
  const parameters = await readParameters(path, days);
  if (model && model !== parameters.model)
    throw new InputError(`${path} is for ${parameters.model}. Leave out --model.`);

  const sharesATenor = tenorsOf(days).some((tenor) => parameters.tenors.includes(tenor));
  if (!sharesATenor && !modelNamed(parameters.model).unfitted) {
    const labels = parameters.tenors.map(tenorLabel).join(", ");
    throw new InputError(`${path} is for ${labels}, and the curve quotes none of these. Fit it again.`);
  }

  const needed = regressorCount(parameters);
  if (needed > 0 && lastOf(days).regressors?.length !== needed) {
    throw new InputError(`${path} needs ${needed} regressor(s). Give them with --regressors.`);
  }
  return parameters;
}

/** Leaves out, with a note, the days that have too few quotes for a model that fits each day alone. */
export function fittableDays(model: string, days: readonly ZeroCurve[]): ZeroCurve[] {
  const reasons = days.map((day) => whyNotFitted(model, day));
  noteList(
    "Days that are not fitted",
    days.flatMap(({ date }, t) => (reasons[t] ? `${date}: ${reasons[t]}` : [])),
  );
  const fittable = days.filter((_, t) => !reasons[t]);
  if (fittable.length === 0)
    throw new InputError(`No day has enough quotes for ${model}. Use gas-curve, which needs one.`);
  return fittable;
}

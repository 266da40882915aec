import { tenorsOf, type ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { type Fit, fitWith } from "../../../shared/rates/estimation/fit.ts";
import type { LocalOptimum } from "../../../shared/rates/estimation/local-search.ts";
import { MOST_MODEL_TENORS, regressorCount } from "../../../shared/rates/models/check-parameters.ts";
import type { ParameterSet } from "../../../shared/rates/models/types.ts";
import { lastOf } from "../../../shared/util/collections.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { FitFlags, ModelFlags } from "../options/fit-flags.ts";
import { note } from "../output/output.ts";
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

  const leavesTenorsOut = tenorsOf(days).some((tenor) => !fit.tenors.includes(tenor));
  if (leavesTenorsOut) {
    note(`note: ${model} is fitted on ${fit.tenors.map(tenorLabel).join(", ")}. Choose others with --tenors.`);
  }
  if (!fit.converged) note("warning: the search stopped before it converged. Try --effort wide.");
  return fit;
}

/** From `--params`, or else from fitting `--model`. */
export async function parametersFor(days: readonly ZeroCurve[], flags: ModelFlags): Promise<ParameterSet> {
  if (flags.params) return parametersFromFile(flags.params, days, flags.model);
  if (flags.model) return fitModel(flags.model, days, flags);
  throw new InputError("Give --model to fit a model first, or --params with a file that `fit --json` wrote.");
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
  if (!sharesATenor) {
    const labels = parameters.tenors.map(tenorLabel).join(", ");
    throw new InputError(`${path} is for ${labels}, and the curve quotes none of these. Fit it again.`);
  }

  const needed = regressorCount(parameters);
  if (needed > 0 && lastOf(days).regressors?.length !== needed) {
    throw new InputError(`${path} needs ${needed} regressor(s). Give them with --regressors.`);
  }
  return parameters;
}

// Fits from the command line, spread over worker threads where that pays.
import type { Pool } from "../../../infra/workers/pool.ts";
import type { ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { type Fit, type FitOptions, fitWith, type RunLocalSearches } from "../../../shared/rates/estimation/fit.ts";
import type { LocalOptimum } from "../../../shared/rates/estimation/likelihood.ts";
import { localSearcher } from "../../../shared/rates/estimation/search.ts";
import { MOST_MODEL_TENORS } from "../../../shared/rates/models/filter.ts";
import { regressorCount } from "../../../shared/rates/models/runner.ts";
import type { ParameterSet } from "../../../shared/rates/models/types.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { CurveFlags } from "../options/curve-flags.ts";
import { note, progress } from "../output/output.ts";

export interface FitFlags extends CurveFlags, Pick<FitOptions, "effort" | "noiseFloor"> {
  readonly threads?: number;
  readonly json?: boolean;
}

export interface ModelFlags extends FitFlags {
  readonly model?: string;
  readonly params?: string;
}

/** Starting threads and compiling in each costs about this much, so shorter work stays on this one. */
const WORTH_THREADS_MS = 700;

/** `use` gets a function that fits models on some days. Fits of the same days share their nested models' searches. */
export async function withFitter<Result>(
  flags: FitFlags,
  use: (fit: (model: string, days: readonly ZeroCurve[]) => Promise<Fit>) => Promise<Result>,
) {
  const began = performance.now();
  const bar = progress("Searching");
  const searched = new WeakMap<object, Map<string, LocalOptimum>>();
  let pool: Pool | undefined;
  let climbed = 0;

  function climbing(): RunLocalSearches {
    let here: ReturnType<typeof localSearcher> | undefined;
    let text: string | undefined;
    return async (sample, climbs) => {
      const total = climbed + climbs.length;
      const counted = (peak: LocalOptimum) => {
        bar.update(++climbed, total);
        return peak;
      };
      const peaks: LocalOptimum[] = [];
      here ??= localSearcher(sample);
      while (
        peaks.length < climbs.length &&
        (flags.threads === 1 || performance.now() - began < WORTH_THREADS_MS || climbs.length === 1)
      ) {
        peaks.push(counted(here(climbs[peaks.length]!)));
      }
      if (peaks.length === climbs.length) return peaks;
      pool ??= (await import("../../../infra/workers/pool.ts")).openPool(flags.threads);
      text ??= JSON.stringify(sample);
      const rest = climbs
        .slice(peaks.length)
        .map(async (climb) => counted(await pool!.run("climb", { sample: text!, climb })));
      return [...peaks, ...(await Promise.all(rest))];
    };
  }

  try {
    return await use((model, days) => {
      if (!searched.has(days)) searched.set(days, new Map());
      const options = {
        effort: flags.effort,
        noiseFloor: flags.noiseFloor,
        mostTenors: flags.tenors && MOST_MODEL_TENORS,
      };
      return fitWith(climbing(), model, days, options, searched.get(days));
    });
  } finally {
    bar.stop();
    await pool?.close();
  }
}

export async function fitModel(model: string, days: readonly ZeroCurve[], flags: FitFlags): Promise<Fit> {
  const fit = await withFitter(flags, (fitOn) => fitOn(model, days));
  if (days.some((day) => day.tenors.some((tenor) => !fit.tenors.includes(tenor)))) {
    note(`note: ${model} is fitted on ${fit.tenors.map(tenorLabel).join(", ")}. Choose others with --tenors.`);
  }
  if (!fit.converged) note("warning: the search stopped before it converged. Try --effort wide.");
  return fit;
}

/** From `--params`, or else from fitting `--model`. */
export async function parametersFor(
  days: readonly ZeroCurve[],
  flags: ModelFlags,
  usual?: string,
): Promise<ParameterSet> {
  const { params, model = usual } = flags;
  if (!params) {
    if (!model) {
      throw new InputError("Give --model to fit a model first, or --params with a file that `fit --json` wrote.");
    }
    return fitModel(model, days, flags);
  }
  const parameters = await (await import("../input/parameter-file.ts")).readParameters(params, days);
  if (flags.model && flags.model !== parameters.model) {
    throw new InputError(`${params} is for ${parameters.model}. Leave out --model.`);
  }
  if (!days.some((day) => day.tenors.some((tenor) => parameters.tenors.includes(tenor)))) {
    throw new InputError(
      `${params} is for ${parameters.tenors.map(tenorLabel).join(", ")}, and the curve quotes none of these. Fit it again.`,
    );
  }
  const needed = regressorCount(parameters.params);
  if (needed > 0 && days.at(-1)!.regressors?.length !== needed) {
    throw new InputError(`${params} needs ${needed} regressor(s). Give them with --regressors.`);
  }
  return parameters;
}

// What each day of a file takes from a model: a fixed decay, given parameters, or the pipeline's weekly refits.

import { defaultThreads } from "../../../../infra/system/threads.ts";
import { USUAL_DECAY } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import type { MarketData } from "../../../../shared/rates/portfolio/book-valuer.ts";
import { type ModelInputs, modelInputsOf } from "../../../../shared/rates/portfolio/model-day.ts";
import { type RefittedModel, refittedInputs } from "../../../../shared/rates/portfolio/refitted-inputs.ts";
import { note } from "../../output/output.ts";
import { progressBar } from "../../output/progress.ts";
import { parametersFor } from "../../runtime/fitting.ts";
import type { BookFlags } from "./book-flags.ts";

/** The refits of fewer days take about as long as starting a thread. */
const LEAST_DAYS_FOR_WORKER = 1000;

/** Day by day. With `isUsedMeanwhile`, refits run on another thread, ahead of the days that have been asked for. */
export async function* modelInputs(
  model: string | undefined,
  days: readonly MarketData[],
  flags: BookFlags,
  { isUsedMeanwhile = false } = {},
): AsyncGenerator<ModelInputs, void> {
  const zeros = days.map(({ zero }) => zero);
  if (!model || flags.decay) return yield* zeros.map(() => ({ decay: flags.decay }));
  if (flags.params) return yield* filterDays(await parametersFor(zeros, flags), zeros).days.map(modelInputsOf);

  const settings = { ...DEFAULT_REFIT, window: Math.max(flags.window, DEFAULT_REFIT.minimum) };
  const request = { model, days: zeros, settings };
  const hasUseForWorker = isUsedMeanwhile && days.length >= LEAST_DAYS_FOR_WORKER && defaultThreads() > 1;
  yield* withProgress(request, hasUseForWorker ? refittedOnWorker(request) : refittedInputs(request));
}

export async function withInputs(days: readonly MarketData[], inputs: AsyncIterable<ModelInputs>) {
  const whole: MarketData[] = [];
  for await (const ofDay of inputs) whole.push({ ...days[whole.length]!, ...ofDay });
  return whole;
}

async function* refittedOnWorker(request: RefittedModel): AsyncGenerator<ModelInputs[], void> {
  const { openPool } = await import("../../../../infra/workers/pool.ts");
  const pool = openPool(1);
  try {
    yield* pool.stream("refittedInputs", request);
  } finally {
    await pool.close();
  }
}

async function* withProgress(
  { model, days }: RefittedModel,
  batches: Iterable<ModelInputs[]> | AsyncIterable<ModelInputs[]>,
): AsyncGenerator<ModelInputs, void> {
  const bar = progressBar(`Refitting ${model}`);
  let done = 0;
  let last: ModelInputs | undefined;
  try {
    for await (const batch of batches) {
      yield* batch;
      done += batch.length;
      last = batch.at(-1) ?? last;
      bar.update(done, days.length);
    }
  } finally {
    bar.stop();
  }
  if (last?.decay === undefined) {
    note(`note: ${model} has no fit on these days, so the usual decay of ${USUAL_DECAY} stands in.`);
  }
}

// What each day of a file takes from a model: a fixed decay, given parameters, or the pipeline's weekly refits.

import { defaultThreads } from "../../../../infra/system/threads.ts";
import type { Pool } from "../../../../infra/workers/pool.ts";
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

/**
 * Gives `use` a thread for the refits, where they are needed and there is a core for them. Call it before the files are
 * read, so that the thread loads its code meanwhile.
 */
export async function withRefitThread<Result>(
  model: string | undefined,
  flags: BookFlags,
  use: (thread?: Pool) => Promise<Result>,
): Promise<Result> {
  if (!model || flags.decay || flags.params || defaultThreads() === 1) return use();
  const { openPool } = await import("../../../../infra/workers/pool.ts");
  const thread = openPool(1);
  // A thread that cannot start fails its next task too.
  thread.run("ready", undefined).catch(() => {});
  try {
    return await use(thread);
  } finally {
    await thread.close();
  }
}

/** Day by day. On a `thread`, the refits run ahead of the days that have been asked for. */
export async function* modelInputs(
  model: string | undefined,
  days: readonly MarketData[],
  flags: BookFlags,
  thread?: Pool,
): AsyncGenerator<ModelInputs, void> {
  const zeros = days.map(({ zero }) => zero);
  if (!model || flags.decay) return yield* zeros.map(() => ({ decay: flags.decay }));
  if (flags.params) return yield* filterDays(await parametersFor(zeros, flags), zeros).days.map(modelInputsOf);

  const settings = { ...DEFAULT_REFIT, window: Math.max(flags.window, DEFAULT_REFIT.minimum) };
  const request = { model, days: zeros, settings };
  yield* withProgress(request, thread?.stream("refittedInputs", request) ?? refittedInputs(request));
}

export async function withInputs(days: readonly MarketData[], inputs: AsyncIterable<ModelInputs>) {
  const whole: MarketData[] = [];
  for await (const ofDay of inputs) whole.push({ ...days[whole.length]!, ...ofDay });
  return whole;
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

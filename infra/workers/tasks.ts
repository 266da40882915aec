// What worker threads run. Each task is a pure function, so the number of threads never changes a result.

import type { readCurves } from "../../shared/loaders/read.ts";
import type { LocalOptimum, Sample } from "../../shared/rates/estimation/likelihood.ts";
import { type RefitTask, refitChain } from "../../shared/rates/estimation/refit-chain.ts";
import { type LocalSearch, localSearcher } from "../../shared/rates/estimation/search.ts";
import { forecast } from "../../shared/rates/forecasting/forecast.ts";
import { InputError } from "../../shared/util/errors.ts";

let last: { key: string; climb: (climb: LocalSearch) => LocalOptimum } | undefined;

const TASKS = {
  refit: (task: RefitTask) => [...refitChain(task)],
  /** The sample comes as JSON, which is parsed and loaded only when it differs from the last task's. */
  climb({ sample, climb }: { sample: string; climb: LocalSearch }): LocalOptimum {
    if (last?.key !== sample) last = { key: sample, climb: localSearcher(JSON.parse(sample) as Sample) };
    return last.climb(climb);
  },
  forecast: (request: Parameters<typeof forecast>) => forecast(...request),
  read: async (request: Parameters<typeof readCurves>) =>
    (await import("../../shared/loaders/read.ts")).readCurves(...request),
};
export type Tasks = typeof TASKS;

/** An error loses its class on the way to another thread, so an InputError travels as a value. */
export default async function run({ name, input }: { name: keyof Tasks; input: never }) {
  try {
    return { value: await TASKS[name](input) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

// What worker threads run. Each task is a pure function, so the number of threads never changes a result.

import type { MessagePort } from "node:worker_threads";
import type { inspectCashFlows, inspectFills, inspectHoldings } from "../../shared/loaders/books/inspect.ts";
import type { readCurves } from "../../shared/loaders/read.ts";
import { type LocalOptimum, localSearcher, type SearchBatch } from "../../shared/rates/estimation/local-search.ts";
import { type RefitTask, refitChain } from "../../shared/rates/estimation/refit-chain.ts";
import type { Sample } from "../../shared/rates/estimation/sample.ts";
import { forecast } from "../../shared/rates/forecasting/forecast.ts";
import type { tryBook } from "../../shared/rates/hedging/trial.ts";
import { refittedInputs } from "../../shared/rates/portfolio/refitted-inputs.ts";
import { InputError } from "../../shared/util/errors.ts";

let lastSample: { readonly json: string; readonly searcher: ReturnType<typeof localSearcher> } | undefined;

/** The sample comes as JSON, which is parsed and loaded only when it differs from the last task's. */
function localSearches({ sample, batch }: { sample: string; batch: SearchBatch }): LocalOptimum[] {
  if (lastSample?.json !== sample) lastSample = { json: sample, searcher: localSearcher(JSON.parse(sample) as Sample) };
  return lastSample.searcher(batch);
}

/** The file readers are loaded on first use, since most workers never need them. */
async function read(request: Parameters<typeof readCurves>) {
  const loaders = await import("../../shared/loaders/read.ts");
  return loaders.readCurves(...request);
}

const bookFiles = () => import("../../shared/loaders/books/inspect.ts");
const trial = () => import("../../shared/rates/hedging/trial.ts");

const TASKS = {
  refit: (task: RefitTask) => [...refitChain(task)],
  localSearches,
  /** Answers once the thread has started and loaded its code. */
  ready: (_: undefined) => true,
  forecast: (request: Parameters<typeof forecast>) => forecast(...request),
  read,
  inspectHoldings: async (request: Parameters<typeof inspectHoldings>) =>
    (await bookFiles()).inspectHoldings(...request),
  inspectCashFlows: async (request: Parameters<typeof inspectCashFlows>) =>
    (await bookFiles()).inspectCashFlows(...request),
  inspectFills: async (request: Parameters<typeof inspectFills>) => (await bookFiles()).inspectFills(...request),
  tryBook: async (request: Parameters<typeof tryBook>) => (await trial()).tryBook(...request),
};

/** These send their results in parts. */
const STREAMS = { refittedInputs };

export type Tasks = typeof TASKS;
export type Streams = typeof STREAMS;

type Request =
  | { readonly name: keyof Tasks; readonly input: never; readonly port?: undefined }
  | { readonly name: keyof Streams; readonly input: never; readonly port: MessagePort };

function perform(request: Request) {
  if (!request.port) return TASKS[request.name](request.input);
  for (const value of STREAMS[request.name](request.input)) request.port.postMessage({ value });
  request.port.postMessage({ done: true });
  return undefined;
}

/** An error loses its class on the way to another thread, so an InputError travels as a value. */
export default async function run(request: Request) {
  try {
    return { value: await perform(request) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

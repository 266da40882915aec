import type { Pool } from "../../../infra/workers/pool.ts";
import type { RunLocalSearches } from "../../../shared/rates/estimation/fit.ts";
import { type LocalOptimum, type LocalSearch, localSearcher } from "../../../shared/rates/estimation/local-search.ts";
import type { Sample } from "../../../shared/rates/estimation/sample.ts";
import { progressBar } from "../output/progress.ts";

/** Starting threads and compiling in each costs about this much, so shorter work stays on the main one. */
const WORTH_THREADS_MS = 700;

/** Runs the local searches of a command's fits: on the main thread at first, and on workers once that pays. */
export class SearchScheduler {
  readonly #threads: number | undefined;
  readonly #startedAt = performance.now();
  readonly #bar = progressBar("Searching");
  #pool: Pool | undefined;
  #finishedCount = 0;

  constructor(threads: number | undefined) {
    this.#threads = threads;
  }

  /** For one fit. Its batches share a sample, which is therefore compiled and serialised once. */
  newRunner(): RunLocalSearches {
    let searchHere: ReturnType<typeof localSearcher> | undefined;
    let sampleJson: string | undefined;

    return async (sample: Sample, searches) => {
      const total = this.#finishedCount + searches.length;
      searchHere ??= localSearcher(sample);

      const optima: LocalOptimum[] = [];
      for (const search of searches) {
        if (this.#areWorkersWorthIt(searches.length)) break;
        optima.push(searchHere(search));
        this.#countFinished(total);
      }
      const remaining = searches.slice(optima.length);
      if (remaining.length === 0) return optima;

      sampleJson ??= JSON.stringify(sample);
      return [...optima, ...(await this.#runOnWorkers(sampleJson, remaining, total))];
    };
  }

  async close(): Promise<void> {
    this.#bar.stop();
    await this.#pool?.close();
  }

  #areWorkersWorthIt(batchSize: number): boolean {
    if (this.#threads === 1 || batchSize === 1) return false;
    return performance.now() - this.#startedAt >= WORTH_THREADS_MS;
  }

  async #runOnWorkers(sample: string, searches: readonly LocalSearch[], total: number): Promise<LocalOptimum[]> {
    const { openPool } = await import("../../../infra/workers/pool.ts");
    this.#pool ??= openPool(this.#threads);
    const pool = this.#pool;

    const running = searches.map(async (search) => {
      const optimum = await pool.run("localSearch", { sample, search });
      this.#countFinished(total);
      return optimum;
    });
    return Promise.all(running);
  }

  #countFinished(total: number): void {
    this.#finishedCount++;
    this.#bar.update(this.#finishedCount, total);
  }
}

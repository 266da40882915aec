import { setImmediate as otherEvents } from "node:timers/promises";
import { defaultThreads } from "../../../infra/system/threads.ts";
import type { Pool } from "../../../infra/workers/pool.ts";
import type { RunLocalSearches } from "../../../shared/rates/estimation/fit.ts";
import { type LocalOptimum, localSearcher, type SearchBatch } from "../../../shared/rates/estimation/local-search.ts";
import type { Sample } from "../../../shared/rates/estimation/sample.ts";
import { progressBar } from "../output/progress.ts";

/** Starting threads and compiling in each costs about this much, so shorter work stays on the main one. */
const WORTH_THREADS_MS = 500;
/** Each thread takes at most so many starts at a time. */
const MOST_STARTS_PER_SHARE = 24;

/** Runs the local searches of a command's fits: on the main thread, and on workers beside it once that pays. */
export class SearchScheduler {
  readonly #workers: number;
  readonly #startedAt = performance.now();
  readonly #bar = progressBar("Searching");
  #opening: Promise<Pool> | undefined;
  /** Set once its workers answer, since the main thread cannot hand out work while it is busy with its own. */
  #pool: Pool | undefined;
  #finishedCount = 0;

  constructor(threads = defaultThreads()) {
    this.#workers = threads - 1;
  }

  /** For one fit. Its batches share a sample, which is therefore compiled and serialised once. */
  newRunner(): RunLocalSearches {
    let searchHere: ReturnType<typeof localSearcher> | undefined;
    let sampleJson: string | undefined;

    return async (sample: Sample, batch) => {
      const total = this.#finishedCount + batch.starts.length;
      searchHere ??= localSearcher(sample);

      const optima: LocalOptimum[] = [];
      while (optima.length < batch.starts.length) {
        const pool = await this.#readyPool();
        const [own, ...others] = sharesOf(batch, optima.length, pool ? pool.threads + 1 : 1);
        const elsewhere = others.map((share) => {
          sampleJson ??= JSON.stringify(sample);
          return pool!.run("localSearches", { sample: sampleJson, batch: share });
        });
        const found = [searchHere(own!), ...(await Promise.all(elsewhere))].flat();
        optima.push(...found);
        this.#finishedCount += found.length;
        this.#bar.update(this.#finishedCount, total);
      }
      return optima;
    };
  }

  async close(): Promise<void> {
    this.#bar.stop();
    await (await this.#opening)?.close();
  }

  async #readyPool(): Promise<Pool | undefined> {
    const isWorthIt = this.#workers > 0 && performance.now() - this.#startedAt >= WORTH_THREADS_MS;
    if (!isWorthIt) return undefined;
    this.#opening ??= this.#open();
    await this.#opening;
    await otherEvents();
    return this.#pool;
  }

  async #open(): Promise<Pool> {
    const { openPool } = await import("../../../infra/workers/pool.ts");
    const pool = openPool(this.#workers);
    const answers = Array.from({ length: pool.threads }, () => pool.run("ready", undefined));
    // They are refused if the pool is closed first, and by then the main thread has done all the work.
    Promise.all(answers).then(
      () => {
        this.#pool = pool;
      },
      () => {},
    );
    return pool;
  }
}

/** The next starts, for at most so many threads. A share's size is even, since its searches run in pairs. */
function sharesOf(batch: SearchBatch, from: number, threads: number): SearchBatch[] {
  const pairs = Math.ceil((batch.starts.length - from) / 2);
  const size = Math.min(MOST_STARTS_PER_SHARE, 2 * Math.ceil(pairs / threads));
  const shares = Array.from({ length: threads }, (_, k) => batch.starts.slice(from + k * size, from + (k + 1) * size));
  return shares.filter((starts) => starts.length > 0).map((starts) => ({ ...batch, starts }));
}

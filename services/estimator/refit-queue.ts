// Shares the fitting threads among the curves and models that have refits due.

import { asSentence, type Problem, problemOf } from "../../shared/pipeline/ports/problem.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { errorFields, messageOf } from "../../shared/util/errors.ts";
import { type Fitter, type RefitsDone, runDueRefits } from "./run-refits.ts";

/** A batch of refits aims to take this long, so that curves share the threads and progress is stored often. */
const BATCH_SECONDS = 0.5;
const LARGEST_BATCH = 64;
const MOST_BATCH_GROWTH = 4;
const RETRY_SECONDS = { first: 1, longest: 300 };
const FAILURES_THAT_PERSIST = 4;

/** The refits of one curve and model. Each starts from the one before, so they never run side by side. */
interface RefitJob {
  readonly curve: string;
  readonly model: string;
  batchSize: number;
  /** In a row. */
  failures: number;
  /** Why the last turn failed, and when the first of that row did, in milliseconds since 1970. */
  failing?: { readonly reason: string; readonly since: number } | undefined;
  /** In the clock's elapsed seconds. */
  notBefore: number;
  isRunning: boolean;
  /** Whether it needs another turn. */
  isRequested: boolean;
}

const keyOf = (curve: string, model: string) => JSON.stringify([curve, model]);

export class RefitQueue {
  /** Set when some refit has failed several times in a row. The queue goes on trying. */
  persistentFailure: Error | undefined;
  readonly #context: ServiceContext;
  readonly #fitter: Fitter;
  /** In the order in which they get a thread. */
  readonly #jobs = new Map<string, RefitJob>();
  readonly #running = new Set<Promise<void>>();
  #isStopping = false;

  constructor(context: ServiceContext, fitter: Fitter) {
    this.#context = context;
    this.#fitter = fitter;
  }

  get isEmpty(): boolean {
    return this.#jobs.size === 0;
  }

  problems(): Problem[] {
    return [...this.#jobs.values()].flatMap(({ curve, model, failures, failing }) => {
      if (!failing || failures < FAILURES_THAT_PERSIST) return [];
      const message =
        `The refits of ${model} on curve "${curve}" keep failing: ${asSentence(failing.reason)} ` +
        "Hedges wait for them. After a time-out, raise estimator.timeoutSeconds; else report the stack in the log.";
      return problemOf({
        kind: "work-failing",
        service: "estimator",
        curve,
        subject: model,
        since: failing.since,
        message,
      });
    });
  }

  request(curve: string, model: string): void {
    const key = keyOf(curve, model);
    const job = this.#jobs.get(key);
    if (job) job.isRequested = true;
    else
      this.#jobs.set(key, {
        curve,
        model,
        batchSize: 1,
        failures: 0,
        notBefore: 0,
        isRunning: false,
        isRequested: true,
      });
  }

  /** Gives each free thread a job that is ready. */
  dispatch(): void {
    for (const job of this.#jobs.values()) {
      if (this.#isStopping || this.#running.size >= this.#fitter.threads) return;
      if (job.isRunning || job.notBefore > this.#context.clock.elapsed()) continue;
      const turn = this.#takeTurn(job).then(() => {
        this.#running.delete(turn);
        this.dispatch();
      });
      this.#running.add(turn);
    }
  }

  stopDispatching(): void {
    this.#isStopping = true;
  }

  /** Ends the fits that are under way. Their refits stay due. */
  async close(): Promise<void> {
    await this.#fitter.close();
    await Promise.all(this.#running);
  }

  async #takeTurn(job: RefitJob): Promise<void> {
    job.isRunning = true;
    job.isRequested = false;
    try {
      const done = await runDueRefits(this.#context, this.#fitter, job, job.batchSize);
      job.failures = 0;
      job.failing = undefined;
      if (done) {
        job.batchSize = nextBatchSize(done);
        job.isRequested = true;
      }
    } catch (error) {
      if (this.#isStopping) return;
      this.#scheduleRetry(job, error);
    }
    job.isRunning = false;

    // A job that needs another turn goes to the back.
    const key = keyOf(job.curve, job.model);
    this.#jobs.delete(key);
    if (job.isRequested) this.#jobs.set(key, job);
  }

  #scheduleRetry(job: RefitJob, error: unknown): void {
    const { clock, log } = this.#context;
    const { curve, model } = job;
    job.failures += 1;
    const retryInSeconds = backoff(job.failures, RETRY_SECONDS);
    job.notBefore = clock.elapsed() + retryInSeconds;
    job.batchSize = 1;
    job.isRequested = true;

    const reason = messageOf(error);
    job.failing = { reason, since: job.failing?.since ?? clock.now().getTime() };
    log.error(
      { curve, model, ...errorFields(error), retryInSeconds },
      "A refit did not finish; it will be tried again",
    );
    if (job.failures >= FAILURES_THAT_PERSIST) {
      this.persistentFailure = new Error(`The refits of ${model} keep failing: ${reason}`);
    }
  }
}

function nextBatchSize({ count, secondsEach }: RefitsDone): number {
  return Math.min(LARGEST_BATCH, MOST_BATCH_GROWTH * count, Math.ceil(BATCH_SECONDS / secondsEach));
}

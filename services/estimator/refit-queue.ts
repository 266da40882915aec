// Shares the fitting threads among the curves and models that have refits due.

import { asSentence, type Problem, problemOf } from "../../shared/pipeline/ports/problem.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { type DayNumber, dayNumber } from "../../shared/rates/dates/dates.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { getOrCreate } from "../../shared/util/collections.ts";
import { errorFields, messageOf } from "../../shared/util/errors.ts";
import { type Fitter, type RefitsDone, runDueRefits } from "./run-refits.ts";

/**
 * A batch of refits aims to take this long. Curves then share the threads and progress is stored often, while reading
 * the window and sending it to a thread stay a small part.
 */
const BATCH_SECONDS = 1.5;
const LARGEST_BATCH = 200;
const MOST_BATCH_GROWTH = 4;
const RETRY_SECONDS = { first: 1, longest: 300 };
const FAILURES_THAT_PERSIST = 4;

/** The refits of one curve and model. Each starts from the one before, so they never run side by side. */
interface RefitJob {
  readonly curve: string;
  readonly model: string;
  batchSize: number;
  /** The day of the last refit that it has done. */
  reached: DayNumber;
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

const NEW_JOB = {
  batchSize: 1,
  reached: Number.MIN_SAFE_INTEGER,
  failures: 0,
  notBefore: 0,
  isRunning: false,
  isRequested: true,
};

const byProgress = (a: RefitJob, b: RefitJob) => a.reached - b.reached;

export class RefitQueue {
  /** Set when some refit has failed several times in a row. The queue goes on trying. */
  persistentFailure: Error | undefined;
  readonly #context: ServiceContext;
  readonly #fitter: Fitter;
  /** By curve, in the order in which they get a thread. */
  readonly #jobs = new Map<string, RefitJob[]>();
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
    return [...this.#jobs.values()].flat().flatMap(({ curve, model, failures, failing }) => {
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
    const jobs = getOrCreate(this.#jobs, curve, () => []);
    const job = jobs.find((other) => other.model === model);
    if (job) job.isRequested = true;
    else jobs.push({ curve, model, ...NEW_JOB });
  }

  /** Gives each free thread a job that is ready. */
  dispatch(): void {
    for (const jobs of this.#jobs.values()) {
      // The model that is furthest behind goes first, so that the slowest does not end alone on one thread.
      for (const job of jobs.toSorted(byProgress)) {
        if (this.#isStopping || this.#running.size >= this.#fitter.threads) return;
        if (job.isRunning || job.notBefore > this.#context.clock.elapsed()) continue;
        const turn = this.#takeTurn(job).then(() => {
          this.#running.delete(turn);
          this.dispatch();
        });
        this.#running.add(turn);
      }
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
        job.reached = dayNumber(done.through);
        job.isRequested = true;
      }
    } catch (error) {
      if (this.#isStopping) return;
      this.#scheduleRetry(job, error);
    }
    job.isRunning = false;

    // A curve that needs another turn goes to the back.
    const left = (this.#jobs.get(job.curve) ?? []).filter((other) => other !== job || job.isRequested);
    this.#jobs.delete(job.curve);
    if (left.length > 0) this.#jobs.set(job.curve, left);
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

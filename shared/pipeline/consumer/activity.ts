// Tells a consumer that is hard at work from one that is stuck. The offsets of both stand still.

import { messageOf } from "../../util/errors.ts";
import type { Clock } from "../ports/service.ts";

/** The share of its time for which a consumer must have been handling batches to count as hard at work. */
const BUSY_SHARE = 0.5;

interface BatchInHand {
  readonly curves: ReadonlySet<string>;
  /** In the clock's elapsed seconds: up to when its time has been counted. */
  countedTo: number;
}

/** Time counts only once it has led to something: a commit for one of the batch's curves, or the batch's end. */
export class Activity {
  /** Why the latest batch is being tried again, if it is. */
  outage: string | undefined;
  readonly #clock: Clock;
  readonly #inHand = new Set<BatchInHand>();
  #busySeconds = 0;
  #askedAt: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#askedAt = clock.elapsed();
  }

  async during<Result>(curves: Iterable<string>, handle: () => Promise<Result>): Promise<Result> {
    const batch = { curves: new Set(curves), countedTo: this.#clock.elapsed() };
    this.#inHand.add(batch);
    try {
      const result = await handle();
      this.#count(batch);
      this.outage = undefined;
      return result;
    } catch (error) {
      this.outage = messageOf(error);
      throw error;
    } finally {
      this.#inHand.delete(batch);
    }
  }

  /** A long history takes many commits within one batch. */
  noteCommit(curve: string): void {
    for (const batch of this.#inHand) {
      if (batch.curves.has(curve)) this.#count(batch);
    }
  }

  /** Since this was last asked. */
  hasBeenBusy(): boolean {
    const now = this.#clock.elapsed();
    const wasBusy = this.#busySeconds > BUSY_SHARE * (now - this.#askedAt);
    this.#busySeconds = 0;
    this.#askedAt = now;
    return wasBusy;
  }

  #count(batch: BatchInHand): void {
    const now = this.#clock.elapsed();
    this.#busySeconds += now - batch.countedTo;
    batch.countedTo = now;
  }
}

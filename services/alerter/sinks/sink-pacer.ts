// When a sink may next be sent anything. It is stored, so that it holds for all curves and alerters, and after a restart.

import { setTimeout as sleep } from "node:timers/promises";
import type { RemoteSink } from "../../../shared/alerts/sink-settings.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { OutboxWriter, readHead } from "../../../shared/pipeline/store/outbox-writer.ts";
import { digest } from "../../../shared/util/digest.ts";

/** Slack takes one message a second. */
const SLACK_GAP_MS = 1000;
/** Each alerter waits for one turn at most, so a later turn comes only of a clock that is wrong. */
const LONGEST_WAIT_MS = 10_000;

/** In milliseconds since 1970. */
interface Pace {
  /** The end of the sink's `Retry-After`. */
  readonly pausedUntil: number;
  readonly nextTurn: number;
}

const UNHINDERED: Pace = { pausedUntil: 0, nextTurn: 0 };

export class SinkPacer {
  /** The longest that `inTurn` waits. */
  readonly longestWaitMs: number;
  readonly #context: ServiceContext;
  readonly #gapMs: number;
  readonly #writerName: string;
  readonly #writer: OutboxWriter<Pace>;
  #pausedUntil = 0;
  #lastAnswerAt = 0;

  constructor(context: ServiceContext, { type, url }: RemoteSink) {
    this.#context = context;
    this.#gapMs = type === "slack" ? SLACK_GAP_MS : 0;
    this.longestWaitMs = type === "slack" ? LONGEST_WAIT_MS : 0;
    // Limits belong to the address: two sinks may share one, and a new one starts afresh.
    this.#writerName = `sink-pace/${digest(url)}`;
    this.#writer = new OutboxWriter(context, this.#writerName);
  }

  /** As far as this process knows. */
  get isPaused(): boolean {
    return this.#now() < this.#pausedUntil;
  }

  /** Also learns of a pause that another alerter was asked for. */
  async maySend(): Promise<boolean> {
    if (this.isPaused) return false;
    const stored = await readHead<Pace>(this.#context.store, SYSTEM, this.#writerName);
    this.#pausedUntil = stored?.pausedUntil ?? 0;
    return !this.isPaused;
  }

  async pause(seconds: number): Promise<void> {
    const until = this.#now() + 1000 * seconds;
    this.#pausedUntil = until;
    await this.#writer.update(SYSTEM, (pace = UNHINDERED) => ({
      state: { ...pace, pausedUntil: Math.max(pace.pausedUntil, until) },
    }));
  }

  /** Sends when its turn has come. The signal ends the wait early. */
  async inTurn<Result>(send: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    if (this.#gapMs === 0) return send();
    const turn = await this.#takeTurn();
    await sleep(Math.max(0, turn - this.#now()), undefined, { signal }).catch(() => {});
    const result = await send();
    this.#lastAnswerAt = this.#now();
    return result;
  }

  async #takeTurn(): Promise<number> {
    let turn = 0;
    await this.#writer.update(SYSTEM, (pace = UNHINDERED) => {
      const now = this.#now();
      // Counted from the answer, since the last request may have been slow to arrive.
      const earliest = Math.max(now, pace.nextTurn, this.#lastAnswerAt + this.#gapMs);
      turn = Math.min(earliest, now + this.longestWaitMs);
      return { state: { ...pace, nextTurn: turn + this.#gapMs } };
    });
    return turn;
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}

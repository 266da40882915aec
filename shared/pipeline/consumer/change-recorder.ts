// Gathers the curves that a service changes, and adds them to the change log a few times a second. No commit waits.

import { errorFields, UnavailableError } from "../../util/errors.ts";
import type { ServiceContext, Timer } from "../ports/service.ts";
import { appendChanges, CHANGES_PER_ROW, type CurveChange, type LoggedService } from "../store/change-log.ts";

const FLUSH_MS = 300;

type Context = Pick<ServiceContext, "bus" | "store" | "clock" | "log">;

export class ChangeRecorder {
  readonly #context: Context;
  readonly #service: LoggedService;
  /** By curve. */
  readonly #unlogged = new Map<string, CurveChange>();

  constructor(context: Context, service: LoggedService) {
    this.#context = context;
    this.#service = service;
  }

  note(change: CurveChange): void {
    const isUnannounced = change.isUnannounced || this.#unlogged.get(change.curve)?.isUnannounced;
    this.#unlogged.set(change.curve, { ...change, isUnannounced });
  }

  /** A commit that rejects may have been made all the same, so its curve is then noted. */
  async noteIfFails<Result>(curve: string, committing: Promise<Result>): Promise<Result> {
    try {
      return await committing;
    } catch (error) {
      this.note({ curve, isUnannounced: true });
      throw error;
    }
  }

  /** Stop the timer after the service's work, since that logs what is left. */
  start(): Timer {
    const timer = this.#context.clock.every(FLUSH_MS, () => this.#flush());
    return { stop: () => timer.stop().then(() => this.#flush()) };
  }

  async #flush(): Promise<void> {
    const changes = [...this.#unlogged.values()];
    for (let first = 0; first < changes.length; first += CHANGES_PER_ROW) {
      const row = changes.slice(first, first + CHANGES_PER_ROW);
      try {
        await appendChanges(this.#context, this.#service, row);
      } catch (error) {
        // The instance's heartbeat reports an outage.
        if (!(error instanceof UnavailableError))
          this.#context.log.error(errorFields(error), "Changes were not logged");
        return;
      }
      for (const change of row) {
        if (this.#unlogged.get(change.curve) === change) this.#unlogged.delete(change.curve);
      }
    }
  }
}

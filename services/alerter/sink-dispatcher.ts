// Takes queued alerts to one sink, at least once. Each sink has its own courier, so a dead one delays no other.

import type { Sink } from "../../shared/alerts/sink-settings.ts";
import { stampAction } from "../../shared/pipeline/commands/actions.ts";
import type { Http } from "../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  deliveryKey,
  type PendingDelivery,
  pendingDeliveries,
  sinkKey,
} from "../../shared/pipeline/store/alert-tables.ts";
import type { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { send } from "./sinks/send.ts";
import type { Head } from "./transaction.ts";

const LONGEST_PAUSE_SECONDS = { failed: 300, refused: 3600 };
const QUEUE_PAGE = 100;

export class SinkDispatcher {
  readonly sink: Sink;
  readonly #context: ServiceContext;
  readonly #http: Http;
  readonly #ledger: OutboxWriter<Head>;
  readonly #stopping = new AbortController();
  /** When each curve's queue is next worth a look, in milliseconds since 1970. */
  readonly #due = new Map<string, number>();
  #round: Promise<void> | undefined;

  constructor(context: ServiceContext, http: Http, ledger: OutboxWriter<Head>, sink: Sink) {
    this.sink = sink;
    this.#context = context;
    this.#http = http;
    this.#ledger = ledger;
  }

  get isBusy(): boolean {
    return this.#round !== undefined || [...this.#due.values()].includes(0);
  }

  /** Starts a round unless one is under way. `curve` may have something new. */
  wake(curve?: string): void {
    if (curve !== undefined) this.#due.set(curve, 0);
    this.#round ??= this.#deliverAll().finally(() => {
      this.#round = undefined;
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#round;
  }

  async #deliverAll(): Promise<void> {
    const { clock, log } = this.#context;
    for (const [curve, at] of this.#due) {
      if (this.#stopping.signal.aborted) return;
      if (at > clock.now().getTime()) continue;
      this.#due.delete(curve);
      const next = await this.#deliverNext(curve).catch((error) => {
        log.error({ curve, sink: this.sink.name, error: messageOf(error) }, "The queue of alerts could not be read");
        return clock.now().getTime() + 5000;
      });
      if (next !== undefined && !this.#due.has(curve)) this.#due.set(curve, next);
    }
  }

  /** Resolves with when to come back, or nothing when the queue is empty. */
  async #deliverNext(curve: string): Promise<number | undefined> {
    const { store, clock, log } = this.#context;
    const { sink } = this;
    const readyAt = ({ dueAt, claimedUntil }: PendingDelivery) => Math.max(dueAt, claimedUntil);
    let next: number | undefined;
    const claim = await this.#ledger.update(curve, async (head) => {
      const now = clock.now().getTime();
      const queue = await pendingDeliveries.range(store, curve, within(sinkKey(sink.name), { limit: QUEUE_PAGE }));
      // Order is kept, except past an alert that the sink refuses.
      const pending = queue.find((one) => !one.refused || readyAt(one) <= now);
      next = queue.length > 0 ? readyAt(pending ?? queue[0]!) : undefined;
      if (!head || !pending || readyAt(pending) > now) return undefined;
      const claimedUntil = now + 1000 * (2 + (sink.type === "log" ? 0 : sink.timeoutSeconds));
      return {
        state: head,
        pending,
        writes: [pendingDeliveries.put(deliveryKey(sink.name, pending.alert), { ...pending, claimedUntil })],
      };
    });
    if (!claim) return next;

    const { alert, attempts } = claim.pending;
    const miss = await send(this.#context, this.#http, sink, alert, this.#stopping.signal);
    await this.#ledger.update(curve, (head) => {
      const draft = new Transaction(store, curve);
      const key = deliveryKey(sink.name, alert);
      const now = clock.now();
      if (miss) {
        const longest = LONGEST_PAUSE_SECONDS[miss.refused ? "refused" : "failed"];
        const retryInSeconds = Math.min(longest, Math.max(miss.waitSeconds, 2 ** attempts));
        const { reason, refused } = miss;
        draft.put(pendingDeliveries, key, {
          ...claim.pending,
          attempts: attempts + 1,
          dueAt: now.getTime() + 1000 * retryInSeconds,
          lastError: reason,
          refused,
        });
        log.warn(
          { sink: sink.name, alert: alert.id, reason, retryInSeconds },
          "An alert was not delivered; it will be tried again",
        );
      } else {
        draft.remove(pendingDeliveries, key);
        draft.publish(
          "actions",
          stampAction({ type: "receipt", curve, alert: alert.id, revision: alert.revision, sink: sink.name }, now),
        );
      }
      return head && draft.change(head);
    });
    return 0;
  }
}

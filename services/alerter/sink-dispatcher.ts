// Delivers queued alerts to one sink, at least once. Each sink has its own dispatcher, so a dead one delays no other.

import type { Alert } from "../../shared/alerts/messages.ts";
import type { Sink } from "../../shared/alerts/sink-settings.ts";
import { stampAction } from "../../shared/pipeline/commands/actions.ts";
import type { Http } from "../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  type AlerterHead,
  deliveryKey,
  type PendingDelivery,
  pendingDeliveries,
  sinkPrefix,
} from "../../shared/pipeline/store/alert-tables.ts";
import type { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { errorFields } from "../../shared/util/errors.ts";
import { AlertRepeater } from "./sinks/alert-repeater.ts";
import { Alertmanager } from "./sinks/alertmanager.ts";
import type { DeliveryFailure } from "./sinks/exchange.ts";
import { send } from "./sinks/send.ts";
import { SinkPacer } from "./sinks/sink-pacer.ts";

/** In seconds. */
const RETRY_AFTER_FAILURE = { first: 1, longest: 300 };
const RETRY_AFTER_REFUSAL = { first: 1, longest: 3600 };
const RETRY_AFTER_STORE_ERROR_MS = 5000;
/** A claim outlasts the sink's timeout by this much, which leaves time to record the outcome. */
const CLAIM_MARGIN_SECONDS = 2;
const QUEUE_PAGE = 100;
/** A time that has always passed. */
const AT_ONCE = 0;

const readyAt = ({ dueAt, claimedUntil }: PendingDelivery) => Math.max(dueAt, claimedUntil);

export class SinkDispatcher {
  readonly sink: Sink;
  readonly #context: ServiceContext;
  readonly #http: Http;
  readonly #writer: OutboxWriter<AlerterHead>;
  readonly #stopping = new AbortController();
  /** By curve: when to look at its queue next, in milliseconds since 1970. */
  readonly #nextLook = new Map<string, number>();
  readonly #pacer: SinkPacer | undefined;
  readonly #repeater: AlertRepeater | undefined;
  #delivering: Promise<void> | undefined;

  /** With `once`, the process ends soon, and will not be there to repeat an alert. */
  constructor(
    context: ServiceContext,
    http: Http,
    writer: OutboxWriter<AlerterHead>,
    sink: Sink,
    { once = false } = {},
  ) {
    this.sink = sink;
    this.#context = context;
    this.#http = http;
    this.#writer = writer;
    if (sink.type !== "log") this.#pacer = new SinkPacer(context, sink);
    if (sink.type === "alertmanager") {
      const connection = { sink, http, clock: context.clock, stopping: this.#stopping.signal };
      const alertmanager = new Alertmanager(connection, { willRepeat: !once, publicUrl: context.config.api.publicUrl });
      this.#repeater = new AlertRepeater(context, sink, alertmanager);
    }
  }

  get isBusy(): boolean {
    if (this.#delivering !== undefined) return true;
    return !this.#pacer?.isPaused && [...this.#nextLook.values()].includes(AT_ONCE);
  }

  /** Starts to deliver what is due, unless that is under way. `curve` may have something new. */
  wake(curve?: string): void {
    if (curve !== undefined) this.#nextLook.set(curve, AT_ONCE);
    this.#delivering ??= this.#deliverAll().finally(() => {
      this.#delivering = undefined;
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#delivering;
  }

  /** A curve that is put back goes to the end of the map, which the loop reaches too. So curves take turns. */
  async #deliverAll(): Promise<void> {
    const { clock, log } = this.#context;
    await this.#repeatIfDue();
    for (const [curve, time] of this.#nextLook) {
      if (this.#stopping.signal.aborted || this.#pacer?.isPaused) return;
      if (time > clock.now().getTime()) continue;
      this.#nextLook.delete(curve);
      const next = await this.#deliverNext(curve).catch((error) => {
        log.error({ curve, sink: this.sink.name, ...errorFields(error) }, "The queue of alerts could not be read");
        return clock.now().getTime() + RETRY_AFTER_STORE_ERROR_MS;
      });
      if (next !== undefined && !this.#nextLook.has(curve)) this.#nextLook.set(curve, next);
      await this.#repeatIfDue();
    }
  }

  /** It runs between deliveries, so that no repeat can overtake an alert's resolution. */
  async #repeatIfDue(): Promise<void> {
    if (!this.#repeater?.isDue) return;
    this.#repeater.postpone();
    const { log } = this.#context;
    const sink = this.sink.name;
    try {
      if (!(await this.#maySend())) return;
      const failure = await this.#repeater.repeat();
      if (!failure || this.#stopping.signal.aborted) return;
      log.warn({ sink, reason: failure.reason }, "The active alerts were not repeated; they will be tried again");
      await this.#pauseIfAsked(failure);
    } catch (error) {
      log.error({ sink, ...errorFields(error) }, "The active alerts could not be read");
    }
  }

  async #maySend(): Promise<boolean> {
    return this.#pacer ? this.#pacer.maySend() : true;
  }

  async #pauseIfAsked({ waitSeconds }: DeliveryFailure): Promise<void> {
    if (waitSeconds > 0) await this.#pacer?.pause(waitSeconds);
  }

  #send(alert: Alert): Promise<DeliveryFailure | undefined> {
    if (this.#repeater) return this.#repeater.deliver(alert);
    const { signal } = this.#stopping;
    const attempt = () => send(this.#context, this.#http, this.sink, alert, signal);
    return this.#pacer ? this.#pacer.inTurn(attempt, signal) : attempt();
  }

  /** Resolves with when to come back, or nothing when the queue is empty. */
  async #deliverNext(curve: string): Promise<number | undefined> {
    if (!(await this.#maySend())) return AT_ONCE;
    const { claimed, nextReadyAt } = await this.#claimNext(curve);
    if (!claimed) return nextReadyAt;

    const failure = await this.#send(claimed.alert);
    if (failure) await this.#pauseIfAsked(failure);
    await this.#writer.update(curve, (head) => {
      const transaction = new Transaction(this.#context.store, curve);
      if (failure) this.#scheduleRetry(transaction, claimed, failure);
      else this.#recordReceipt(transaction, claimed);
      return head && transaction.toChange(head);
    });
    return AT_ONCE;
  }

  /** Marks the next delivery that is ready as taken, so that no other alerter sends it meanwhile. */
  async #claimNext(curve: string) {
    const { store, clock } = this.#context;
    const { sink } = this;
    let nextReadyAt: number | undefined;
    const claim = await this.#writer.update(curve, async (head) => {
      const now = clock.now().getTime();
      const queue = await pendingDeliveries.range(store, curve, within(sinkPrefix(sink.name), { limit: QUEUE_PAGE }));
      // Order is kept, except past an alert that the sink refuses.
      const next = queue.find((delivery) => !delivery.refused || readyAt(delivery) <= now) ?? queue[0];
      nextReadyAt = next && readyAt(next);
      if (!head || !next || readyAt(next) > now) return undefined;

      const timeoutSeconds = sink.type === "log" ? 0 : sink.timeoutSeconds;
      const longestWaitMs = this.#pacer?.longestWaitMs ?? 0;
      const claimedUntil = now + longestWaitMs + 1000 * (timeoutSeconds + CLAIM_MARGIN_SECONDS);
      const write = pendingDeliveries.put(deliveryKey(sink.name, next.alert), { ...next, claimedUntil });
      return { state: head, writes: [write], claimed: next };
    });
    return { claimed: claim?.claimed, nextReadyAt };
  }

  #scheduleRetry(transaction: Transaction, delivery: PendingDelivery, failure: DeliveryFailure): void {
    const { clock, log } = this.#context;
    const { reason, refused } = failure;
    const attempts = delivery.attempts + 1;
    const retry = refused ? RETRY_AFTER_REFUSAL : RETRY_AFTER_FAILURE;
    const retryInSeconds = Math.max(failure.waitSeconds, backoff(attempts, retry));

    transaction.put(pendingDeliveries, deliveryKey(this.sink.name, delivery.alert), {
      ...delivery,
      attempts,
      dueAt: clock.now().getTime() + 1000 * retryInSeconds,
      lastError: reason,
      refused,
    });
    log.warn(
      { sink: this.sink.name, alert: delivery.alert.id, reason, retryInSeconds },
      "An alert was not delivered; it will be tried again",
    );
  }

  /** The receipt goes on the bus, so that a store restored from the topics knows what was delivered. */
  #recordReceipt(transaction: Transaction, { alert }: PendingDelivery): void {
    const sink = this.sink.name;
    transaction.remove(pendingDeliveries, deliveryKey(sink, alert));
    const receipt = { type: "receipt", curve: transaction.scope, alert: alert.id, revision: alert.revision, sink };
    transaction.publish("actions", stampAction(receipt, this.#context.clock.now()));
  }
}

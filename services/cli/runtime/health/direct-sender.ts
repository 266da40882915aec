// Sends health alerts straight to one sink, past the alerter's queue in the store.

import { setTimeout as sleep } from "node:timers/promises";
import type { Alert } from "../../../../shared/alerts/messages.ts";
import type { Sink } from "../../../../shared/alerts/sink-settings.ts";
import type { Http } from "../../../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { backoff } from "../../../../shared/util/backoff.ts";
import { Alertmanager } from "../../../alerter/sinks/alertmanager.ts";
import { send } from "../../../alerter/sinks/send.ts";
import type { HealthAlerts } from "./health-alerts.ts";

const RETRY_SECONDS = { first: 1, longest: 60 };
/** Alertmanager ends an alert that is not sent again, and forgets all when it restarts. */
const REPEAT_SECONDS = 60;
const SLACK_GAP_MS = 1000;

export class DirectSender {
  readonly #context: ServiceContext;
  readonly #sink: Sink;
  readonly #willRepeat: boolean;
  readonly #stopping = new AbortController();
  #http: Http | undefined;
  #failures = 0;
  /** In the clock's elapsed seconds. */
  #notBefore = 0;
  #repeatAt = 0;

  constructor(context: ServiceContext, sink: Sink, { willRepeat }: { readonly willRepeat: boolean }) {
    this.#context = context;
    this.#sink = sink;
    this.#willRepeat = willRepeat;
  }

  /** Resolves with whether an alert was taken off the list. */
  async sendNext(alerts: HealthAlerts): Promise<boolean> {
    if (this.#context.clock.elapsed() < this.#notBefore) return false;
    const next = alerts.state.unsent.find(({ sink }) => sink === this.#sink.name);
    if (!next) {
      await this.#repeatIfDue(alerts);
      return false;
    }
    const isDone = await this.#send(next.alert);
    if (isDone) alerts.markSent(next);
    return isDone;
  }

  /** Up to the first failure. */
  async sendAll(alerts: HealthAlerts): Promise<void> {
    while (await this.sendNext(alerts)) {
      if (this.#sink.type === "slack") await sleep(SLACK_GAP_MS);
    }
  }

  abort(): void {
    this.#stopping.abort();
  }

  async close(): Promise<void> {
    await this.#http?.close();
  }

  async #repeatIfDue(alerts: HealthAlerts): Promise<void> {
    const { clock } = this.#context;
    if (this.#sink.type !== "alertmanager" || clock.elapsed() < this.#repeatAt) return;
    for (const { alert } of alerts.state.open) {
      if (alert.notify.includes(this.#sink.name) && !(await this.#send(alert))) return;
    }
    this.#repeatAt = clock.elapsed() + REPEAT_SECONDS;
  }

  /** False if it must be tried again. One that the sink refuses would be refused again. */
  async #send(alert: Alert): Promise<boolean> {
    const { clock, log } = this.#context;
    const failure = await this.#deliver(alert);
    this.#failures = failure ? this.#failures + 1 : 0;
    if (!failure) return true;

    const { reason, refused, waitSeconds } = failure;
    this.#notBefore = clock.elapsed() + Math.max(waitSeconds, backoff(this.#failures, RETRY_SECONDS));
    const outcome = refused ? "was refused" : "was not delivered; it will be tried again";
    log.warn({ sink: this.#sink.name, alert: alert.id, reason }, `A health alert ${outcome}`);
    return refused;
  }

  async #deliver(alert: Alert) {
    // Most processes never send anything, and need not load an HTTP client.
    this.#http ??= (await import("../../../../infra/net/http.ts")).openHttp();
    const sink = this.#sink;
    const stopping = this.#stopping.signal;
    if (sink.type !== "alertmanager") return send(this.#context, this.#http, sink, alert, stopping);
    const connection = { sink, http: this.#http, clock: this.#context.clock, stopping };
    const { publicUrl } = this.#context.config.api;
    return new Alertmanager(connection, { willRepeat: this.#willRepeat, publicUrl }).deliver(alert);
  }
}

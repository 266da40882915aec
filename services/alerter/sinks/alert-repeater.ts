// Keeps an Alertmanager in step with the store. It holds alerts in memory only, and expects to be sent them again.

import type { Alert } from "../../../shared/alerts/messages.ts";
import { isRoutedTo, type Sink } from "../../../shared/alerts/sink-settings.ts";
import { Rotation } from "../../../shared/pipeline/consumer/rotation.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { ALERTER, activeAlerts, alerts } from "../../../shared/pipeline/store/alert-tables.ts";
import { deletions } from "../../../shared/pipeline/store/system-tables.ts";
import { forEachConcurrently } from "../../../shared/util/concurrency.ts";
import { errorFields } from "../../../shared/util/errors.ts";
import { type Alertmanager, CONDITION_MS, EVENT_MS, type Notice } from "./alertmanager.ts";
import type { DeliveryFailure } from "./exchange.ts";

const REPEAT_MS = 60_000;
/** This often, further curves are read. That finds the alerts that another alerter has delivered. */
const SEARCH_MS = 15 * 60_000;
const READS_AT_ONCE = 8;
/** A later end would outlast every one that is sent now, and Alertmanager keeps the latest. */
const FURTHEST_END_MS = CONDITION_MS.sentOnce + EVENT_MS;
const AT_ONCE = 0;

const keyOf = ({ labels }: Notice) => JSON.stringify([labels.id, labels.curve, labels.severity]);
const ended = (notice: Notice): Notice => ({ ...notice, endsAt: "ended" });

export class AlertRepeater {
  readonly #context: ServiceContext;
  readonly #sink: Sink;
  readonly #rotation: Rotation;
  readonly #alertmanager: Alertmanager;
  /** What is thought to be firing there, by `keyOf`. */
  readonly #posted = new Map<string, Notice>();
  /** The curves that may have something to repeat. */
  readonly #curves = new Set<string>();
  #repeatAt = AT_ONCE;
  #searchAt = AT_ONCE;
  #listAt = AT_ONCE;

  constructor(context: ServiceContext, sink: Sink, alertmanager: Alertmanager) {
    this.#context = context;
    this.#sink = sink;
    this.#rotation = new Rotation(context, [ALERTER], () => context.store.scopes());
    this.#alertmanager = alertmanager;
  }

  get isDue(): boolean {
    const untilDue = this.#repeatAt - this.#now();
    const wasClockPutBack = untilDue > REPEAT_MS;
    return untilDue <= 0 || wasClockPutBack;
  }

  postpone(): void {
    this.#repeatAt = this.#now() + REPEAT_MS;
  }

  /** Sends one revision of an alert, and repeats it from then on while it fires. */
  async deliver(alert: Alert): Promise<DeliveryFailure | undefined> {
    const failure = await this.#alertmanager.deliver(alert);
    if (failure) return failure;
    const notice = this.#alertmanager.noticeOf(alert);
    if (alert.resolved) this.#posted.delete(keyOf(notice));
    else this.#posted.set(keyOf(notice), notice);
    this.#curves.add(alert.curve);
    return undefined;
  }

  /** Sends what is firing again, and ends what fires there though it is resolved or deleted here. */
  async repeat(): Promise<DeliveryFailure | undefined> {
    const now = this.#now();
    if (now >= this.#listAt) {
      const failure = await this.#adoptListed();
      // Many a proxy lets alerts be posted but not listed, so only a request for a pause ends the round.
      if (failure?.waitSeconds) return failure;
    }
    if (now >= this.#searchAt || this.#rotation.owesAllCurves) {
      for (const curve of await this.#rotation.nextTurn()) this.#curves.add(curve);
      this.#searchAt = now + SEARCH_MS;
    }

    const { firing, unread } = await this.#readFiring();
    const ending = await this.#toEnd(firing, unread);
    // One that only ends too late there is ended first, and then fires anew.
    const failure = (await this.#alertmanager.post(ending)) ?? (await this.#alertmanager.post([...firing.values()]));
    if (!failure) {
      for (const notice of ending) this.#posted.delete(keyOf(notice));
      for (const [key, notice] of firing) this.#posted.set(key, notice);
    }
    return failure;
  }

  /** Takes over what earlier runs left firing. An alert that the store has never known is another deployment's. */
  async #adoptListed(): Promise<DeliveryFailure | undefined> {
    const { store, log } = this.#context;
    const { notices, failure } = await this.#alertmanager.list();
    if (failure) {
      this.#listAt = this.#now() + SEARCH_MS;
      const fields = { sink: this.#sink.name, reason: failure.reason };
      log.warn(fields, "Alertmanager's alerts could not be listed, so any left by earlier runs stay for now");
      return failure;
    }

    await forEachConcurrently(notices, READS_AT_ONCE, async (notice) => {
      const { curve, id, rule } = notice.labels;
      // Health alerts are not among a curve's stored ones, and whoever raises them repeats them.
      if (rule === "health") return;
      const isOurs = (await alerts.get(store, curve, id)) ?? (await deletions.get(store, SYSTEM, curve));
      if (isOurs) this.#posted.set(keyOf(notice), notice);
    });
    this.#listAt = Number.POSITIVE_INFINITY;
    return undefined;
  }

  /** A curve that cannot be read keeps no other's alerts from being repeated. */
  async #readFiring() {
    const { store, log } = this.#context;
    const firing = new Map<string, Notice>();
    const unread = new Set<string>();
    await forEachConcurrently([...this.#curves], READS_AT_ONCE, async (curve) => {
      try {
        const active = await activeAlerts.range(store, curve);
        const notices = active
          .filter((alert) => this.#isFiring(alert))
          .map((alert) => this.#alertmanager.noticeOf(alert));
        for (const notice of notices) firing.set(keyOf(notice), notice);
        if (notices.length === 0) this.#curves.delete(curve);
      } catch (error) {
        if (unread.size === 0) log.error({ curve, ...errorFields(error) }, "Active alerts could not be read");
        unread.add(curve);
      }
    });
    return { firing, unread };
  }

  async #toEnd(firing: ReadonlyMap<string, Notice>, unread: ReadonlySet<string>): Promise<Notice[]> {
    const ending: Notice[] = [];
    await forEachConcurrently([...this.#posted], READS_AT_ONCE, async ([key, notice]) => {
      const { curve, id, severity } = notice.labels;
      if (unread.has(curve)) return;
      const endsTooLate = notice.endsAt !== "ended" && notice.endsAt > this.#now() + FURTHEST_END_MS;
      if (endsTooLate) ending.push(ended(notice));
      if (endsTooLate || firing.has(key)) return;

      const stored = await alerts.get(this.#context.store, curve, id);
      if (!stored || stored.severity !== severity) ending.push(ended(notice));
      else if (stored.resolved) ending.push(this.#alertmanager.noticeOf(stored));
      // It runs out by itself, as an event does.
      else this.#posted.delete(key);
    });
    return ending;
  }

  #isFiring(alert: Alert): boolean {
    const isCurrent = alert.lasting || this.#now() < Date.parse(alert.raisedAt) + EVENT_MS;
    return isCurrent && alert.unsent === null && isRoutedTo(this.#sink, alert);
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}

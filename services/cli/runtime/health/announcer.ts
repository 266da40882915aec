// Turns lasting problems into alerts. One instance does this for all: an alerter if one runs, and otherwise another.

import { PROBE_MS, withDeadline } from "../../../../infra/net/deadline.ts";
import { ALL_CURVES } from "../../../../shared/alerts/address.ts";
import { namedSinks } from "../../../../shared/alerts/sink-settings.ts";
import { alertSettingsOf } from "../../../../shared/pipeline/config/config.ts";
import { healthTickMs } from "../../../../shared/pipeline/config/health-settings.ts";
import { SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import type { Problem } from "../../../../shared/pipeline/ports/problem.ts";
import type { ServiceContext, Timer } from "../../../../shared/pipeline/ports/service.ts";
import { silencesInForce } from "../../../../shared/pipeline/store/alert-tables.ts";
import type { InstanceRecord } from "../../../../shared/pipeline/store/instance-tables.ts";
import { OutboxWriter, readHead } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { UnavailableError } from "../../../../shared/util/errors.ts";
import { DirectSender } from "./direct-sender.ts";
import { HealthAlerts, type SavedAlerts } from "./health-alerts.ts";
import type { HealthMonitor } from "./monitor.ts";

const WRITER = "health-alerts";

const isAlerter = ({ services }: Pick<InstanceRecord, "services">) => services.includes("alerter");

/** Alerters first, then those that know of more sinks, then the earlier. */
function byFitness(a: InstanceRecord, b: InstanceRecord): number {
  return Number(isAlerter(b)) - Number(isAlerter(a)) || b.sinkCount - a.sinkCount || a.rank - b.rank;
}

/** Nothing in an outage. */
async function fromStore<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await withDeadline(work, PROBE_MS, "The store");
  } catch (error) {
    if (error instanceof UnavailableError) return undefined;
    throw error;
  }
}

export class Announcer {
  readonly #context: ServiceContext;
  readonly #monitor: HealthMonitor;
  readonly #writer: OutboxWriter<SavedAlerts>;
  readonly #senders: readonly DirectSender[];
  /** While it is this instance's turn. */
  #alerts: HealthAlerts | undefined;
  #saved: SavedAlerts | undefined;
  #timers: Timer[] = [];

  constructor(context: ServiceContext, monitor: HealthMonitor) {
    this.#context = context;
    this.#monitor = monitor;
    this.#writer = new OutboxWriter(context, WRITER);
    const willRepeat = !monitor.registration.identity.isBrief;
    this.#senders = namedSinks(context.config.sinks).map((sink) => new DirectSender(context, sink, { willRepeat }));
  }

  /** Each sink has a timer of its own, so that a dead one delays no other. */
  start(): void {
    const { clock, config } = this.#context;
    const sendNext = async (sender: DirectSender) => {
      if (this.#alerts) await sender.sendNext(this.#alerts);
    };
    this.#timers = [
      clock.every(1000 * config.health.heartbeatSeconds, () => this.#takeTurn()),
      ...this.#senders.map((sender) => clock.every(healthTickMs(config.health), () => sendNext(sender))),
    ];
  }

  /** For a process that is about to end, and cannot wait to see whether the problems last. */
  async announceOnce(problems: readonly Problem[]): Promise<void> {
    if (this.#monitor.registration.records.some(({ isBrief }) => !isBrief)) return;
    const alerts = await this.#load();
    await this.#review(alerts, problems, { atOnce: true });
    await Promise.all(this.#senders.map((sender) => sender.sendAll(alerts)));
  }

  async stop(): Promise<void> {
    for (const sender of this.#senders) sender.abort();
    await Promise.all(this.#timers.map((timer) => timer.stop()));
    await Promise.all([this.#save(), ...this.#senders.map((sender) => sender.close())]);
  }

  /** The records are those of the last heartbeat, so the choice stands while the store is away. */
  #isChosen(): boolean {
    const { records, identity } = this.#monitor.registration;
    if (records.length === 0) return isAlerter(identity);
    const [chosen] = records.filter(({ isBrief }) => !isBrief).sort(byFitness);
    return chosen?.id === identity.id;
  }

  async #takeTurn(): Promise<void> {
    if (!this.#isChosen()) {
      await this.#save();
      this.#alerts = undefined;
      return;
    }
    const alerts = await this.#load();
    // Their problems must not seem to be over just because the service that found them has stopped.
    const curves = new Set(alerts.state.open.flatMap(({ problem }) => problem.curve ?? []));
    await this.#review(alerts, await this.#monitor.problems({ curves: [...curves] }), { atOnce: false });
  }

  async #review(alerts: HealthAlerts, problems: readonly Problem[], options: { atOnce: boolean }): Promise<void> {
    for (const problem of alerts.review(problems, options)) {
      if (alerts.hasRoomFor(problem) && (await this.#isWanted(problem))) alerts.raise(problem);
    }
    await this.#save();
  }

  async #isWanted({ curve }: Problem): Promise<boolean> {
    const { config, store, clock } = this.#context;
    if (alertSettingsOf(config, curve ?? ALL_CURVES).health?.enabled === false) return false;
    const silences = curve === undefined ? [] : await fromStore(silencesInForce(store, curve, clock.now()));
    return !silences?.some(({ rule }) => rule === null || rule === "health");
  }

  async #load(): Promise<HealthAlerts> {
    if (this.#alerts) return this.#alerts;
    const saved = await fromStore(readHead<SavedAlerts>(this.#context.store, SYSTEM, WRITER));
    this.#alerts = new HealthAlerts(this.#context, saved);
    this.#saved = this.#alerts.state;
    return this.#alerts;
  }

  async #save(): Promise<void> {
    const state = this.#alerts?.state;
    if (!state || state === this.#saved) return;
    if (await fromStore(this.#writer.update(SYSTEM, () => ({ state })))) this.#saved = state;
  }
}

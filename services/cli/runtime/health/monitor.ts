// Checks in the background whether this process can make progress, and says so in its heartbeat.

import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { PROBE_MS, withDeadline } from "../../../../infra/net/deadline.ts";
import type { Topic } from "../../../../shared/messages/topics.ts";
import type { Config } from "../../../../shared/pipeline/config/config.ts";
import { healthTickMs } from "../../../../shared/pipeline/config/health-settings.ts";
import { CONSUMERS } from "../../../../shared/pipeline/consumer/lag.ts";
import { configParts } from "../../../../shared/pipeline/health/config-parts.ts";
import { indexOfAges, summariseAges } from "../../../../shared/pipeline/health/curve-ages.ts";
import { Registration } from "../../../../shared/pipeline/health/registration.ts";
import { Stalls } from "../../../../shared/pipeline/health/stalls.ts";
import { messageCount } from "../../../../shared/pipeline/health/waiting-checks.ts";
import type { Ports } from "../../../../shared/pipeline/ports/ports.ts";
import { asSentence, type Problem, problemOf } from "../../../../shared/pipeline/ports/problem.ts";
import type { CurveAges, Health, Service, ServiceContext, Timer } from "../../../../shared/pipeline/ports/service.ts";
import { instanceLabel } from "../../../../shared/pipeline/store/instance-tables.ts";
import { errorFields, UnavailableError } from "../../../../shared/util/errors.ts";
import { backlogsOrNull, findProblems, type Inspection } from "./find-problems.ts";
import { type Outages, outageOf, probeStore } from "./outages.ts";

const STALL_ADVICE =
  "If another producer has a transaction open, end it. Otherwise read the log of each copy, and restart the stuck one.";

/** A heartbeat stays small, however many curves are in trouble. */
const MOST_PROBLEMS_REPORTED = 200;

interface MonitorOptions {
  readonly once: boolean;
  /** What other instances should share: the configuration before this process's own flags. */
  readonly sharedConfig: Config;
}

interface Consumer {
  readonly service: string;
  readonly topics: readonly Topic[];
  readonly stalls: Stalls;
}

export class HealthMonitor implements Health {
  readonly registration: Registration;
  readonly #context: ServiceContext;
  readonly #consumers: readonly Consumer[];
  /** Empty until the first scrape. */
  readonly #ages: ReturnType<typeof indexOfAges>;
  readonly #services = new Map<string, Service>();
  readonly #busyAt: Record<string, number> = {};
  #outages: Outages = {};
  #probedAt = Number.NEGATIVE_INFINITY;
  #readingOffsets: Promise<void> | undefined;
  #timer: Timer | undefined;

  constructor(context: ServiceContext, services: readonly string[], { once, sharedConfig }: MonitorOptions) {
    this.#context = context;
    this.registration = new Registration(context, {
      id: randomUUID(),
      name: `${hostname()} (pid ${process.pid})`,
      services,
      isBrief: once,
      sinkCount: context.config.sinks.length,
      parts: configParts(sharedConfig, services),
    });
    this.#ages = indexOfAges({ ...context, peers: this.registration });
    const consumed = Object.entries(CONSUMERS).filter(([service]) => services.includes(service));
    this.#consumers = consumed.map(([service, topics]) => ({ service, topics, stalls: new Stalls() }));
  }

  /** Resolves after the first heartbeat, or once that has failed. */
  async start(): Promise<void> {
    await this.#probeStore();
    this.#timer = this.#context.clock.every(healthTickMs(this.#context.config.health), () => this.#probeIfDue());
  }

  follow(name: string, service: Service): void {
    this.#services.set(name, service);
  }

  /** If the store is away, the record is left to expire. */
  async stop(): Promise<void> {
    void this.#ages.close();
    await this.#timer?.stop();
    if (this.#outages.store) return;
    await withDeadline(this.registration.leave(), PROBE_MS, "The store").catch((error) => {
      this.#context.log.warn(errorFields(error), "This instance's record could not be removed; it will expire");
    });
  }

  /** Why this process cannot make progress, as of the last probe. One failing curve or book is no such reason. */
  whyNotReady(): string | undefined {
    return (this.#outages.store ?? this.#outages.bus ?? this.#stalls()[0])?.message;
  }

  /** Of the whole deployment. */
  problems(inspection?: Inspection): Promise<Problem[]> {
    return findProblems(this.#context, this.#outages, inspection);
  }

  backlogs(): Promise<Record<string, number | null>> {
    return backlogsOrNull(this.#context, this.#outages);
  }

  /** A first load of thousands of curves goes on after the deadline, and serves a later call. */
  async curveAges(): Promise<CurveAges | undefined> {
    try {
      await withDeadline(this.#ages.refresh(), PROBE_MS, "The store");
      return summariseAges(this.#ages.entries, this.#now());
    } catch (error) {
      if (error instanceof UnavailableError) return undefined;
      throw error;
    }
  }

  /** Sends a heartbeat now, with what the services have found so far. */
  async report(): Promise<void> {
    const found = [...this.#services.values()].flatMap((service) => service.problems?.() ?? []);
    const oldestFirst = found.toSorted((a, b) => String(a.since).localeCompare(String(b.since)));
    const problems = [...this.#ownBusOutage(), ...this.#stalls(), ...oldestFirst].slice(0, MOST_PROBLEMS_REPORTED);
    this.registration.report = { problems, busyAt: this.#busyAt };
    await this.#probeStore();
  }

  /** In an outage it probes at every tick, so that the recovery shows soon. */
  async #probeIfDue(): Promise<void> {
    const { clock, config } = this.#context;
    // A tick may come a little early.
    const isDue = clock.elapsed() - this.#probedAt >= 0.9 * config.health.heartbeatSeconds;
    if (!isDue && !this.#outages.store && !this.#outages.bus) return;
    this.#probedAt = clock.elapsed();

    for (const [name, { activity }] of this.#services) {
      if (activity?.hasBeenBusy()) this.#busyAt[name] = this.#now();
    }
    this.#readingOffsets ??= this.#readOffsets().finally(() => {
      this.#readingOffsets = undefined;
    });
    await this.#probe("bus", this.#readingOffsets);
    await this.report();
  }

  #probeStore(): Promise<void> {
    const probing = probeStore(this.#context.store).then(() => this.registration.beat());
    return this.#probe("store", probing);
  }

  async #probe(port: keyof Ports, probing: Promise<unknown>): Promise<void> {
    const { log } = this.#context;
    const before = this.#outages[port];
    const outage = await outageOf(port, probing, before?.since ? Date.parse(before.since) : this.#now());
    this.#outages = { ...this.#outages, [port]: outage };
    if (outage && !before) log.warn({ reason: outage.message }, `The ${port} cannot be used`);
    if (before && !outage) log.info({}, `The ${port} can be used again`);
  }

  async #readOffsets(): Promise<void> {
    const { bus } = this.#context;
    // Even a service that consumes nothing needs the bus.
    const topics = new Set<Topic>(["curves", ...this.#consumers.flatMap((consumer) => consumer.topics)]);
    const allEnds = Object.entries(await bus.ends([...topics]));
    for (const { service, topics, stalls } of this.#consumers) {
      const isConsumed = (topicPartition: string) => topics.some((topic) => topicPartition.startsWith(`${topic}/`));
      const ends = Object.fromEntries(allEnds.filter(([topicPartition]) => isConsumed(topicPartition)));
      if (!stalls.isCaughtUp(ends)) stalls.observe(await bus.committed(service, topics), ends, this.#now());
    }
  }

  /** While any copy of a service is hard at work, as in a backfill, its other partitions must wait their turn. */
  #stalls(): Problem[] {
    const stallMs = 1000 * this.#context.config.health.stallSeconds;
    const longAgo = this.#now() - stallMs;
    const reports = [this.#busyAt, ...this.registration.records.map(({ busyAt }) => busyAt)];
    return this.#consumers.flatMap(({ service, stalls }) => {
      const stall = stalls.lasting(stallMs);
      if (!stall || reports.some((busyAt) => (busyAt[service] ?? 0) > longAgo)) return [];
      const outage = this.#services.get(service)?.activity?.outage;
      const cure = outage ? asSentence(outage) : STALL_ADVICE;
      const message = `The ${service} makes no progress, with ${messageCount(stall.waiting)} waiting for it. ${cure}`;
      return problemOf({ kind: "service-stalled", service, since: stall.since, message });
    });
  }

  /** For a reader who can reach the bus when this instance cannot. One slow answer is not worth telling. */
  #ownBusOutage(): Problem[] {
    const { bus } = this.#outages;
    const hasLasted = bus?.since && this.#now() - Date.parse(bus.since) > 2 * PROBE_MS;
    if (!bus || !hasLasted) return [];
    const label = instanceLabel(this.registration.identity);
    return [{ ...bus, subject: label, message: `For ${label}: ${bus.message}` }];
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}

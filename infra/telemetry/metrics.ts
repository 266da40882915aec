import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import type { Ports } from "../../shared/pipeline/ports/ports.ts";
import { PROBLEM_KINDS, type Problem } from "../../shared/pipeline/ports/problem.ts";
import type { CurveAges, Health, Metrics } from "../../shared/pipeline/ports/service.ts";
import { readMark } from "../../shared/pipeline/store/mark.ts";
import { readWaitingCurves, waitingCount } from "../../shared/pipeline/store/waiting-messages.ts";
import { PROBE_MS, withDeadline } from "../net/deadline.ts";

export const METRICS_CONTENT_TYPE: string = Registry.PROMETHEUS_CONTENT_TYPE;

export interface ProcessMetrics extends Metrics {
  /** In Prometheus's text format, with the lag of the named services. Resolves even when a server is down. */
  render(ports: Ports, services: readonly string[], health: Health): Promise<string>;
}

export function createMetrics(): ProcessMetrics {
  const registry = new Registry();
  const { counters, histograms, gauges } = declareMetrics(registry);

  /** Resolves with whether the port answered. */
  async function probe(port: keyof Ports, asking: Promise<unknown>): Promise<boolean> {
    const isUp = await withDeadline(asking, PROBE_MS, `The ${port}`).then(
      () => true,
      () => false,
    );
    gauges.up.set({ port }, isUp ? 1 : 0);
    return isUp;
  }

  return {
    count: (name, labels, amount = 1) => counters[name].inc(labels, amount),
    time: (name, labels, seconds) => histograms[name].observe(labels, seconds),
    async render({ bus, store }, services, health) {
      const [problems, ages, isBusUp] = await Promise.all([
        health.problems(),
        health.curveAges(),
        probe("bus", measureLag(gauges.lag, { bus, store }, services)),
        probe("store", readMark(store)),
      ]);
      // A figure that cannot be measured now is left out.
      if (!isBusUp) gauges.lag.reset();
      setAges(gauges, ages);
      countProblems(gauges.problems, problems);
      gauges.ready.set(health.whyNotReady() === undefined ? 1 : 0);

      const microseconds = process.cpuUsage();
      const cpuSeconds = (microseconds.user + microseconds.system) / 1e6;
      gauges.cpu.set(cpuSeconds);
      counters.cpu.reset();
      counters.cpu.inc(cpuSeconds);
      gauges.memory.set(process.memoryUsage.rss());
      return registry.metrics();
    },
  };
}

function declareMetrics(registry: Registry) {
  const declare = (name: string, help: string, labelNames: string[] = []) => ({
    name: `tenorline_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const labelNames = ["service", "model", "verdict"];

  return {
    counters: {
      steps: new Counter(declare("steps_total", "Days filtered.", labelNames)),
      refits: new Counter(declare("refits_total", "Refits, accepted or rejected.", labelNames)),
      dead_letters: new Counter(declare("dead_letters_total", "Messages that could not be used.", labelNames)),
      cpu: new Counter(declare("cpu_seconds_total", "User and system time of this process so far.")),
    },
    histograms: {
      step: new Histogram({
        ...declare("step_seconds", "The time of one day's step.", labelNames),
        buckets: [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1],
      }),
      refit: new Histogram({
        ...declare("refit_seconds", "The time of one refit.", labelNames),
        buckets: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60],
      }),
    },
    gauges: {
      lag: new Gauge(declare("consumer_lag", "Messages that a service has yet to finish.", ["service"])),
      age: new Gauge(declare("curve_age_seconds", "Since 00:00 UTC of a curve's newest day.", ["curve"])),
      curves: new Gauge(declare("curves", "The stored curves: fresh, stale or unwatched.", ["freshness"])),
      up: new Gauge(declare("up", "1 if the bus or store answered this scrape.", ["port"])),
      memory: new Gauge(declare("resident_memory_bytes", "Of this process.")),
      cpu: new Gauge(declare("cpu_seconds", "The same as tenorline_cpu_seconds_total, as a gauge.")),
      ready: new Gauge(declare("ready", "1 if this process is able to make progress, as /readyz says.")),
      problems: new Gauge(
        declare("problems", "Of the whole deployment, as `status` lists them.", ["kind", "severity"]),
      ),
    },
  };
}

/** Every kind has a series, so that a rule can tell no problem from no answer. */
function countProblems(gauge: Gauge, problems: readonly Problem[]): void {
  gauge.reset();
  for (const [kind, { severity }] of Object.entries(PROBLEM_KINDS)) gauge.set({ kind, severity }, 0);
  for (const { kind, severity } of problems) gauge.inc({ kind, severity });
}

/** The store's failure must not count against the bus. */
const orNothing = <Result>(reading: Promise<Result>) =>
  withDeadline(reading, PROBE_MS / 2, "The store").catch(() => undefined);

async function measureLag(gauge: Gauge, { bus, store }: Ports, services: readonly string[]): Promise<void> {
  // The second request tests the bus even for a service that consumes nothing.
  const [counts] = await Promise.all([lags(bus, services), bus.ends(["curves"])]);
  const waiting = await orNothing(readWaitingCurves(store));
  gauge.reset();
  if (!waiting) return;
  for (const [service, count] of Object.entries(counts)) gauge.set({ service }, count);
  for (const entry of waiting) {
    if (entry.service in counts) gauge.inc({ service: entry.service }, waitingCount(entry));
  }
}

/** Without figures there are no series, so that none can pass for a current one. */
function setAges(gauges: { age: Gauge; curves: Gauge }, ages: CurveAges | undefined): void {
  gauges.age.reset();
  gauges.curves.reset();
  if (!ages) return;
  for (const [freshness, count] of Object.entries(ages.counts)) gauges.curves.set({ freshness }, count);
  for (const { curve, newest } of ages.named) {
    const ageMs = Date.now() - Date.parse(newest);
    gauges.age.set({ curve }, Math.round(ageMs / 1000));
  }
}

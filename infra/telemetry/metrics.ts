import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import type { Bus, Ports, Store } from "../../shared/pipeline/ports/ports.ts";
import type { Metrics } from "../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { zip } from "../../shared/util/collections.ts";
import { PROBE_MS, withDeadline } from "../net/deadline.ts";

export const METRICS_CONTENT_TYPE: string = Registry.PROMETHEUS_CONTENT_TYPE;

export interface ProcessMetrics extends Metrics {
  /** In Prometheus's text format, with the lag of the named services. Resolves even when a server is down. */
  render(ports: Ports, services: readonly string[]): Promise<string>;
}

export function createMetrics(): ProcessMetrics {
  const registry = new Registry();
  const { counters, histograms, gauges } = declareMetrics(registry);

  /** A figure that cannot be measured now is left out, so that it cannot pass for a current one. */
  async function probe(port: keyof Ports, gauge: Gauge, measuring: Promise<void>): Promise<void> {
    try {
      await withDeadline(measuring, PROBE_MS, `The ${port}`);
      gauges.up.set({ port }, 1);
    } catch {
      gauges.up.set({ port }, 0);
      gauge.reset();
    }
  }

  return {
    count: (name, labels, amount = 1) => counters[name].inc(labels, amount),
    time: (name, labels, seconds) => histograms[name].observe(labels, seconds),
    async render({ bus, store }, services) {
      await Promise.all([
        probe("bus", gauges.lag, measureLag(gauges.lag, bus, services)),
        probe("store", gauges.age, measureAge(gauges.age, store)),
      ]);
      const microseconds = process.cpuUsage();
      gauges.cpu.set((microseconds.user + microseconds.system) / 1e6);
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
      up: new Gauge(declare("up", "1 if the bus or store answered this scrape.", ["port"])),
      memory: new Gauge(declare("resident_memory_bytes", "Of this process.")),
      cpu: new Gauge(declare("cpu_seconds", "User and system time of this process so far.")),
    },
  };
}

async function measureLag(gauge: Gauge, bus: Bus, services: readonly string[]): Promise<void> {
  // The second request tests the bus even for a service that consumes nothing.
  const [counts] = await Promise.all([lags(bus, services), bus.ends(["curves"])]);
  for (const [service, count] of Object.entries(counts)) gauge.set({ service }, count);
}

async function measureAge(gauge: Gauge, store: Store): Promise<void> {
  const curves = await store.scopes();
  const heads = await Promise.all(curves.map((curve) => curveHead(store, curve)));

  gauge.reset();
  for (const [curve, head] of zip(curves, heads)) {
    const newest = head?.input.newest;
    if (!newest) continue;
    const ageMs = Date.now() - Date.parse(newest);
    gauge.set({ curve }, Math.round(ageMs / 1000));
  }
}

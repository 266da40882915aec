import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import type { Bus, Store } from "../../shared/pipeline/ports/ports.ts";
import type { Metrics } from "../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { PROBE_MS, withDeadline } from "../net/deadline.ts";

type Ports = { readonly bus: Bus; readonly store: Store };

export const METRICS_CONTENT_TYPE: string = Registry.PROMETHEUS_CONTENT_TYPE;

export interface ProcessMetrics extends Metrics {
  /** In Prometheus's text format, with the lag of the named services. Resolves even when a server is down. */
  render(ports: Ports, services: readonly string[]): Promise<string>;
}

export function createMetrics(): ProcessMetrics {
  const registry = new Registry();
  const declare = (name: string, help: string, labelNames: string[] = []) => ({
    name: `tenorline_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const labelNames = ["service", "model", "verdict"];
  const counters = {
    steps: new Counter(declare("steps_total", "Days filtered.", labelNames)),
    refits: new Counter(declare("refits_total", "Refits, accepted or rejected.", labelNames)),
    dead_letters: new Counter(declare("dead_letters_total", "Messages that could not be used.", labelNames)),
  };
  const histograms = {
    step: new Histogram({
      ...declare("step_seconds", "The time of one day's step.", labelNames),
      buckets: [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1],
    }),
    refit: new Histogram({
      ...declare("refit_seconds", "The time of one refit.", labelNames),
      buckets: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60],
    }),
  };
  const lag = new Gauge(declare("consumer_lag", "Messages that a service has yet to finish.", ["service"]));
  const age = new Gauge(declare("curve_age_seconds", "Since 00:00 UTC of a curve's newest day.", ["curve"]));
  const up = new Gauge(declare("up", "1 if the bus or store answered this scrape.", ["port"]));
  const memory = new Gauge(declare("resident_memory_bytes", "Of this process."));
  const cpu = new Gauge(declare("cpu_seconds", "User and system time of this process so far."));

  async function measureLag(bus: Bus, services: readonly string[]): Promise<void> {
    const [counts] = await Promise.all([lags(bus, services), bus.ends(["curves"])]);
    for (const [service, count] of Object.entries(counts)) lag.set({ service }, count);
  }

  async function measureAge(store: Store): Promise<void> {
    const curves = await store.scopes();
    const newest = await Promise.all(curves.map(async (curve) => (await curveHead(store, curve))?.input.newest));
    age.reset();
    for (const [i, date] of newest.entries()) {
      if (date) age.set({ curve: curves[i]! }, Math.round((Date.now() - Date.parse(date)) / 1000));
    }
  }

  /** A figure that cannot be measured now is left out, so that it cannot pass for a current one. */
  async function probe(port: keyof Ports, gauge: Gauge, measuring: Promise<void>): Promise<void> {
    try {
      await withDeadline(measuring, PROBE_MS, `The ${port}`);
      up.set({ port }, 1);
    } catch {
      up.set({ port }, 0);
      gauge.reset();
    }
  }

  return {
    count: (name, labels, amount = 1) => counters[name].inc(labels, amount),
    time: (name, labels, seconds) => histograms[name].observe(labels, seconds),
    async render({ bus, store }, services) {
      await Promise.all([probe("bus", lag, measureLag(bus, services)), probe("store", age, measureAge(store))]);
      const { user, system } = process.cpuUsage();
      cpu.set((user + system) / 1e6);
      memory.set(process.memoryUsage.rss());
      return registry.metrics();
    },
  };
}

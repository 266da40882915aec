// The filter service against bare relays of the same messages.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { quantile } from "../../shared/math/statistics.ts";
import { json, ROOT, track } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { type Cluster, FIXED, openCluster } from "./cluster.ts";
import { seconds } from "./measure.ts";

const CURVES = 100;
const WARM_DAYS = 50;
const TIMED_DAYS = 300;
const SINGLE_DAYS = 1070;
const MARKET = zeros(WARM_DAYS + TIMED_DAYS + SINGLE_DAYS);

/** Curve-days a second on a backlog, and latencies in ms for single days. Ends the consumer and the cluster. */
async function measure(cluster: Cluster, consumer: ChildProcess, statesPerDay: number) {
  const untilThrough = (days: number) => cluster.untilStates(statesPerDay * CURVES * days);
  await cluster.push(CURVES, MARKET.slice(0, WARM_DAYS));
  await untilThrough(WARM_DAYS);

  // Frozen while the messages are produced, so that only their consumption is timed.
  consumer.kill("SIGSTOP");
  await cluster.push(CURVES, MARKET.slice(WARM_DAYS, WARM_DAYS + TIMED_DAYS));
  consumer.kill("SIGCONT");
  const took = await seconds(() => untilThrough(WARM_DAYS + TIMED_DAYS));

  const latencies = await cluster.latencies(MARKET.slice(WARM_DAYS + TIMED_DAYS));
  consumer.kill("SIGKILL");
  await cluster.bus.close();
  return {
    rate: (CURVES * TIMED_DAYS) / took,
    median: 1000 * quantile(latencies, 0.5),
    tail: 1000 * quantile(latencies, 0.99),
  };
}

/** Also gives one day's states, for a relay to publish. */
async function measureFilter() {
  const cluster = await openCluster(FIXED);
  const { child } = await cluster.startService("filter");
  const figures = await measure(cluster, child, FIXED.parameters.length);

  const states = await json(["export", "states", "--curve", "c1", ...cluster.where]);
  return { name: "filter", ...figures, lastStates: states.slice(-FIXED.parameters.length) };
}

async function measureRelay(name: string, options: { batched: boolean; states?: string[] }) {
  const cluster = await openCluster(FIXED);
  const settings = JSON.stringify({ ...cluster.servers, ...options });
  const relay = track(spawn(process.execPath, ["--import", "tsx", join(ROOT, "test/bench/relay.ts"), settings]));
  await once(relay.stdout, "data");

  const figures = await measure(cluster, relay, options.states?.length ?? 1);
  return { name, ...figures };
}

/** A state's JSON without its date and its opening brace, which the relay puts in front. */
const templateOf = ({ date, ...state }: any) => JSON.stringify(state).slice(1);

export async function run() {
  // The first run also warms the broker up, so it is repeated.
  const { lastStates } = await measureFilter();
  const states = lastStates.map(templateOf);
  const relays = [
    await measureRelay("relay, a message at a time", { batched: false }),
    await measureRelay("relay in batches, of the quotes and ready-made states", { batched: true, states }),
    await measureRelay("relay in batches, of the quotes alone", { batched: true }),
  ];
  const ours = await measureFilter();

  const rows = [ours, ...relays].map(({ name, rate, median, tail }) => {
    return [name, rate, ours.rate / rate, median, tail, ours.tail / tail];
  });
  show(
    "consumer, curve-days a second, ours over it, median and 99th percentile of latency in ms, ours over that",
    rows,
  );
}

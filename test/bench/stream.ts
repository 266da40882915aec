// The filter service against bare relays of the same messages.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { median, quantile } from "../../shared/math/statistics.ts";
import { json, ROOT, track } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { type Cluster, FIXED, openCluster } from "./cluster.ts";
import { seconds } from "./measure.ts";

const CURVES = 100;
const WARM_DAYS = 50;
const TIMED_DAYS = 300;
const SINGLE_DAYS = 1070;
const ROUNDS = 5;
const MARKET = zeros(WARM_DAYS + TIMED_DAYS + SINGLE_DAYS);

interface Started {
  readonly cluster: Cluster;
  readonly consumer: ChildProcess;
  readonly statesPerDay: number;
}

/** Curve-days a second on a backlog. */
async function rateOf({ cluster, consumer, statesPerDay }: Started) {
  const untilThrough = (days: number) => cluster.untilStates(statesPerDay * CURVES * days);
  await cluster.push(CURVES, MARKET.slice(0, WARM_DAYS));
  await untilThrough(WARM_DAYS);

  // Frozen while the messages are produced, so that only their consumption is timed.
  consumer.kill("SIGSTOP");
  await cluster.push(CURVES, MARKET.slice(WARM_DAYS, WARM_DAYS + TIMED_DAYS));
  consumer.kill("SIGCONT");
  const took = await seconds(() => untilThrough(WARM_DAYS + TIMED_DAYS));
  return (CURVES * TIMED_DAYS) / took;
}

async function stop({ cluster, consumer }: Started) {
  consumer.kill("SIGKILL");
  await cluster.bus.close();
}

async function startFilter(): Promise<Started> {
  const cluster = await openCluster(FIXED);
  const { child } = await cluster.startService("filter");
  return { cluster, consumer: child, statesPerDay: FIXED.parameters.length };
}

async function startRelay(options: { batched: boolean; states?: string[] }): Promise<Started> {
  const cluster = await openCluster(FIXED);
  const settings = JSON.stringify({ ...cluster.servers, ...options });
  const relay = track(spawn(process.execPath, ["--import", "tsx", join(ROOT, "test/bench/relay.ts"), settings]));
  await once(relay.stdout, "data");
  return { cluster, consumer: relay, statesPerDay: options.states?.length ?? 1 };
}

/** A state's JSON without its date and its opening brace, which the relay puts in front. */
const templateOf = ({ date, ...state }: any) => JSON.stringify(state).slice(1);

/** One day's states, for a relay to publish. This run also warms the broker up. */
async function readyMadeStates(): Promise<string[]> {
  const filter = await startFilter();
  await rateOf(filter);
  await stop(filter);
  const states = await json(["export", "states", "--curve", "c1", ...filter.cluster.where]);
  return states.slice(-FIXED.parameters.length).map(templateOf);
}

export async function run() {
  const states = await readyMadeStates();
  const consumers = Object.entries({
    filter: startFilter,
    "relay in batches, of the quotes and ready-made states": () => startRelay({ batched: true, states }),
    "relay in batches, of the quotes alone": () => startRelay({ batched: true }),
    "relay, a message at a time": () => startRelay({ batched: false }),
  }).map(([name, start]) => ({ name, start, rates: [] as number[], latencies: [] as number[] }));

  // They take turns, since the machine's speed drifts.
  for (let round = 1; round <= ROUNDS; round++) {
    for (const { start, rates, latencies } of consumers) {
      const started = await start();
      rates.push(await rateOf(started));
      if (round === ROUNDS) latencies.push(...(await started.cluster.latencies(MARKET.slice(WARM_DAYS + TIMED_DAYS))));
      await stop(started);
    }
  }

  const [ours] = consumers;
  const rateRows = consumers.map(({ name, rates }) => {
    return [name, median(rates), Math.min(...rates), Math.max(...rates), median(ours.rates) / median(rates)];
  });
  show("consumer, curve-days a second: median, least and most, ours over it", rateRows);

  const tailOf = (latencies: number[]) => 1000 * quantile(latencies, 0.99);
  const latencyRows = consumers.map(({ name, latencies }) => {
    return [name, 1000 * median(latencies), tailOf(latencies), tailOf(ours.latencies) / tailOf(latencies)];
  });
  show("consumer, latency in ms: median and 99th percentile, ours over that", latencyRows);
}

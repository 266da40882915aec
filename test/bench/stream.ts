// The filter service against bare relays of the same messages.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { quantile } from "../../shared/math/statistics.ts";
import { json, ROOT, track } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { FIXED, openCluster } from "./cluster.ts";
import { seconds } from "./measure.ts";

const CURVES = 100;
const WARM_DAYS = 50;
const DAYS = 300;
const SINGLE_DAYS = 1050;
const MARKET = zeros(WARM_DAYS + DAYS + SINGLE_DAYS + 20);

/** Without `relaying`, the filter itself. */
async function measure(kind: string, relaying?: { batched: boolean; states?: string[] }) {
  const cluster = await openCluster(FIXED);
  const relay = async () => {
    const settings = JSON.stringify({ ...cluster.servers, ...relaying });
    const child = track(spawn(process.execPath, ["--import", "tsx", join(ROOT, "test/bench/relay.ts"), settings]));
    await once(child.stdout, "data");
    return child;
  };
  const child = relaying ? await relay() : (await cluster.service("filter")).child;
  const perDay = CURVES * (relaying && !relaying.states ? 1 : FIXED.parameters.length);
  await cluster.push(CURVES, MARKET.slice(0, WARM_DAYS));
  await cluster.untilStates(perDay * WARM_DAYS);

  // Frozen while the messages are produced, so that only their consumption is timed.
  child.kill("SIGSTOP");
  await cluster.push(CURVES, MARKET.slice(WARM_DAYS, WARM_DAYS + DAYS));
  child.kill("SIGCONT");
  const rate = (CURVES * DAYS) / (await seconds(() => cluster.untilStates(perDay * (WARM_DAYS + DAYS))));

  const latencies = await cluster.latencies(MARKET.slice(WARM_DAYS + DAYS));
  child.kill("SIGKILL");
  await cluster.bus.close();
  const states = relaying ? [] : (await json(["export", "states", "--curve", "c1", ...cluster.where])).slice(-2);
  return { kind, states, rate, median: 1000 * quantile(latencies, 0.5), tail: 1000 * quantile(latencies, 0.99) };
}

export async function run() {
  // The first run also warms the broker up, so it is repeated.
  const states = (await measure("filter")).states.map(({ date, ...state }: any) => JSON.stringify(state).slice(1));
  const relays = [
    await measure("relay, a message at a time", { batched: false }),
    await measure("relay in batches, of the quotes and ready-made states", { batched: true, states }),
    await measure("relay in batches, of the quotes alone", { batched: true }),
  ];
  const ours = await measure("filter");
  show(
    "consumer, curve-days a second, ours over it, median and 99th percentile of latency in ms, ours over that",
    [ours, ...relays].map(({ kind, rate, median, tail }) => [
      kind,
      rate,
      ours.rate / rate,
      median,
      tail,
      ours.tail / tail,
    ]),
  );
}

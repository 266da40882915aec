// A seeded simulated market: backfilled, and then a day every few seconds.

import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { publishLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import type { Timer } from "../../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { simulateMarket } from "../../../shared/rates/curves/simulated-market.ts";
import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { hedgedBookSchema } from "../../../shared/rates/hedging/policy.ts";
import type { Pipeline } from "./connect.ts";

export const DEMO_CURVE = "demo";
const SEED = 7;
const HISTORY_DAYS = 950;
const MOST_DAYS = 5000;
const TICK_MS = 3000;

export const NEXT_STEP = "Next, your own curve:  npx tenorline run FILE.csv   (or: --feed us-treasury)";

/** A pension's 40 yearly payments, hedged with swaps. */
export function withDemo(config: Config): Config {
  const liability = Array.from({ length: 40 }, (_, i) => ({
    tenor: i + 1,
    amount: 1e4 * Math.round(400 * Math.exp(-(((i - 14) / 16) ** 2))),
  }));
  const instruments = [2, 5, 10, 30].map((tenor) => ({ type: "swap", tenor, lot: 100_000 }));
  const entry = hedgedBookSchema.parse({ id: "demo pension", curve: DEMO_CURVE, liability, instruments, costBp: 0.5 });
  return { ...config, books: [...config.books, { ...entry, liability, holdings: undefined }] };
}

/** Removes what an earlier demo left, and resolves with whether real curves are stored. */
export async function clearDemo(pipeline: Pipeline): Promise<boolean> {
  const isSimulated = (await curveHead(pipeline.store, DEMO_CURVE))?.settings.simulated;
  if (isSimulated) await deleteCurve(pipeline, DEMO_CURVE);
  return (await pipeline.store.scopes()).length > 0;
}

/** Sends the history, and gives a function that starts the ticking. */
export async function startDemo(pipeline: Pipeline): Promise<() => Timer> {
  const today = dateOf(pipeline.clock.now());
  const market = simulateMarket({ seed: SEED, days: MOST_DAYS }).filter(({ date }) => date <= today);
  const send = (count: number) =>
    publishLoad(pipeline, {
      curve: DEMO_CURVE,
      source: "simulated market",
      curves: market.splice(0, count),
      settings: { simulated: true },
    });
  await send(HISTORY_DAYS);
  return () => pipeline.clock.every(TICK_MS, async () => void (market.length > 0 && (await send(1))));
}

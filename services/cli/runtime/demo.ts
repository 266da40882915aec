// A seeded simulated market: backfilled, and then a day every few seconds.

import { bookOf } from "../../../shared/loaders/books/book.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { publishLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import type { Timer } from "../../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { simulateMarket } from "../../../shared/rates/curves/simulated-market.ts";
import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { hedgedBookSchema } from "../../../shared/rates/hedging/policy.ts";
import type { Pipeline } from "./connect.ts";

const DEMO_CURVE = "demo";
const SEED = 7;
const HISTORY_DAYS = 950;
const HEDGED_DAYS = 40;
const MOST_DAYS = 5000;
const TICK_MS = 3000;

export const NEXT_STEP = "Next, your own curve:  npx tenorline run FILE.csv   (or: --feed us-treasury)";

/** Adds a pension's 40 yearly payments, hedged with swaps and futures from some weeks before the history ends. */
export function withDemoBook(config: Config): Config {
  const liability = Array.from({ length: 40 }, (_, i) => ({ tenor: i + 1, amount: pensionPayment(i + 1) }));
  const entry = hedgedBookSchema.parse({
    id: "demo pension",
    curve: DEMO_CURVE,
    liability,
    instruments: ["swap:5Y", "swap:10Y", "swap:20Y", "swap:30Y", "future:ZN"],
    strategy: "efficient",
    costYieldBp: 0.25,
    mandate: { lot: 100_000 },
    goLive: simulateMarket({ seed: SEED, days: HISTORY_DAYS - HEDGED_DAYS }).at(-1)?.date,
  });
  const book = bookOf({ ...entry, holdings: undefined });
  return { ...config, books: [...config.books, book] };
}

/** A bell curve that peaks at 4 million in year 15, rounded to 10,000. */
function pensionPayment(year: number): number {
  const shareOfPeak = Math.exp(-(((year - 15) / 16) ** 2));
  return 10_000 * Math.round(400 * shareOfPeak);
}

/** Removes what an earlier demo left. A real curve of the same id stays. */
export async function clearDemo(pipeline: Pipeline): Promise<void> {
  const head = await curveHead(pipeline.store, DEMO_CURVE);
  if (head?.settings.simulated) await deleteCurve(pipeline, DEMO_CURVE);
}

/** Sends the history, and gives a function that starts the ticking. */
export async function startDemo(pipeline: Pipeline): Promise<() => Timer> {
  const today = dateOf(pipeline.clock.now());
  const unsentDays = simulateMarket({ seed: SEED, days: MOST_DAYS }).filter(({ date }) => date <= today);

  async function sendNext(count: number): Promise<void> {
    const curves = unsentDays.splice(0, count);
    await publishLoad(pipeline, {
      curve: DEMO_CURVE,
      source: "simulated market",
      curves,
      settings: { simulated: true },
    });
  }
  async function tick(): Promise<void> {
    if (unsentDays.length > 0) await sendNext(1);
  }

  await sendNext(HISTORY_DAYS);
  return () => pipeline.clock.every(TICK_MS, tick);
}

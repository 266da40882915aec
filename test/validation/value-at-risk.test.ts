import { describe, expect, test } from "vitest";
import { hedge, risk } from "../../shared/index.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { backtest } from "../../shared/rates/hedging/backtest.ts";
import { CurveMoves } from "../../shared/rates/risk/curve-moves.ts";
import { tradedPeriod } from "../../shared/rates/risk/hedge-account.ts";
import { dayResultOf } from "../../shared/rates/risk/risk-report.ts";
import { HistoricalSimulation } from "../../shared/rates/risk/value-at-risk.ts";
import { bookOf } from "../support/books.ts";
import { zerosOf } from "../support/curves.ts";
import { CHECKED_MARKETS, marketQuotes, SLOW, show } from "../support/real-data.ts";

/** A closed scheme: payments peak after 15 years and run for 60. */
const PENSION = Array.from({ length: 60 }, (_, i) => ({
  tenor: i + 1,
  amount: 1e6 * (i + 1) * Math.exp(-(i + 1) / 15),
}));
const SWAPS = ["swap:2Y", "swap:5Y", "swap:10Y", "swap:20Y", "swap:30Y"];

const shareOf = (flags: readonly boolean[]) => (100 * flags.filter(Boolean).length) / flags.length;

/** The same positions on every day, as `risk --history` has them. */
function breachesOfHeld(days: any[], book: object) {
  const stated = risk(days, { ...book, history: true }).days.filter(({ valueAtRisk }) => valueAtRisk !== null);
  const ofProfit = stated.map(({ profit, valueAtRisk }) => -profit > valueAtRisk);
  return { days: stated.length, onCurve: shareOf(stated.map(({ breached }) => breached)), onProfit: shareOf(ofProfit) };
}

/** The positions that min-variance takes each day, as the hedger has them. */
function breachesOfRebalanced(days: any[]) {
  const book = bookOf({ liability: PENSION, instruments: SWAPS, start: days.at(-1).date });
  const moves = new CurveMoves();
  const results = [];
  let held = new Map();
  function onDay(day: any, portfolios: readonly any[]) {
    moves.observe(days.find(({ date }) => date === day.date));
    const proposed = { notionals: portfolios.at(-1).notionals, cost: 0 };
    const positions = { hedge: tradedPeriod(day, held, undefined, false), proposed, before: results.at(-1) ?? null };
    const simulation = new HistoricalSimulation(day, moves);
    results.push(dayResultOf({ book, day, simulation, measure: { level: 0.99, horizon: 1 }, ...positions }));
    held = proposed.notionals;
  }
  backtest(
    book,
    days.map((zero) => ({ zero })),
    { strategies: ["min-variance"], window: 250, onDay },
  );

  const stated = results.filter(({ breached }) => breached !== null);
  const ofProfit = stated.map(({ explained, statedValueAtRisk }) => -explained.total > statedValueAtRisk);
  return { days: stated.length, onCurve: shareOf(stated.map(({ breached }) => breached)), onProfit: shareOf(ofProfit) };
}

const isAboutOnePercent = (share: number) => share >= 0.6 && share <= 1.4;

function showRecords(market: string, records: Record<string, object>) {
  const rows = Object.entries(records).map(([name, record]) => [name, ...Object.values(record)]);
  show(`${market}: book, days, % breached by the curve's move, % by the whole profit`, rows);
}

describe.each(CHECKED_MARKETS)("$name: the 99% value at risk is breached on about 1% of days", (market) => {
  const readDays = async () => zerosOf(await marketQuotes(market)).filter(Boolean);

  test("of a long bond, a pension liability, and that liability hedged", async () => {
    const days = await readDays();
    const maturity = addDays(days.at(-1).date, 15 * 365);
    const { positions } = hedge(days, { liability: PENSION, instruments: ["2Y", "5Y", "10Y"] });
    const bonds = positions.map(({ instrument, face }) => ({ instrument, face }));
    const records = {
      "long bond": breachesOfHeld(days, { holdings: [{ id: "long", coupon: 3, maturity, face: 1e8 }] }),
      pension: breachesOfHeld(days, { liability: PENSION }),
      hedged: breachesOfHeld(days, { liability: PENSION, holdings: bonds }),
    };
    showRecords(market.name, records);

    for (const [name, { onCurve, onProfit }] of Object.entries(records)) {
      expect(onCurve, name).toSatisfy(isAboutOnePercent);
      expect(onProfit, name).toSatisfy(isAboutOnePercent);
    }
  });

  // So little risk is left that the liability's interest, which no asset earns here, often passes it by itself.
  test.runIf(SLOW)("of that liability, hedged each day with swaps of up to 30 years", async () => {
    const record = breachesOfRebalanced(await readDays());
    showRecords(market.name, { "hedged daily": record });
    expect(record.onCurve).toSatisfy(isAboutOnePercent);
  });
});

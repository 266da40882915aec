import { type DatedRates, keepTenors, type QuotedCurve, rateAt, toPanel } from "../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../shared/rates/curves/prepare.ts";
import { simulateMarket } from "../../shared/rates/curves/simulated-market.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { toCsv } from "../../shared/util/csv.ts";

export const zerosOf = (curves: readonly QuotedCurve[]) =>
  prepareDays(curves, { guards: true }).map(({ zero }) => zero!);

/** A market in which the papers' models are the true ones. */
export const quotes = (days: number, seed = 1) => simulateMarket({ seed, days, kinks: false });
export const zeros = (days: number, seed = 1) => zerosOf(quotes(days, seed));

const PAR = { quote: "par", frequency: 2, interpolation: "flat-forward" } as const;

/** The demo's market, with its kinks, taken as par yields. It has no gaps, and its first bad tick is on day 310. */
export function parQuotes(days: number, seed = 1): QuotedCurve[] {
  const market = simulateMarket({ seed, days });
  const { tenors } = market[0];
  const lastQuote = (t: number, tenor: number): number => rateAt(market[t], tenor) ?? lastQuote(t - 1, tenor);
  return market.map(({ date }, t) => ({
    date,
    tenors,
    rates: tenors.map((tenor) => lastQuote(t, tenor)),
    convention: PAR,
  }));
}

export const without = <Day extends DatedRates>(day: Day, ...tenors: number[]) =>
  keepTenors(day, (tenor) => !tenors.includes(tenor));

function rowsOf(curves: readonly DatedRates[], label = tenorLabel) {
  const { dates, tenors, rates } = toPanel(curves);
  return [["date", ...tenors.map(label)], ...dates.map((date, t) => [date, ...rates[t]])];
}

export const csvOf = (curves: readonly DatedRates[], label = tenorLabel) => toCsv(rowsOf(curves, label));
export const bytes = (text: string) => new TextEncoder().encode(text);

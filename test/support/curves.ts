import { type DatedRates, toPanel } from "../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../shared/rates/curves/prepare.ts";
import { simulateMarket } from "../../shared/rates/curves/simulated-market.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { toCsv } from "../../shared/util/csv.ts";

export const quotes = (days: number, seed = 1) => simulateMarket({ seed, days });
export const zeros = (days: number, seed = 1) =>
  prepareDays(quotes(days, seed), { guards: true }).map(({ zero }) => zero!);

function rowsOf(curves: readonly DatedRates[], label = tenorLabel) {
  const { dates, tenors, rates } = toPanel(curves);
  return [["date", ...tenors.map(label)], ...dates.map((date, t) => [date, ...rates[t]])];
}

export const csvOf = (curves: readonly DatedRates[], label = tenorLabel) => toCsv(rowsOf(curves, label));
export const bytes = (text: string) => new TextEncoder().encode(text);

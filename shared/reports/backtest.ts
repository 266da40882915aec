import { rootMeanSquare } from "../math/statistics.ts";
import { dayNumber } from "../rates/dates/dates.ts";
import type { Backtest } from "../rates/hedging/backtest.ts";
import { lineChart } from "./chart.ts";
import { fixed, html, page, type Section, tableSection } from "./page.ts";

export function backtestSections({ strategies, days, from, to }: Backtest): Section[] {
  return [
    {
      title: `Hedge errors in percent of the book, over ${days} days from ${from} to ${to}`,
      headings: [
        "strategy",
        "mean",
        "MAE",
        "variance",
        "risk removed",
        "worst day",
        "gross",
        "turnover",
        "after costs",
        "DM vs longest",
        "p",
      ],
      rows: strategies.map((row) => [
        row.name,
        fixed(row.mean, 4),
        fixed(row.mae, 4),
        fixed(row.variance, 4),
        `${fixed(100 * row.riskRemoved, 1)}%`,
        fixed(row.worstDay.error, 2),
        fixed(row.gross, 1),
        fixed(row.turnover, 3),
        fixed(row.meanAfterCosts, 4),
        fixed(row.againstLongest?.statistic, 2),
        fixed(row.againstLongest?.pValue, 3),
      ]),
    },
    {
      title: "Variance by sub-period",
      headings: ["strategy", ...strategies[0]!.subPeriods.map((period) => `from ${period.from}`)],
      rows: strategies.map(({ name, subPeriods }) => [name, ...subPeriods.map(({ variance }) => fixed(variance, 4))]),
    },
  ];
}

export function backtestVerdict({ winner, extrapolation, strategies, ...result }: Backtest): string[] {
  const share = `${fixed(100 * extrapolation.share, 0)}% of the book's value lies past the last quote and is valued by the ${extrapolation.rule} rule`;
  const stuck = strategies
    .filter(({ fault }) => fault)
    .map(({ daysNotApplied, fault }) => `On ${daysNotApplied} days ${fault}`);
  const verdict = winner
    ? `The least variance is ${winner}'s. A book that names no strategy gets ${result.default}.`
    : `No winner is named: ${share}, so these errors measure that rule as much as the hedge.`;
  return [verdict, ...stuck];
}

const ROLLING_DAYS = 250;

export function backtestPage(title: string, result: Backtest): string {
  const x = result.dates.map((date) => 1970 + dayNumber(date) / 365.25);
  const span = Math.min(ROLLING_DAYS, Math.ceil(x.length / 4));
  const chart = (title: string, yLabel: string, shape: (errors: number[]) => (number | null)[]) =>
    lineChart({
      title,
      xLabel: "year",
      yLabel,
      x,
      lines: result.strategies.map(({ name, errors }) => ({ name, y: shape(errors) })),
    });
  const cumulative = (errors: number[]) =>
    errors.reduce((sums: number[], error, t) => Object.assign(sums, { [t]: (sums[t - 1] ?? 0) + error }), []);
  return page(title, [
    backtestVerdict(result).map((line) => html`<p>${line}</p>`),
    backtestSections(result).map(tableSection),
    chart(`Size of the daily error, over ${span} days`, "root mean square, % of the book", (errors) =>
      errors.map((_, t) => (t < span ? null : rootMeanSquare(errors.slice(t - span, t)))),
    ),
    chart("Cumulative error, before costs", "% of the book", cumulative),
  ]);
}

// A backtest's tables, verdict and page.

import { rootMeanSquare } from "../math/statistics.ts";
import { dayNumber } from "../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../rates/dates/year-lengths.ts";
import type { Backtest } from "../rates/hedging/backtest.ts";
import { firstOf } from "../util/collections.ts";
import { lineChart } from "./chart.ts";
import { fixed, html, page, percentage, type Section, tableSection } from "./page.ts";

const ROLLING_DAYS = 250;

export function backtestSections(result: Backtest): Section[] {
  return [errorsTable(result), subPeriodsTable(result), logReturnTable(result)];
}

function errorsTable({ strategies, days, from, to }: Backtest): Section {
  return {
    title: `Hedge errors by full revaluation, in percent of the book, over ${days} days from ${from} to ${to}`,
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
    rows: strategies.map(({ name, gross, turnover, revalued: row }) => [
      name,
      fixed(row.mean, 4),
      fixed(row.mae, 4),
      fixed(row.variance, 4),
      percentage(row.riskRemoved, 1),
      fixed(row.worstDay.error, 2),
      fixed(gross, 1),
      fixed(turnover, 3),
      fixed(row.meanAfterCosts, 4),
      fixed(row.againstLongest?.statistic, 2),
      fixed(row.againstLongest?.pValue, 3),
    ]),
  };
}

function subPeriodsTable({ strategies }: Backtest): Section {
  return {
    title: "Variance by sub-period",
    headings: ["strategy", ...firstOf(strategies).revalued.subPeriods.map((period) => `from ${period.from}`)],
    rows: strategies.map(({ name, revalued }) => [
      name,
      ...revalued.subPeriods.map(({ variance }) => fixed(variance, 4)),
    ]),
  };
}

function logReturnTable({ strategies }: Backtest): Section {
  return {
    title: "The papers' measure, in log returns. It leaves out convexity, so its mean is not money",
    headings: ["strategy", "mean", "MAE", "variance"],
    rows: strategies.map(({ name, mean, mae, variance }) => [name, fixed(mean, 4), fixed(mae, 4), fixed(variance, 4)]),
  };
}

/** A sentence on the winner, and one for each strategy that could not always be applied. */
export function backtestVerdict(result: Backtest): string[] {
  const faults = result.strategies
    .filter(({ fault }) => fault)
    .map(({ daysNotApplied, fault }) => `On ${daysNotApplied} days ${fault}`);
  return [winnerSentence(result), ...faults];
}

function winnerSentence({ revaluedWinner: winner, extrapolation, default: defaultStrategy }: Backtest): string {
  if (winner) return `The least variance is ${winner}'s. A book that names no strategy gets ${defaultStrategy}.`;
  return (
    `No winner is named: ${percentage(extrapolation.share, 0)} of the book's value lies past the last quote ` +
    `and is valued by the ${extrapolation.rule} rule, so these errors measure that rule as much as the hedge.`
  );
}

export function backtestPage(title: string, result: Backtest): string {
  const years = result.dates.map((date) => 1970 + dayNumber(date) / MEAN_DAYS_PER_YEAR);
  const window = Math.min(ROLLING_DAYS, Math.ceil(years.length / 4));
  const linesOf = (transform: (errors: number[]) => (number | null)[]) =>
    result.strategies.map(({ name, revalued }) => ({ name, y: transform(revalued.errors) }));
  return page(title, [
    backtestVerdict(result).map((sentence) => html`<p>${sentence}</p>`),
    backtestSections(result).map(tableSection),
    lineChart({
      title: `Size of the daily error, over ${window} days`,
      xLabel: "year",
      yLabel: "root mean square, % of the book",
      x: years,
      lines: linesOf((errors) => rollingRootMeanSquare(errors, window)),
    }),
    lineChart({
      title: "Cumulative error, before costs",
      xLabel: "year",
      yLabel: "% of the book",
      x: years,
      lines: linesOf(runningTotals),
    }),
  ]);
}

/** Of the `window` values before each. */
function rollingRootMeanSquare(values: readonly number[], window: number): (number | null)[] {
  return values.map((_, t) => (t < window ? null : rootMeanSquare(values.slice(t - window, t))));
}

function runningTotals(values: readonly number[]): number[] {
  let sum = 0;
  return values.map((value) => {
    sum += value;
    return sum;
  });
}

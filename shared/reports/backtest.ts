// A backtest's tables, verdict and page.

import { rootMeanSquare } from "../math/statistics.ts";
import { dayNumber } from "../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../rates/dates/year-lengths.ts";
import type { Backtest } from "../rates/hedging/backtest.ts";
import { firstOf } from "../util/collections.ts";
import { lineChart, pointChart } from "./chart.ts";
import { counted, fixed, html, type Markup, money, page, percentage, type Section, tableSection } from "./page.ts";

const ROLLING_DAYS = 250;

/** By day. It is null where the strategy could not be applied. */
type Series = readonly (number | null)[];

export function backtestSections(result: Backtest): Section[] {
  const sections = [errorsTable(result), tradingTable(result), subPeriodsTable(result)];
  if (result.common.days < result.days) sections.push(commonDaysTable(result));
  if (!result.isDated) sections.push(logReturnTable(result));
  if (result.frontier.length > 0) sections.push(frontierTable(result));
  return sections;
}

/** Of these strategies, or else of efficient. */
export function backtestTrades({ strategies }: Backtest, names: readonly string[] = ["efficient"]): Section[] {
  return strategies
    .filter(({ name }) => names.includes(name))
    .map(({ name, trades }) => ({
      title: `The trades of ${name}. A positive face buys, or receives fixed`,
      headings: ["date", "instrument", "face", "cost"],
      rows: trades.map(({ date, instrument, face, cost }) => [date, instrument, money(face), money(cost)]),
    }));
}

type Row = Backtest["strategies"][number];

/** A star marks a strategy that could not be applied on some days. */
const labelOf = ({ name, days }: Row, result: Backtest): string => (days < result.days ? `${name} *` : name);

const TRADING_HEADINGS = [
  "daily risk, %",
  "monthly risk, %",
  "gross",
  "turnover a year",
  "trades",
  "days with trades",
  "cost",
  "bp a year",
];

function tradingCells(
  { variance, monthlyVariance, gross, trading }: Omit<Backtest["frontier"][number], "prices">,
  years: number,
) {
  return [
    fixed(Math.sqrt(variance), 3),
    fixed(Math.sqrt(monthlyVariance), 3),
    fixed(gross, 2),
    fixed(trading.turnover / years, 2),
    trading.trades,
    trading.daysWithTrades,
    money(trading.cost),
    fixed((100 * trading.costPercent) / years, 2),
  ];
}

function tradingTable(result: Backtest): Section {
  return {
    title: "Risk against trading. Risk is the error's standard deviation, and the rest is relative to the book",
    headings: ["strategy", ...TRADING_HEADINGS],
    rows: result.strategies
      .filter(({ days }) => days > 0)
      .map((row) => [labelOf(row, result), ...tradingCells({ ...row, ...row.revalued }, result.years)]),
  };
}

function frontierTable({ frontier, years }: Backtest): Section {
  return {
    title: "efficient at other prices. Choose a row with --gross-price and --trading-price, or the book's prices",
    headings: ["gross price", "trading price", ...TRADING_HEADINGS],
    rows: frontier.map((row) => [row.prices.gross, row.prices.trading, ...tradingCells(row, years)]),
  };
}

function commonDaysTable({ common }: Backtest): Section {
  return {
    title: `On the ${common.days} days on which all of these could be applied`,
    headings: ["strategy", "variance"],
    rows: common.strategies.map(({ name, revalued }) => [name, fixed(revalued, 4)]),
  };
}

function errorsTable(result: Backtest): Section {
  const { strategies, days, from, to } = result;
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
    rows: strategies.map((strategy) => {
      const { gross, turnover, revalued: row } = strategy;
      if (strategy.days === 0) return [labelOf(strategy, result), ...Array<string>(10).fill("-")];
      return [
        labelOf(strategy, result),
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
      ];
    }),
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
    .map(
      ({ daysNotApplied, fault }) =>
        `* At ${daysNotApplied} closes ${fault} The days after them are not in its figures.`,
    );
  return [winnerSentence(result), ...savingsSentences(result), ...faults];
}

/** Against what such a book would otherwise do. */
function savingsSentences({ strategies, isDated, years }: Backtest): string[] {
  const named = (name: string) => strategies.find((row) => row.name === name && row.days > 0);
  const own = named("efficient");
  const other = named(isDated ? "key-rate" : "min-variance");
  if (!own || !other) return [];
  const cost =
    other.trading.cost > 0 ? `, at a cost of ${money(own.trading.cost)} against ${money(other.trading.cost)}` : "";
  const [ownRisk, otherRisk] = [own, other].map(({ revalued }) => `${fixed(Math.sqrt(revalued.variance), 3)}%`);
  return [
    `Over ${fixed(years, 1)} years efficient made ${counted(own.trading.trades, "trade")} where ${other.name} made ${money(other.trading.trades)}${cost}. ` +
      `Its daily risk was ${ownRisk} against ${otherRisk}.`,
  ];
}

/** Without stated costs, the turnover stands in for them. */
function frontierChart({ frontier, strategies, years }: Backtest): Markup {
  const hasCosts = frontier.some(({ trading }) => trading.cost > 0);
  const pointOf = (label: string, variance: number, { costPercent, turnover }: Row["trading"]) => ({
    label,
    x: (hasCosts ? 100 * costPercent : turnover) / years,
    y: Math.sqrt(variance),
  });
  const others = strategies.filter(
    ({ name, days }) => days > 0 && ["longest", "key-rate", "min-variance"].includes(name),
  );
  return pointChart({
    title: "Risk against cost, on logarithmic axes. The numbers are efficient's trading prices",
    xLabel: hasCosts ? "cost of trading, bp of the book a year" : "turnover, times the book a year",
    yLabel: "daily risk, % of the book",
    joined: frontier.map(({ prices, variance, trading }) => pointOf(String(prices.trading), variance, trading)),
    joinedName: "efficient",
    single: others.map(({ name, revalued, trading }) => pointOf(name, revalued.variance, trading)),
  });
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
  const linesOf = (transform: (errors: Series) => Series) =>
    result.strategies.map(({ name, revalued }) => ({ name, y: transform(revalued.errors) }));
  return page(title, [
    backtestVerdict(result).map((sentence) => html`<p>${sentence}</p>`),
    frontierChart(result),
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
function rollingRootMeanSquare(values: Series, window: number): Series {
  return values.map((value, t) => {
    const known = values.slice(t - window, t).filter((past) => past !== null);
    return t < window || value === null ? null : rootMeanSquare(known);
  });
}

function runningTotals(values: Series): Series {
  let sum = 0;
  return values.map((value) => {
    sum += value ?? 0;
    return value === null ? null : sum;
  });
}

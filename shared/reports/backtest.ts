// A backtest's tables.
import type { Backtest } from "../rates/hedging/backtest.ts";
import { firstOf } from "../util/collections.ts";
import { fixed, money, percentage, type Section } from "./page.ts";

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

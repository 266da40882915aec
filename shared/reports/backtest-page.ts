// A backtest as a page with charts.
import { rootMeanSquare } from "../math/statistics.ts";
import { dayNumber } from "../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../rates/dates/year-lengths.ts";
import type { Backtest } from "../rates/hedging/backtest.ts";
import { backtestSections } from "./backtest.ts";
import { backtestVerdict } from "./backtest-verdict.ts";
import { lineChart, pointChart } from "./chart.ts";
import { html, type Markup, page, tableSection } from "./page.ts";

const ROLLING_DAYS = 250;

/** By day. It is null where the strategy could not be applied. */
type Series = readonly (number | null)[];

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

/** Without stated costs, the turnover stands in for them. */
function frontierChart({ frontier, strategies, years }: Backtest): Markup {
  const hasCosts = frontier.some(({ trading }) => trading.cost > 0);
  const pointOf = (
    label: string,
    variance: number,
    { costPercent, turnover }: Backtest["frontier"][number]["trading"],
  ) => ({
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

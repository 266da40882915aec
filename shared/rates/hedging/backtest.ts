// The live code over history, with each strategy beside the baselines.
import { leastBy, mean } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { tenorsOf } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { constantTenorsOf } from "../portfolio/book.ts";
import { BookValuer, type MarketData } from "../portfolio/book-valuer.ts";
import { withFilledRates } from "../portfolio/filled-market.ts";
import { emptyHistory, type RiskDay, recordDay } from "../risk/return-history.ts";
import { extrapolatedShare } from "../risk/risk.ts";
import { checkBook } from "./check-book.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import type { HedgedBook } from "./policy.ts";
import { BASELINES, DEFAULT_STRATEGY, type StrategyName } from "./strategies.ts";
import { StrategyRecord } from "./strategy-record.ts";

/** With more of the value past the last quote, the errors measure the extrapolation rule as much as the hedge. */
const TOLERATED_EXTRAPOLATION = 0.05;
/** A variance needs two. */
const LEAST_SCORED_DAYS = 2;
const LEAST_ESTIMATION_WINDOW = 250;

export interface BacktestOptions {
  readonly strategies: readonly StrategyName[];
  /** The first so many returns are not scored. */
  readonly window: number;
  /** After each day's trading. The baselines' portfolios come first. */
  readonly onDay?: (day: RiskDay, portfolios: readonly HedgePortfolio[]) => void;
}

export type Backtest = ReturnType<typeof backtest>;

/** Errors are percent of the book's value. */
export function backtest(book: HedgedBook, days: readonly MarketData[], options: BacktestOptions) {
  const { window } = options;
  checkScoredDays(days.length - 1 - window, window);
  checkBook(book, days, options.strategies);
  const { records, dates, meanExtrapolatedShare } = tradeThrough(book, withFilledRates(days), options);
  checkScoredDays(dates.length, window);

  const errorsOf = (name: StrategyName) =>
    firstOf(records.filter(({ portfolio }) => portfolio.strategyName === name)).errors;
  const baselines = { unhedged: errorsOf("unhedged"), longest: errorsOf("longest") };
  const strategies = records.map((record) => record.summary(baselines));
  const mostlyApplied = strategies.filter(({ daysNotApplied }) => daysNotApplied < dates.length / 2);
  const isExtrapolated = meanExtrapolatedShare > TOLERATED_EXTRAPOLATION;
  return {
    days: dates.length,
    from: firstOf(dates),
    to: lastOf(dates),
    default: DEFAULT_STRATEGY,
    winner: isExtrapolated ? null : leastBy(mostlyApplied, ({ variance }) => variance).name,
    revaluedWinner: isExtrapolated ? null : leastBy(mostlyApplied, ({ revalued }) => revalued.variance).name,
    extrapolation: { rule: book.extrapolation.rule, share: meanExtrapolatedShare },
    strategies,
    dates,
  };
}

function checkScoredDays(count: number, window: number): void {
  if (count >= LEAST_SCORED_DAYS) return;
  throw new InputError(
    `After the first ${window} returns, ${Math.max(0, count)} days can be scored. Give more history, or a smaller --window.`,
  );
}

function tradeThrough(book: HedgedBook, days: readonly MarketData[], { strategies, window, onDay }: BacktestOptions) {
  const firstScoredClose = firstOf(days.slice(window));
  const valuer = new BookValuer(book, book.start ?? firstScoredClose.zero.date);
  const history = emptyHistory();
  const names = [...new Set([...BASELINES, ...strategies])];
  const portfolios = names.map((name) => new HedgePortfolio(book, name, Math.max(window, LEAST_ESTIMATION_WINDOW)));
  const records = portfolios.map((portfolio) => new StrategyRecord(portfolio));
  const everQuoted = tenorsOf(days.map(({ zero }) => zero));
  const neededTenors = constantTenorsOf(book).filter((tenor) => everQuoted.includes(tenor));

  const dates: IsoDate[] = [];
  const extrapolatedShares: number[] = [];
  for (const [t, data] of days.entries()) {
    const day = recordDay(history, valuer.advance(data));
    if (t > window && canBeScored(day, neededTenors)) {
      dates.push(day.date);
      extrapolatedShares.push(extrapolatedShare(day));
      for (const record of records) record.score(day);
    }
    for (const record of records) record.trade(day, { countFault: t >= window });
    onDay?.(day, portfolios);
  }
  return { records, dates, meanExtrapolatedShare: mean(extrapolatedShares) };
}

/** Where a quote is missing at either close, the error would measure the interpolation. */
function canBeScored({ dailyPnl }: RiskDay, neededTenors: readonly Years[]): boolean {
  if (!dailyPnl) return false;
  return dailyPnl.previous.size > 0 && neededTenors.every((tenor) => dailyPnl.returns.tenors.includes(tenor));
}

// The live code over history, with each strategy beside the baselines.
import { leastBy, mean, variance } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { tenorsOf } from "../curves/curve.ts";
import type { Years } from "../curves/units.ts";
import { type IsoDate, yearsBetween } from "../dates/dates.ts";
import { constantTenorsOf } from "../portfolio/book.ts";
import { BookValuer, type MarketData } from "../portfolio/book-valuer.ts";
import { portfolioOn, withFilledRates } from "../portfolio/filled-market.ts";
import type { ModelInputs } from "../portfolio/model-day.ts";
import { notionalsOf } from "../portfolio/positions.ts";
import { emptyHistory, type RiskDay, recordDay } from "../risk/return-history.ts";
import { extrapolatedShare } from "../risk/risk.ts";
import { unvaluedFlowNotes, unvaluedNotes } from "../risk/risk-notes.ts";
import { checkBook, checkHoldings } from "./check-book.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import { type Prices, pricesOf } from "./mandate.ts";
import { baselineBook, defaultStrategyOf, type HedgedBook, hasMandate } from "./policy.ts";
import { BASELINES, type StrategyName } from "./strategies.ts";
import { type Measure, StrategyRecord } from "./strategy-record.ts";

/** With more of the value past the last quote, the errors measure the extrapolation rule as much as the hedge. */
const TOLERATED_EXTRAPOLATION = 0.05;
/** A variance needs two. */
const LEAST_SCORED_DAYS = 2;
const LEAST_ESTIMATION_WINDOW = 250;
/** Of the book's own prices. */
const FRONTIER_MULTIPLES = [0.1, 0.3, 1, 3, 10, 30];

export interface BacktestOptions {
  readonly strategies: readonly StrategyName[];
  /** The first so many returns are not scored, unless the book has a go-live date. */
  readonly window: number;
  /** Also runs efficient at lower and higher prices. */
  readonly frontier?: boolean | undefined;
  /** After each day's trading. The baselines' portfolios come first. */
  readonly onDay?: (day: RiskDay, portfolios: readonly HedgePortfolio[]) => void;
}

export type Backtest = ReturnType<typeof backtestByDay> extends Generator<void, infer Result, never> ? Result : never;

/** Errors are percent of the book's value. */
export function backtest(book: HedgedBook, days: readonly MarketData[], options: BacktestOptions): Backtest {
  const steps = backtestByDay(book, days, options);
  let step = steps.next();
  while (!step.done) step = steps.next({});
  return step.value;
}

/**
 * The same, with a pause before each day, at which it is sent what that day lacks of its model. So the model can still
 * be running on the later days. A book of securities is opened on any day, and its days must be whole from the start.
 */
export function* backtestByDay(book: HedgedBook, days: readonly MarketData[], options: BacktestOptions) {
  const firstClose = firstScoredClose(book, days, options.window);
  checkBook(book, days, options.strategies);
  const records = [...new Set([...BASELINES, ...options.strategies])].map((name) =>
    recordOf(options.strategies.includes(name) ? book : baselineBook(book), name, options),
  );
  const frontier = (options.frontier ? frontierPrices(book) : []).map((prices) => ({
    prices,
    record: recordOf({ ...book, prices }, "efficient", options),
  }));
  const onDay = (day: RiskDay) =>
    options.onDay?.(
      day,
      records.map(({ portfolio }) => portfolio),
    );
  const all = [...records, ...frontier.map(({ record }) => record)];
  const { dates, meanExtrapolatedShare, years, leftOut } = yield* tradeThrough(
    book,
    withFilledRates(days),
    firstClose,
    all,
    onDay,
  );
  checkScoredDays(dates.length, firstClose);

  const named = (name: StrategyName) => firstOf(records.filter(({ portfolio }) => portfolio.strategyName === name));
  const baselines = { unhedged: named("unhedged"), longest: named("longest") };
  const common = commonDaysOf(records, dates.length);
  const isExtrapolated = meanExtrapolatedShare > TOLERATED_EXTRAPOLATION;
  const winnerBy = (measure: Measure) =>
    isExtrapolated ? null : leastBy(common.strategies, (row) => row[measure]).name;
  return {
    days: dates.length,
    from: firstOf(dates),
    to: lastOf(dates),
    years,
    default: defaultStrategyOf(book),
    isDated: book.dated !== undefined,
    winner: winnerBy("logReturn"),
    revaluedWinner: winnerBy("revalued"),
    extrapolation: { rule: book.extrapolation.rule, share: meanExtrapolatedShare },
    strategies: records.map((record) => record.summary(baselines)),
    common,
    frontier: frontier.map(({ prices, record }) => {
      const { revalued, gross, trading } = record.summary(baselines);
      return { prices, variance: revalued.variance, monthlyVariance: revalued.monthlyVariance, gross, trading };
    }),
    /** Notes on the cash flows and the holdings that are in no figure when scoring begins. */
    leftOut,
    dates,
  };
}

function recordOf(book: HedgedBook, name: StrategyName, { window }: BacktestOptions): StrategyRecord {
  return new StrategyRecord(new HedgePortfolio(book, name, Math.max(window, LEAST_ESTIMATION_WINDOW)));
}

function frontierPrices(book: HedgedBook): Prices[] {
  const { gross, trading } = pricesOf(book);
  const times = (price: number, multiple: number) => Number((price * multiple).toPrecision(6));
  return FRONTIER_MULTIPLES.map((multiple) => ({ gross: times(gross, multiple), trading: times(trading, multiple) }));
}

/** The variances on the days on which every strategy could be applied, but for those that mostly could not. */
function commonDaysOf(records: readonly StrategyRecord[], scoredDays: number) {
  const compared = records.filter(({ appliedDays }) => appliedDays.size > scoredDays / 2);
  const days = [...firstOf(compared).appliedDays].filter((t) =>
    compared.every(({ appliedDays }) => appliedDays.has(t)),
  );
  const strategies = compared.map((record) => ({
    name: record.portfolio.strategyName,
    logReturn: variance(record.errorsOn(days, "logReturn")),
    revalued: variance(record.errorsOn(days, "revalued")),
  }));
  return { days: days.length, strategies };
}

/** Its index. */
function firstScoredClose({ goLive }: HedgedBook, days: readonly MarketData[], window: number): number {
  const index = goLive ? days.findIndex(({ zero }) => zero.date >= goLive) : window;
  if (index < 0) throw new InputError(`The curves end before the go-live date, ${goLive}. Choose an earlier one.`);
  checkScoredDays(days.length - 1 - index, index);
  return index;
}

function checkScoredDays(count: number, window: number): void {
  if (count >= LEAST_SCORED_DAYS) return;
  throw new InputError(
    `After the first ${window} returns, ${Math.max(0, count)} days can be scored. Give more history, or a smaller --window.`,
  );
}

/** Holdings that state no date are of the first close, as a live book's are. Their prices are more likely today's. */
function withHoldingsDate(book: HedgedBook, firstDate: IsoDate): HedgedBook {
  const { securities, goLive } = book;
  if (!securities || securities.date) return book;
  const hasPrices = [...securities.specs, ...(securities.listed ?? [])].some((spec) => "price" in spec && spec.price);
  return hasPrices && !goLive ? book : { ...book, securities: { ...securities, date: firstDate } };
}

function* tradeThrough(
  stated: HedgedBook,
  days: readonly MarketData[],
  firstClose: number,
  records: readonly StrategyRecord[],
  onDay: (day: RiskDay) => void,
) {
  const firstDate = days[firstClose]!.zero.date;
  const book = withHoldingsDate(stated, firstDate);
  const start = book.start ?? firstDate;
  const portfolio = portfolioOn(book, days);
  const valuer = new BookValuer(book, start, portfolio);
  const history = emptyHistory();
  const everQuoted = tenorsOf(days.map(({ zero }) => zero));
  const neededTenors = constantTenorsOf(book).filter((tenor) => everQuoted.includes(tenor));
  // Any other book is scored on the positions that the earlier days led to, as the papers' are.
  const opens = book.holdings !== undefined || book.goLive !== undefined || hasMandate(book);

  const dates: IsoDate[] = [];
  const extrapolatedShares: number[] = [];
  for (const [t, data] of days.entries()) {
    const inputs: ModelInputs = yield;
    const day = recordDay(history, valuer.advance({ ...data, ...inputs }));
    if (t > firstClose && canBeScored(day, neededTenors)) {
      dates.push(day.date);
      extrapolatedShares.push(extrapolatedShare(day));
      for (const record of records) record.score(day);
    }
    if (t === firstClose) checkHoldings(book, day);
    for (const record of records) {
      record.portfolio.observe(day);
      if (opens && t === firstClose) record.portfolio.notionals = notionalsOf(book.holdings ?? []);
      if (!opens || t >= firstClose) record.trade(day, { isScored: t >= firstClose });
    }
    onDay(day);
  }
  const years = yearsBetween(firstDate, lastOf(days).zero.date);
  const leftOut = [...unvaluedFlowNotes(book, firstDate, start), ...unvaluedNotes(portfolio?.leftOut ?? [])];
  return { dates, years, leftOut, meanExtrapolatedShare: mean(extrapolatedShares) };
}

/** Where a quote is missing at either close, the error would measure the interpolation. */
function canBeScored({ dailyPnl }: RiskDay, neededTenors: readonly Years[]): boolean {
  if (!dailyPnl) return false;
  return dailyPnl.previous.size > 0 && neededTenors.every((tenor) => dailyPnl.returns.tenors.includes(tenor));
}

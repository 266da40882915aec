// The live code over history, with each strategy beside the baselines.

import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { leastBy, mean, total, variance } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { tenorsOf } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { Book, Holding } from "../portfolio/book.ts";
import { BookValuer, type MarkedBook, type MarketData } from "../portfolio/book-valuer.ts";
import { extrapolatedShare } from "../risk/risk.ts";
import { grossOf, HedgePortfolio } from "./hedge-portfolio.ts";
import { type Statement, statementOf } from "./statement.ts";
import { BASELINES, DEFAULT_STRATEGY, STRATEGIES, type StrategyName } from "./strategies.ts";

const SUB_PERIODS = 5;
/** With more of the value past the last quote, the errors measure the extrapolation rule as much as the hedge. */
const TOLERATED_EXTRAPOLATION = 0.05;

/** Throws an InputError for what no day could cure. */
export function checkBook(book: Book, inputs: readonly MarketData[], strategies: readonly StrategyName[]): void {
  const quoted = tenorsOf(inputs.map(({ zero }) => zero));
  let count = 0;
  for (const spec of book.instruments) {
    count += spec.type === "di1" ? spec.count : Number(spec.tenor <= (book.lastLiquidPoint ?? spec.tenor));
    if (spec.type === "di1" && !inputs.some(({ contracts }) => contracts)) {
      throw new InputError("di1 needs a file of futures contracts, and this curve has none.");
    }
    if (spec.type !== "di1" && !quoted.includes(spec.tenor)) {
      throw new InputError(
        `The curve does not quote ${tenorLabel(spec.tenor)}. Choose instruments from ${quoted.slice(0, 60).map(tenorLabel).join(", ")}.`,
      );
    }
  }
  const lacking = strategies.find((name) => STRATEGIES[name].leastInstruments > count);
  if (lacking) {
    throw new InputError(
      `${lacking} needs ${STRATEGIES[lacking].leastInstruments} instruments within the last liquid point, and the book has ${count}.`,
    );
  }
}

/** The last day's hedge, from these holdings. */
export function hedgeToday(
  book: Book,
  inputs: readonly MarketData[],
  holdings: readonly Holding[] = [],
  window = 1000,
): Statement {
  checkBook(book, inputs, [book.strategy]);
  const market = new BookValuer(book, book.start ?? inputs.at(-1)!.zero.date);
  const desk = new HedgePortfolio(book, book.strategy, window);
  let day!: MarkedBook;
  for (const input of inputs) {
    day = market.advance(input);
    desk.learn(day);
  }
  if (day.size === 0) {
    throw new InputError(`No cash flow lies after ${day.date}, the curve's last day. Check the dates.`);
  }
  const unknown = holdings.find(({ instrument }) => !day.instruments.some(({ id }) => id === instrument));
  if (unknown) {
    throw new InputError(
      `The holding "${unknown.instrument}" is none of the instruments: ${day.instruments.map(({ id }) => id).join(", ")}.`,
    );
  }
  desk.faces = new Map(holdings.map(({ instrument, face }) => [instrument, face]));
  const decision = desk.trade(day, true);
  if (decision.fault) throw new InputError(`On ${day.date}, ${decision.fault}`);
  return statementOf(book, day, desk.faces, decision, null);
}

interface Track {
  readonly desk: HedgePortfolio;
  readonly days: { error: number; gross: number; turnover: number; cost: number }[];
  faults: number;
  fault: string | null;
}

export interface BacktestOptions {
  readonly strategies: readonly StrategyName[];
  /** The first so many returns are not scored. */
  readonly window: number;
  readonly onDay?: (day: MarkedBook, desks: readonly HedgePortfolio[]) => void;
}

function run(book: Book, inputs: readonly MarketData[], { strategies, window, onDay }: BacktestOptions) {
  const market = new BookValuer(book, book.start ?? inputs[window]!.zero.date);
  const tracks = [...new Set([...BASELINES, ...strategies])].map(
    (name): Track => ({
      desk: new HedgePortfolio(book, name, Math.max(window, 250)),
      days: [],
      faults: 0,
      fault: null,
    }),
  );
  const quoted = tenorsOf(inputs.map(({ zero }) => zero));
  const needed = [book.liability, ...book.instruments.map((spec) => "tenor" in spec && spec.tenor)].filter((tenor) =>
    quoted.includes(tenor as number),
  );
  const dates: IsoDate[] = [];
  const shares: number[] = [];
  let closing: Omit<Track["days"][number], "error">[] = [];
  for (const [t, input] of inputs.entries()) {
    const day = market.advance(input);
    const { past } = day;
    const isScored =
      t > window && past!.close.size > 0 && needed.every((tenor) => past!.returns.tenors.includes(tenor as number));
    if (isScored) {
      dates.push(day.date);
      shares.push(extrapolatedShare(day));
    }
    closing = tracks.map((track, k) => {
      if (isScored) track.days.push(Object.assign(closing[k]!, { error: track.desk.error(day)! }));
      track.desk.learn(day);
      const { trades, fault } = track.desk.trade(day);
      if (fault && t >= window) {
        track.faults = track.faults + 1;
        track.fault = fault;
      }
      const share = (amounts: number[]) => total(amounts) / day.size || 0;
      return {
        gross: grossOf(day, track.desk.faces),
        turnover: share(trades.map(({ value }) => Math.abs(value))),
        cost: 100 * share(trades.map(({ cost }) => cost)),
      };
    });
    onDay?.(
      day,
      tracks.map(({ desk }) => desk),
    );
  }
  return { tracks, dates, extrapolatedShare: mean(shares) };
}

/** Errors are percent of the book's value. */
export function backtest(book: Book, inputs: readonly MarketData[], options: BacktestOptions) {
  const { window } = options;
  const tooShort = (found: number) =>
    new InputError(
      `After the first ${window} returns, ${Math.max(0, found)} days can be scored. Give more history, or a smaller --window.`,
    );
  if (inputs.length < window + 3) throw tooShort(inputs.length - window - 1);
  checkBook(book, inputs, options.strategies);
  const { tracks, dates, extrapolatedShare } = run(book, inputs, options);
  if (dates.length < 2) throw tooShort(dates.length);

  const errorsOf = (name: StrategyName) =>
    tracks.find(({ desk }) => desk.name === name)!.days.map(({ error }) => error);
  const parts = Math.max(1, Math.min(SUB_PERIODS, Math.floor(dates.length / 60)));
  const spans = Array.from(
    { length: parts },
    (_, k) => [k, k + 1].map((edge) => Math.round((edge * dates.length) / parts)) as [number, number],
  );
  const squares = (errors: number[]) => errors.map((error) => error ** 2);
  const strategies = tracks.map(({ desk: { name }, days, faults, fault }) => {
    const errors = errorsOf(name);
    const worst = leastBy([...errors.keys()], (t) => errors[t]!);
    const average = (field: keyof Track["days"][number]) => mean(days.map((day) => day[field]));
    return {
      name,
      mean: mean(errors),
      mae: mean(errors.map(Math.abs)),
      variance: variance(errors),
      riskRemoved: 1 - variance(errors) / variance(errorsOf("unhedged")),
      worstDay: { date: dates[worst]!, error: errors[worst]! },
      gross: average("gross"),
      turnover: average("turnover"),
      cost: average("cost"),
      meanAfterCosts: mean(errors) - average("cost"),
      againstLongest: dieboldMariano(squares(errors), squares(errorsOf("longest"))),
      subPeriods: spans.map(([from, to]) => ({
        from: dates[from]!,
        to: dates[to - 1]!,
        variance: variance(errors.slice(from, to)),
      })),
      daysNotApplied: faults,
      fault,
      errors,
    };
  });
  const isExtrapolated = extrapolatedShare > TOLERATED_EXTRAPOLATION;
  const contenders = strategies.filter(({ daysNotApplied }) => daysNotApplied < dates.length / 2);
  return {
    days: dates.length,
    from: dates[0]!,
    to: dates.at(-1)!,
    default: DEFAULT_STRATEGY,
    winner: isExtrapolated ? null : leastBy(contenders, (row) => row.variance).name,
    extrapolation: { rule: book.extrapolation.rule, share: extrapolatedShare },
    strategies,
    dates,
  };
}

export type Backtest = ReturnType<typeof backtest>;

// One strategy's days in a backtest, and the statistics of its errors.
import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { leastBy, mean, total, variance } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { IsoDate } from "../dates/dates.ts";
import { shareOfBook } from "../portfolio/book-valuer.ts";
import { grossPosition } from "../portfolio/positions.ts";
import type { RiskDay } from "../risk/return-history.ts";
import type { HedgePortfolio } from "./hedge-portfolio.ts";

const MOST_SUB_PERIODS = 5;
const LEAST_SUB_PERIOD_DAYS = 60;

/** At one close. The gross position and the turnover are multiples of the book, and the cost is percent of it. */
interface Trading {
  readonly gross: number;
  readonly turnover: number;
  readonly cost: number;
}

/** A day's error in percent of the book, with the trading of the close before, which set the positions. */
interface ScoredDay extends Trading {
  readonly date: IsoDate;
  /** In log returns, as the papers measure it. */
  readonly error: number;
  readonly revaluedError: number;
}

/** Each scored day's, by both measures. */
interface Errors {
  readonly logReturn: number[];
  readonly revalued: number[];
}

export class StrategyRecord {
  readonly portfolio: HedgePortfolio;
  readonly #days: ScoredDay[] = [];
  #lastTrading: Trading | null = null;
  #daysNotApplied = 0;
  #lastFault: string | null = null;

  constructor(portfolio: HedgePortfolio) {
    this.portfolio = portfolio;
  }

  get errors(): Errors {
    return {
      logReturn: this.#days.map(({ error }) => error),
      revalued: this.#days.map(({ revaluedError }) => revaluedError),
    };
  }

  /** Call it before the day's trading, and only where the last close had a book to hedge. */
  score(day: RiskDay): void {
    const error = this.portfolio.logReturnError(day);
    const revaluedError = this.portfolio.realisedError(day) ?? Number.NaN;
    if (error === null || !this.#lastTrading) throw new RangeError(`${day.date} has no hedge to score.`);
    this.#days.push({ date: day.date, error, revaluedError, ...this.#lastTrading });
  }

  trade(day: RiskDay, { countFault }: { countFault: boolean }): void {
    this.portfolio.observe(day);
    const { trades, fault } = this.portfolio.rebalance(day);
    if (fault && countFault) {
      this.#daysNotApplied++;
      this.#lastFault = fault;
    }
    this.#lastTrading = {
      gross: grossPosition(day, this.portfolio.notionals),
      turnover: shareOfBook(day, total(trades.map(({ value }) => Math.abs(value)))),
      cost: 100 * shareOfBook(day, total(trades.map(({ cost }) => cost))),
    };
  }

  /** `baselines` has those strategies' errors on the same days. The scores beside `revalued` are of log returns. */
  summary(baselines: { readonly unhedged: Errors; readonly longest: Errors }) {
    const days = this.#days;
    const dates = days.map(({ date }) => date);
    const cost = mean(days.map((day) => day.cost));

    const scoresOf = (measure: keyof Errors) => {
      const errors = this.errors[measure];
      const worst = leastBy([...errors.keys()], (t) => errors[t]!);
      return {
        mean: mean(errors),
        mae: mean(errors.map(Math.abs)),
        variance: variance(errors),
        riskRemoved: 1 - variance(errors) / variance(baselines.unhedged[measure]),
        worstDay: { date: dates[worst]!, error: errors[worst]! },
        meanAfterCosts: mean(errors) - cost,
        againstLongest: dieboldMariano(squares(errors), squares(baselines.longest[measure])),
        subPeriods: subPeriodsOf(dates, errors),
        errors,
      };
    };
    return {
      name: this.portfolio.strategyName,
      revalued: scoresOf("revalued"),
      ...scoresOf("logReturn"),
      gross: mean(days.map(({ gross }) => gross)),
      turnover: mean(days.map(({ turnover }) => turnover)),
      cost,
      daysNotApplied: this.#daysNotApplied,
      fault: this.#lastFault,
    };
  }
}

const squares = (errors: readonly number[]): number[] => errors.map((error) => error ** 2);

/** The error's variance over spans of equal length. */
function subPeriodsOf(dates: readonly IsoDate[], errors: readonly number[]) {
  const count = Math.max(1, Math.min(MOST_SUB_PERIODS, Math.floor(dates.length / LEAST_SUB_PERIOD_DAYS)));
  const startOf = (k: number) => Math.round((k * dates.length) / count);
  return Array.from({ length: count }, (_, k) => {
    const span = dates.slice(startOf(k), startOf(k + 1));
    return { from: firstOf(span), to: lastOf(span), variance: variance(errors.slice(startOf(k), startOf(k + 1))) };
  });
}

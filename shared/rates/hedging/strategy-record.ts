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
  readonly error: number;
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

  get errors(): number[] {
    return this.#days.map(({ error }) => error);
  }

  /** Call it before the day's trading, and only where the last close had a book to hedge. */
  score(day: RiskDay): void {
    const error = this.portfolio.realisedError(day);
    if (error === null || !this.#lastTrading) throw new RangeError(`${day.date} has no hedge to score.`);
    this.#days.push({ date: day.date, error, ...this.#lastTrading });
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

  /** `baselines` has those strategies' errors on the same days. */
  summary(baselines: { readonly unhedged: readonly number[]; readonly longest: readonly number[] }) {
    const days = this.#days;
    const { errors } = this;
    const worst = leastBy(days, ({ error }) => error);
    const meanCost = mean(days.map(({ cost }) => cost));
    return {
      name: this.portfolio.strategyName,
      mean: mean(errors),
      mae: mean(errors.map(Math.abs)),
      variance: variance(errors),
      riskRemoved: 1 - variance(errors) / variance(baselines.unhedged),
      worstDay: { date: worst.date, error: worst.error },
      gross: mean(days.map(({ gross }) => gross)),
      turnover: mean(days.map(({ turnover }) => turnover)),
      cost: meanCost,
      meanAfterCosts: mean(errors) - meanCost,
      againstLongest: dieboldMariano(squares(errors), squares(baselines.longest)),
      subPeriods: subPeriodsOf(days),
      daysNotApplied: this.#daysNotApplied,
      fault: this.#lastFault,
      errors,
    };
  }
}

const squares = (errors: readonly number[]): number[] => errors.map((error) => error ** 2);

/** The error's variance over spans of equal length. */
function subPeriodsOf(days: readonly ScoredDay[]): { from: IsoDate; to: IsoDate; variance: number }[] {
  const count = Math.max(1, Math.min(MOST_SUB_PERIODS, Math.floor(days.length / LEAST_SUB_PERIOD_DAYS)));
  const startOf = (k: number) => Math.round((k * days.length) / count);
  return Array.from({ length: count }, (_, k) => {
    const span = days.slice(startOf(k), startOf(k + 1));
    return { from: firstOf(span).date, to: lastOf(span).date, variance: variance(span.map(({ error }) => error)) };
  });
}

// One strategy's positions, from close to close. The service and the backtest both trade through here.

import { InputError } from "../../util/errors.ts";
import { type IsoDate, nextWeekday } from "../dates/dates.ts";
import { type Book, liquidLimit } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { Instrument } from "../portfolio/tradable.ts";
import { solveWeights } from "./solve.ts";
import { STRATEGIES, type Strategy, type StrategyName } from "./strategies.ts";

/** Face values by instrument. Positive is long the bond, the fixed leg or the contract's price. */
export type Notionals = ReadonlyMap<string, number>;

export interface HedgePortfolioState {
  readonly faces: readonly (readonly [string, number])[];
  readonly rebalancedOn: IsoDate | null;
  readonly learned?: unknown;
}

export interface Trade {
  readonly instrument: string;
  readonly face: number;
  readonly value: number;
  readonly lots: number | null;
  readonly cost: number;
}

export interface Decision {
  readonly trades: readonly Trade[];
  readonly rebalanced: boolean;
  /** The share of the liability's duration that reaching the strategy's weights would move. */
  readonly drift: number | null;
  /** Why the positions had to stay. */
  readonly fault: string | null;
}

export const directionOf = ({ side }: Book): number => (side === "liability" ? 1 : -1);
export const lotsOf = ({ spec }: Instrument, face: number): number | null => (spec.lot ? face / spec.lot : null);

export class HedgePortfolio {
  readonly name: StrategyName;
  faces: Notionals;
  readonly #book: Book;
  readonly #strategy: Strategy;
  readonly #window: number;
  #rebalancedOn: IsoDate | null;
  #learned: unknown;

  constructor(book: Book, name: StrategyName, window: number, memory?: HedgePortfolioState) {
    this.name = name;
    this.faces = new Map(memory?.faces);
    this.#book = book;
    this.#strategy = STRATEGIES[name];
    this.#window = window;
    this.#rebalancedOn = memory?.rebalancedOn ?? null;
    this.#learned = memory?.learned;
  }

  get memory(): HedgePortfolioState {
    return { faces: [...this.faces], rebalancedOn: this.#rebalancedOn, learned: this.#learned };
  }

  learn(day: MarkedBook): void {
    this.#learned = this.#strategy.learn?.(this.#learned, {
      day,
      liquidLimit: liquidLimit(this.#book),
      window: this.#window,
    });
  }

  /** What the positions and the book gained together since the last close, in percent of the book. */
  error({ past }: MarkedBook): number | null {
    if (!past || past.close.size === 0) return null;
    let gain = -directionOf(this.#book) * past.liabilityGain;
    for (const [id, face] of this.faces) gain += face * (past.gains.get(id) ?? 0);
    return (100 * gain) / past.close.size;
  }

  /** Trades at the day's close. `isForced` overrides the rebalancing rule. */
  trade(day: MarkedBook, isForced = false): Decision {
    // An expired contract settles by itself.
    const held: Notionals = new Map([...this.faces].filter(([id]) => day.instruments.some((one) => one.id === id)));
    this.faces = held;
    let target: Notionals;
    try {
      target = this.#target(day);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { trades: [], rebalanced: false, drift: null, fault: `${this.name} cannot be applied: ${error.message}.` };
    }
    const change = ({ id }: Instrument) => (target.get(id) ?? 0) - (held.get(id) ?? 0);
    const moved = day.instruments.reduce((sum, one) => sum + Math.abs(change(one)) * one.moneyDuration, 0);
    const drift = day.liability.moneyDuration === 0 ? null : moved / Math.abs(day.liability.moneyDuration);
    if (!isForced && !this.#isDue(day.date, drift)) return { trades: [], rebalanced: false, drift, fault: null };

    this.faces = target;
    this.#rebalancedOn = day.date;
    const trades = day.instruments.filter(change).map((one): Trade => {
      const face = change(one);
      const lots = lotsOf(one, face);
      const cost =
        (Math.abs(face) * one.value * (one.spec.costBp ?? this.#book.costBp)) / 1e4 +
        Math.abs(lots ?? 0) * one.spec.costPerLot;
      return { instrument: one.id, face, value: face * one.value, lots, cost };
    });
    return { trades, rebalanced: true, drift, fault: null };
  }

  #isDue(date: IsoDate, drift: number | null): boolean {
    const rule = this.#book.rebalance;
    const last = this.#rebalancedOn;
    if (last === null || rule === "daily") return true;
    if (typeof rule === "object") return drift === null || drift > rule.drift;
    return rule === "weekly" ? date > nextWeekday(last, "sunday") : date.slice(0, 7) !== last.slice(0, 7);
  }

  #target(day: MarkedBook): Notionals {
    const { longOnly, maxGross } = this.#book;
    const faceOf = ({ id }: Instrument) => this.faces.get(id) ?? 0;
    const stuck = day.instruments.filter((one) => !one.isQuoted && faceOf(one) !== 0);
    const open = day.instruments.filter((one) => one.isQuoted && one.isEligible);
    if (!Number.isFinite(day.size)) {
      throw new InputError(
        "the extrapolation gives no positive discount factor. Raise its alpha, or choose another rule",
      );
    }
    if (day.size === 0 || this.name === "unhedged") return new Map(stuck.map((one) => [one.id, faceOf(one)]));
    const { leastInstruments } = this.#strategy;
    if (open.length < leastInstruments) {
      throw new InputError(`it needs ${leastInstruments} quoted instruments, and there are ${open.length}`);
    }

    const instruments = [...open, ...stuck];
    const unit = directionOf(this.#book) * day.size;
    const occasion = { day, instruments, liquidLimit: liquidLimit(this.#book), window: this.#window };
    const weights = solveWeights(this.#strategy.programme(occasion, this.#learned), {
      durations: instruments.map((one) => one.moneyDuration / one.value),
      fixed: instruments.map((one) => (one.isQuoted ? null : (faceOf(one) * one.value) / unit)),
      longOnly,
      maxGross,
    });
    // Under a cap, lots are rounded toward zero so that the cap still holds.
    const round = maxGross === undefined ? Math.round : Math.trunc;
    const faces = instruments.map((one, i) => {
      const face = (weights[i]! * unit) / one.value;
      return [
        one.id,
        !one.isQuoted ? faceOf(one) : one.spec.lot ? round(face / one.spec.lot) * one.spec.lot : face,
      ] as const;
    });
    return new Map(faces.filter(([, face]) => face !== 0));
  }
}

/** Σ|weight|. */
export const grossOf = (day: MarkedBook, faces: Notionals): number =>
  day.instruments.reduce((sum, one) => sum + Math.abs((faces.get(one.id) ?? 0) * one.value), 0) / day.size || 0;

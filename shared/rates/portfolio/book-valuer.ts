// Marks a book to each day's curve: its own cash flows, and the instruments that it may trade.
import { total } from "../../math/statistics.ts";
import { type Contract, keepTenors, type ZeroCurve } from "../curves/curve.ts";
import { USUAL_DECAY } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import { type Valuation, valueFlows } from "../pricing/valuation.ts";
import { type Book, constantTenorsOf, extrapolationOf } from "./book.ts";
import { liabilityFlowsOn } from "./liability.ts";
import { instrumentsOn, type MarkedInstrument, type OpenContract } from "./tradable.ts";

export interface MarketData {
  /** The accepted quotes. */
  readonly zero: ZeroCurve;
  /** On a day that lacks some: the curve with gas-curve's estimates among them. */
  readonly filled?: ZeroCurve | undefined;
  readonly contracts?: readonly Contract[] | undefined;
  /** The model's λ for tomorrow, once it has one. */
  readonly decay?: number | undefined;
}

/** The market data that a book is marked to, with its gaps filled. The hedger stores it under these keys. */
export interface Close {
  /** The quotes at the key tenors. Returns are measured on these alone, since an estimate is no observation. */
  readonly zero: ZeroCurve;
  /** The whole curve that values the book, where it has more tenors than `zero`. */
  readonly served?: ZeroCurve | undefined;
  /** Shortest first. */
  readonly contracts: readonly OpenContract[];
  readonly decay: number;
}

export interface MarkedBook extends Close {
  readonly date: IsoDate;
  readonly curve: DiscountCurve;
  /** The book's own cash flows, with the signs that they were given, whichever side the book is on. */
  readonly liability: Valuation;
  /** Σ|present value| of those flows. Weights and errors are fractions of it. */
  readonly size: number;
  readonly instruments: readonly MarkedInstrument[];
}

/** A day's marks beside those of the close before. */
export interface MarkedDay {
  readonly today: MarkedBook;
  /** Null on the first day. */
  readonly previous: MarkedBook | null;
  /** The usual time from close to close: a business day, a week or a month. */
  readonly period: Years;
}

export interface BookValuerState {
  readonly lastClose: Close | null;
  /** These tell a daily curve from a weekly or monthly one. */
  readonly recentDates: readonly IsoDate[];
}

const RECENT_DATES = 9;
const MOST_TENORS = 50;

export class BookValuer {
  readonly #book: Book;
  readonly #start: IsoDate;
  #state: BookValuerState;
  #latest: MarkedBook | null;

  /** The book's cash flows age and grow from `start`. */
  constructor(book: Book, start: IsoDate, state: BookValuerState = { lastClose: null, recentDates: [] }) {
    this.#book = book;
    this.#start = start;
    this.#state = state;
    this.#latest = state.lastClose ? this.#mark(state.lastClose) : null;
  }

  get state(): BookValuerState {
    return this.#state;
  }

  /** Days must come in date order. */
  advance({ zero, filled = zero, contracts, decay }: MarketData): MarkedDay {
    const previous = this.#latest;
    const recentDates = [...this.#state.recentDates, zero.date].slice(-RECENT_DATES);
    const period = 1 / periodsPerYear(recentDates.map((date) => ({ date })));
    const keyRates = thinTenors(zero, this.#book);
    const close = {
      zero: keyRates,
      served: filled.tenors.length > keyRates.tenors.length ? filled : undefined,
      contracts: openContracts(contracts ?? [], previous?.contracts ?? [], period),
      decay: decay ?? USUAL_DECAY,
    };
    const today = this.#mark(close);
    this.#state = { lastClose: close, recentDates };
    this.#latest = today;
    return { today, previous, period };
  }

  #mark(close: Close): MarkedBook {
    const { date } = close.zero;
    const { served = close.zero } = close;
    const extrapolation = extrapolationOf(this.#book, close.decay);
    const curve = new DiscountCurve(served, extrapolation, thinTenors(served, this.#book));
    const liability = valueFlows(liabilityFlowsOn(this.#book, this.#start, date), curve);
    const size = total(liability.flows.map(({ presentValue }) => Math.abs(presentValue)));
    return { ...close, date, curve, liability, size, instruments: instrumentsOn(this.#book, close, curve) };
  }
}

/** An amount over the size of the book. For a book with no cash flow left, 0/0 counts as 0. */
export const shareOfBook = ({ size }: MarkedBook, amount: number): number => amount / size || 0;

export const instrumentNamed = ({ instruments }: MarkedBook, id: string): MarkedInstrument | undefined =>
  instruments.find((instrument) => instrument.id === id);

/** Of a fitted curve with hundreds of tenors, the ends, the book's own, the first quarters and whole years are enough. */
function thinTenors(zero: ZeroCurve, book: Book): ZeroCurve {
  if (zero.tenors.length <= MOST_TENORS) return zero;
  const needed = [zero.tenors[0], zero.tenors.at(-1), ...constantTenorsOf(book)];
  const isRound = (tenor: Years) => Number.isInteger(tenor < 1 ? 4 * tenor : tenor);
  return keepTenors(zero, (tenor) => needed.includes(tenor) || isRound(tenor));
}

/** Today's contracts, and those of the last close that have no quote today and have not expired, a period shorter. */
function openContracts(quoted: readonly Contract[], previous: readonly OpenContract[], period: Years): OpenContract[] {
  const current = quoted.map((contract) => ({ ...contract, isQuoted: true }));
  const carriedOver = previous
    .filter(({ name, tenor }) => tenor > 1.5 * period && !quoted.some((contract) => contract.name === name))
    .map((contract) => ({ ...contract, tenor: contract.tenor - period, isQuoted: false }));
  return [...current, ...carriedOver].sort((a, b) => a.tenor - b.tenor);
}

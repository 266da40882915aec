// Marks a book to each day's curve: its own cash flows, the securities that it holds, and the instruments that it may trade.
import { total } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
import { type Contract, keepTenors, type ZeroCurve } from "../curves/curve.ts";
import { USUAL_DECAY } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import { type DayNumber, dayNumber, type IsoDate, yearsBetween } from "../dates/dates.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { agedFlows, type Flow } from "../instruments/cash-flows.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import { flowsOfLegs } from "../pricing/legs.ts";
import { type ShortRates, withShortRate } from "../pricing/short-rates.ts";
import { type Valuation, valueFlows } from "../pricing/valuation.ts";
import { type Book, constantTenorsOf, directionOf, extrapolationOf, liabilitiesOf } from "./book.ts";
import type { DatedTerms } from "./dated-instrument.ts";
import { InstrumentMarks } from "./instrument-marks.ts";
import { indexationOn, liabilityFlowsOn } from "./liability.ts";
import type { ModelDay } from "./model-day.ts";
import type { Portfolio } from "./securities.ts";
import { type MarkedSecurities, SecuritiesValuer } from "./securities-valuer.ts";
import type { OpenContract } from "./tradable.ts";
import { Universe } from "./universe.ts";

export interface MarketData {
  /** The accepted quotes. */
  readonly zero: ZeroCurve;
  /** On a day that lacks some: the curve with gas-curve's estimates among them. */
  readonly filled?: ZeroCurve | undefined;
  readonly contracts?: readonly Contract[] | undefined;
  /** The model's λ for tomorrow, once it has one. */
  readonly decay?: number | undefined;
  /** For a strategy that needs more of the model. */
  readonly modelDay?: ModelDay | undefined;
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
  readonly modelDay?: ModelDay | undefined;
  /** Of the last year, for a book that holds swaps. */
  readonly shortRates?: ShortRates | undefined;
  /** What the securities have paid since the holdings' date, less the book's own payments, with interest. */
  readonly accruedCash?: number | undefined;
}

export interface MarkedLiability {
  readonly id: string;
  readonly flows: readonly Flow[];
  readonly indexation: number;
}

export interface MarkedBook extends Close {
  readonly date: IsoDate;
  readonly curve: DiscountCurve;
  /** The book's own cash flows, with the signs that they were given, whichever side the book is on. */
  readonly liability: Valuation;
  /** The same flows, by liability. */
  readonly liabilities: readonly MarkedLiability[];
  readonly securities: MarkedSecurities | null;
  /** What a hedge must match: `liability`, less what the securities match already. */
  readonly target: Valuation;
  /** Σ|present value| of `liability`, or without one the securities' size. Weights and errors are fractions of it. */
  readonly size: number;
  readonly instruments: InstrumentMarks;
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
const NO_DAY_YET: BookValuerState = { lastClose: null, recentDates: [] };

export class BookValuer {
  readonly universe: Universe;
  readonly #book: Book;
  readonly #start: IsoDate;
  readonly #securities: SecuritiesValuer | null;
  readonly #holdingsDay: DayNumber;
  #state: BookValuerState;
  #latest: MarkedBook | null;

  /**
   * The book's cash flows age and grow from `start`. `portfolio` is needed where it holds securities. `held` are the
   * terms of the dated instruments that its hedge holds.
   */
  constructor(
    book: Book,
    start: IsoDate,
    portfolio: Portfolio | null = null,
    state: BookValuerState = NO_DAY_YET,
    held: readonly DatedTerms[] = [],
  ) {
    this.universe = new Universe(book, portfolio, held);
    this.#holdingsDay = dayNumber(portfolio?.date ?? start);
    this.#securities = portfolio && new SecuritiesValuer(portfolio);
    this.#book = book;
    this.#start = start;
    this.#state = state;
    this.#latest = state.lastClose ? this.#mark(state.lastClose, null) : null;
  }

  get state(): BookValuerState {
    return this.#state;
  }

  /** Days must come in date order. */
  advance(market: MarketData): MarkedDay {
    const { zero } = market;
    const previous = this.#latest;
    const recentDates = [...this.#state.recentDates, zero.date].slice(-RECENT_DATES);
    const period = 1 / periodsPerYear(recentDates.map((date) => ({ date })));
    const close = {
      ...curvesOf(this.#book, market),
      modelDay: market.modelDay,
      contracts: openContracts(market.contracts ?? [], previous?.contracts ?? [], period),
      shortRates:
        this.#securities?.hasSwaps || this.universe.hasSwaps
          ? withShortRate(previous?.shortRates ?? [], dayNumber(zero.date), shortRateOf(market.filled ?? zero))
          : undefined,
    };
    const today = this.#mark(close, previous);
    this.#state = { lastClose: { ...close, accruedCash: today.securities?.accruedCash }, recentDates };
    this.#latest = today;
    return { today, previous, period };
  }

  #mark(close: Close, previous: MarkedBook | null): MarkedBook {
    const book = this.#book;
    const { date } = close.zero;
    const curve = discountCurveOf(book, close);
    const liabilities = liabilitiesOf(book).map((own) => ({
      id: own.id,
      flows: liabilityFlowsOn(own, this.#start, date),
      indexation: indexationOn(own, this.#start, date),
    }));
    const liability = valueFlows(
      liabilities.flatMap(({ flows }) => flows),
      curve,
    );
    const securities = this.#markSecurities(close, curve, previous);

    const ownSize = total(liability.flows.map(({ presentValue }) => Math.abs(presentValue)));
    const size = liabilities.length > 0 ? ownSize : (securities?.size ?? 0);
    const target = securities ? unmatched(book, liability, securities, curve) : liability;
    const today = dayNumber(date);
    const shortRates = close.shortRates ?? [[today, shortRateOf(curve.quotes)]];
    const instruments = new InstrumentMarks(book, this.universe, close, {
      today,
      curve,
      shortRates,
      holdingsDay: this.#holdingsDay,
    });
    return { ...close, date, curve, liability, liabilities, securities, target, size, instruments };
  }

  #markSecurities(close: Close, curve: DiscountCurve, previous: MarkedBook | null): MarkedSecurities | null {
    if (!this.#securities) return null;
    const { date } = close.zero;
    const day = { today: dayNumber(date), curve, shortRates: close.shortRates ?? [] };
    if (!previous?.securities) return this.#securities.markFirst(day, close.accruedCash ?? 0);

    const { paid } = agedFlows(previous.liability.flows, yearsBetween(previous.date, date));
    const overnight = { cashGrowth: cashGrowth(previous, date), ownPayments: directionOf(this.#book) * paid };
    return this.#securities.markNext(day, previous.securities, overnight);
  }
}

/** The rate of the shortest tenor. */
const shortRateOf = ({ rates }: ZeroCurve): Percent => firstOf(rates);

/** What 1 of cash grows to between a close and a later date. */
export const cashGrowth = (close: MarkedBook, date: IsoDate): number =>
  Math.exp((shortRateOf(close.curve.quotes) * yearsBetween(close.date, date)) / 100);

type DayCurves = Pick<Close, "zero" | "served" | "decay">;

function curvesOf(book: Book, { zero, filled = zero, decay }: MarketData): DayCurves {
  const keyRates = thinTenors(zero, book);
  const served = filled.tenors.length > keyRates.tenors.length ? filled : undefined;
  return { zero: keyRates, served, decay: decay ?? USUAL_DECAY };
}

function discountCurveOf(book: Book, { zero, served = zero, decay }: DayCurves): DiscountCurve {
  return new DiscountCurve(served, extrapolationOf(book, decay), thinTenors(served, book));
}

/** The curve that values a book on a day. */
export const bookCurveOn = (book: Book, market: MarketData): DiscountCurve =>
  discountCurveOf(book, curvesOf(book, market));

/** Its value leaves the cash out, since that is what a hedge is bought with. */
function unmatched(book: Book, liability: Valuation, securities: MarkedSecurities, curve: DiscountCurve): Valuation {
  const sign = -directionOf(book);
  const held = flowsOfLegs(securities.legs, curve).map(({ tenor, amount }) => ({ tenor, amount: sign * amount }));
  const presentValue = liability.presentValue + sign * (securities.value - securities.cash);
  return { ...valueFlows([...liability.flows, ...held], curve), presentValue };
}

/** An amount over the size of the book. It is 0 for a book with no cash flow left. */
export const shareOfBook = ({ size }: MarkedBook, amount: number): number => (size === 0 ? 0 : amount / size || 0);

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

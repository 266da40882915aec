// A book's view of each day: its cash flows and instruments, valued, and what they earned since the day before.
import { type Contract, keepTenors, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { excessReturn, interpolate, periodsPerYear } from "../curves/interpolation.ts";
import type { Years } from "../curves/units.ts";
import { daysBetween, type IsoDate } from "../dates/dates.ts";
import { USUAL_DECAY } from "../models/static-fit.ts";
import { type Flow, Valuation, type Valued } from "../pricing/valuation.ts";
import { addReturns, type EwmaCovariance, noMoments, type Returns } from "../risk/ewma-covariance.ts";
import type { Book } from "./book.ts";
import { type Instrument, instrumentsOn } from "./tradable.ts";

export interface MarketData {
  readonly zero: ZeroCurve;
  readonly contracts?: readonly Contract[] | undefined;
  /** The model's λ for tomorrow, once it has one. */
  readonly decay?: number | undefined;
}

interface Close {
  readonly zero: ZeroCurve;
  readonly contracts: readonly (Contract & { readonly isQuoted: boolean })[];
  readonly decay: number;
}

export interface MarketMemory {
  readonly close: Close | null;
  /** The last few, which tell a daily curve from a weekly or monthly one. */
  readonly dates: readonly IsoDate[];
  readonly returns: number;
  readonly moments: EwmaCovariance;
}

interface View extends Close {
  readonly valuation: Valuation;
  readonly liability: Valued;
  /** Σ|value| of the cash flows, which weights and errors are fractions of. */
  readonly size: number;
  readonly instruments: readonly Instrument[];
}

export interface MarkedBook extends View {
  readonly date: IsoDate;
  readonly moments: EwmaCovariance;
  /** How many days of returns there have been. */
  readonly history: number;
  /** Since the last close; null on the first day. Gains are excess returns in money, for instruments per unit of face. */
  readonly past: {
    readonly close: View;
    readonly returns: Returns;
    readonly liabilityGain: number;
    readonly gains: ReadonlyMap<string, number>;
  } | null;
}

export const HALF_LIFE = 250;
const YEAR_DAYS = 365.25;
const MOST_TENORS = 50;

/** The cash flows that are in the book on a date and not yet paid. */
export function flowsOn({ liability, amount, growth }: Book, start: IsoDate, date: IsoDate): Flow[] {
  const elapsed = Math.max(0, daysBetween(start, date));
  const scale = (1 + growth / 100) ** Math.floor((12 * elapsed) / YEAR_DAYS);
  if (typeof liability === "number") return [{ tenor: liability, amount: amount * scale }];
  return liability.flatMap((flow) => {
    if (flow.from && flow.from > date) return [];
    const tenor = flow.date
      ? daysBetween(date, flow.date) / YEAR_DAYS
      : flow.tenor! - (flow.from ? daysBetween(flow.from, date) : elapsed) / YEAR_DAYS;
    return tenor > 0 ? [{ tenor, amount: flow.amount * scale }] : [];
  });
}

/** Of a fitted curve with hundreds of tenors, the whole years and the book's own are enough. */
function thinned(zero: ZeroCurve, { instruments, liability }: Book): ZeroCurve {
  if (zero.tenors.length <= MOST_TENORS) return zero;
  const own = [
    liability,
    zero.tenors[0],
    zero.tenors.at(-1),
    ...instruments.map((spec) => "tenor" in spec && spec.tenor),
  ];
  return keepTenors(zero, (tenor) => own.includes(tenor) || Number.isInteger(tenor < 1 ? 4 * tenor : tenor));
}

export class BookValuer {
  readonly #book: Book;
  readonly #start: IsoDate;
  #view: View | null;
  memory: MarketMemory;

  constructor(book: Book, start: IsoDate, memory?: MarketMemory) {
    this.#book = book;
    this.#start = start;
    this.memory = memory ?? { close: null, dates: [], returns: 0, moments: noMoments() };
    this.#view = this.memory.close && this.#viewOf(this.memory.close);
  }

  advance(input: MarketData): MarkedBook {
    const before = this.#view;
    const zero = thinned(input.zero, this.#book);
    const dates = [...this.memory.dates.slice(-8), zero.date];
    const period = 1 / periodsPerYear(dates.map((date) => ({ date })));
    const quoted = (input.contracts ?? []).map((contract) => ({ ...contract, isQuoted: true }));
    const unquoted = (before?.contracts ?? []).filter(
      ({ name, tenor }) => tenor > 1.5 * period && !quoted.some((other) => other.name === name),
    );
    const contracts = [
      ...quoted,
      ...unquoted.map((contract) => ({ ...contract, tenor: contract.tenor - period, isQuoted: false })),
    ];
    const close = { zero, contracts: contracts.sort((a, b) => a.tenor - b.tenor), decay: input.decay ?? USUAL_DECAY };
    const view = this.#viewOf(close);
    const past = before && dailyPnl(before, view, period);
    const hasReturns = past !== null && past.returns.tenors.length > 0;
    const { moments } = this.memory;
    if (hasReturns) addReturns(moments, past.returns, HALF_LIFE);
    this.memory = { close, dates, returns: this.memory.returns + Number(hasReturns), moments };
    this.#view = view;
    return { ...view, date: zero.date, moments, history: this.memory.returns, past };
  }

  #viewOf(close: Close): View {
    const valuation = new Valuation(close.zero, this.#book, close.decay);
    const liability = valuation.value(flowsOn(this.#book, this.#start, close.zero.date));
    const size = liability.values.reduce((sum, value) => sum + Math.abs(value), 0);
    return {
      ...close,
      valuation,
      liability,
      size,
      instruments: instrumentsOn(this.#book, close.zero, valuation, close.contracts),
    };
  }
}

function dailyPnl(before: View, today: View, period: Years): NonNullable<MarkedBook["past"]> {
  const then = before.valuation;
  const now = today.valuation;
  const tenors = today.zero.tenors.filter((tenor) => tenor > 0 && before.zero.tenors.includes(tenor));
  const returns = {
    tenors,
    rates: tenors.map((tenor) => excessReturn(before.zero, tenor, rateAt(today.zero, tenor)!, period)),
  };

  // r(τ) = τ·ρ(τ): the carry of an unchanged curve, less τ times the rate's change.
  const excess = (tenor: Years) =>
    tenor *
    (excessReturn(before.zero, tenor, interpolate(before.zero, tenor), period) -
      now.rateAt(tenor) +
      then.rateAt(tenor));
  const gainOf = ({ flows, values }: Valued) =>
    flows.reduce((sum, { tenor }, j) => sum + (values[j]! * excess(tenor)) / 100, 0);
  const gains = before.instruments.map((held) => {
    const same = held.growth === undefined ? undefined : today.instruments.find(({ id }) => id === held.id);
    const own =
      same && (held.value * (held.growth! - same.growth! - (held.tenor - same.tenor) * before.zero.rates[0]!)) / 100;
    return [held.id, own ?? gainOf(held)] as const;
  });
  return { close: before, returns, liabilityGain: gainOf(before.liability), gains: new Map(gains) };
}

import { byDate } from "../../util/collections.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { Convention } from "./convention.ts";
import { ascending, sameTenors } from "./tenor.ts";
import type { Percent, Years } from "./units.ts";

/** A futures contract, whose maturity shortens daily. Its rate is in the curve's convention. */
export interface Contract {
  readonly name: string;
  readonly tenor: Years;
  readonly rate: Percent;
}

/** Rates at tenors. */
export interface CurvePoints {
  /** In years, ascending. */
  readonly tenors: readonly Years[];
  /** In percent, one for each tenor. A missing quote is left out with its tenor, and is never null. */
  readonly rates: readonly Percent[];
}

/** One day's rates. */
export interface DatedRates extends CurvePoints {
  /** `YYYY-MM-DD`. */
  readonly date: IsoDate;
}

/**
 * One day's quotes as published. `readPanel` returns these. No model accepts one: pass it through `bootstrap` first.
 *
 * @example
 * const quotes: QuotedCurve = {
 *   date: "2024-01-02",
 *   tenors: [0.25, 2, 10],
 *   rates: [5.46, 4.33, 3.95],
 *   convention: { quote: "par", frequency: 2, interpolation: "flat-forward" },
 * };
 */
export interface QuotedCurve extends DatedRates {
  /** What `rates` are. Under `discount` they are discount factors, not percent. */
  readonly convention: Convention;
  /** The futures contracts that the fixed tenors were interpolated from, shortest first. */
  readonly contracts?: readonly Contract[];
}

/**
 * One day's continuously compounded zero rates: what the models observe. `bootstrap` returns these.
 *
 * @example
 * const day: ZeroCurve = { kind: "zero", date: "2024-01-02", tenors: [0.25, 2, 10], rates: [5.42, 4.27, 3.89] };
 */
export interface ZeroCurve extends DatedRates {
  /** Keeps quotes that have not been bootstrapped from being passed by mistake. */
  readonly kind: "zero";
  /** The regressors known on this day, for `kf-garchx`. */
  readonly regressors?: readonly number[];
  /**
   * The convention of the quotes that these rates came from. It says how the curve runs between them, and lets
   * `gas-curve` fill a par quote as a par quote. Default: continuous zero rates, with flat forwards.
   */
  readonly quotedAs?: Convention;
}

/** The store keeps a curve's convention once, and not with each day, so it is added when a day is read. */
export function withConvention(zero: ZeroCurve, convention: Convention | null): ZeroCurve {
  return convention?.interpolation ? { ...zero, quotedAs: convention } : zero;
}

/** A quote, as published, that the models treat as missing. */
export interface SetAsideQuote {
  readonly tenor: Years;
  readonly rate: Percent;
  readonly reason: string;
}

/** A row per date, a column per tenor. */
export interface Panel {
  readonly dates: readonly IsoDate[];
  readonly tenors: readonly Years[];
  readonly rates: readonly (readonly (Percent | null)[])[];
}

/** Null if the curve does not quote exactly this tenor. */
export function rateAt(curve: DatedRates, tenor: Years): Percent | null {
  return curve.rates[curve.tenors.indexOf(tenor)] ?? null;
}

/** Every tenor that any of the curves quotes. */
export function tenorsOf(curves: readonly DatedRates[]): Years[] {
  const seen = new Set<Years>();
  let last: readonly Years[] = [];
  for (const { tenors } of curves) {
    if (sameTenors(tenors, last)) continue;
    for (const tenor of tenors) seen.add(tenor);
    last = tenors;
  }
  return ascending(seen);
}

export function keepTenors<Curve extends DatedRates>(curve: Curve, keep: (tenor: Years) => boolean): Curve {
  const tenors = curve.tenors.filter(keep);
  const rates = curve.rates.filter((_, i) => keep(curve.tenors[i]!));
  return { ...curve, tenors, rates };
}

/** Every tenor of these curves. Where two have a tenor, the later counts. */
export function mergeQuotes(curves: readonly CurvePoints[]): CurvePoints {
  const quotes = new Map<Years, Percent>();
  for (const { tenors, rates } of curves) {
    for (const [i, tenor] of tenors.entries()) quotes.set(tenor, rates[i]!);
  }
  const sorted = [...quotes].sort(([a], [b]) => a - b);
  return { tenors: sorted.map(([tenor]) => tenor), rates: sorted.map(([, rate]) => rate) };
}

/** One curve a date, in date order. Where two have a quote, the later counts. */
export function mergeDays(curves: readonly QuotedCurve[]): QuotedCurve[] {
  const days = new Map<IsoDate, QuotedCurve>();
  for (const day of curves) {
    const earlier = days.get(day.date);
    const merged = earlier ? { ...earlier, ...day, ...mergeQuotes([earlier, day]) } : day;
    days.set(day.date, merged);
  }
  return byDate([...days.values()], ({ date }) => date);
}

export function toPanel(curves: readonly DatedRates[]): Panel {
  const tenors = tenorsOf(curves);
  const columnOf = new Map(tenors.map((tenor, i) => [tenor, i]));
  const rates = curves.map((curve) => {
    const row = new Array<Percent | null>(tenors.length).fill(null);
    for (const [i, tenor] of curve.tenors.entries()) row[columnOf.get(tenor)!] = curve.rates[i]!;
    return row;
  });
  return { dates: curves.map((curve) => curve.date), tenors, rates };
}

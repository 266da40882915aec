import type { IsoDate } from "../dates/dates.ts";
import type { Convention } from "./convention.ts";
import { ascending } from "./tenor.ts";
import type { Percent, Years } from "./units.ts";

/** A futures contract, whose maturity shortens daily. Its rate is in the curve's convention. */
export interface Contract {
  readonly name: string;
  readonly tenor: Years;
  readonly rate: Percent;
}

/** One day's numbers. Tenors ascend, and a missing quote is absent, not null. */
export interface DatedRates {
  readonly date: IsoDate;
  readonly tenors: readonly Years[];
  readonly rates: readonly Percent[];
}

/** One day as published. No model accepts it: it must pass through the bootstrap first. */
export interface QuotedCurve extends DatedRates {
  readonly convention: Convention;
  /** The contracts that the fixed tenors were interpolated from, shortest first. */
  readonly contracts?: readonly Contract[];
}

/** One day's continuously compounded zero rates: what the models observe. */
export interface ZeroCurve extends DatedRates {
  readonly kind: "zero";
  /** The regressors known on this day, for `kf-garchx`. */
  readonly regressors?: readonly number[];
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

export function rateAt(curve: DatedRates, tenor: Years): Percent | null {
  return curve.rates[curve.tenors.indexOf(tenor)] ?? null;
}

/** Every tenor that any of the curves quotes. */
export function tenorsOf(curves: readonly DatedRates[]): Years[] {
  const seen = new Set<Years>();
  for (const curve of curves) {
    for (const tenor of curve.tenors) seen.add(tenor);
  }
  return ascending(seen);
}

export function keepTenors<Curve extends DatedRates>(curve: Curve, keep: (tenor: Years) => boolean): Curve {
  return { ...curve, tenors: curve.tenors.filter(keep), rates: curve.rates.filter((_, i) => keep(curve.tenors[i]!)) };
}

type Quotes = Pick<DatedRates, "tenors" | "rates">;

/** Where two have a tenor, the later counts. */
export function mergeQuotes(layers: readonly Quotes[]): Quotes {
  const quotes = new Map(layers.flatMap(({ tenors, rates }) => tenors.map((tenor, i) => [tenor, rates[i]!] as const)));
  const tenors = ascending(quotes.keys());
  return { tenors, rates: tenors.map((tenor) => quotes.get(tenor)!) };
}

/** One curve a date, in date order. Where two have a quote, the later counts. */
export function mergeDays(curves: readonly QuotedCurve[]): QuotedCurve[] {
  const days = new Map<string, QuotedCurve>();
  for (const day of curves) {
    const earlier = days.get(day.date);
    days.set(day.date, earlier ? { ...earlier, ...day, ...mergeQuotes([earlier, day]) } : day);
  }
  return [...days.keys()].sort().map((date) => days.get(date)!);
}

export function toPanel(curves: readonly DatedRates[]): Panel {
  const tenors = tenorsOf(curves);
  const column = new Map(tenors.map((tenor, i) => [tenor, i]));
  const rates = curves.map((curve) => {
    const row = new Array<Percent | null>(tenors.length).fill(null);
    for (const [i, tenor] of curve.tenors.entries()) row[column.get(tenor)!] = curve.rates[i]!;
    return row;
  });
  return { dates: curves.map((curve) => curve.date), tenors, rates };
}

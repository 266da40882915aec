// What the guards keep from earlier days. It is plain JSON, and its size depends on the tenors, never on history.
import { dayNumber, type IsoDate } from "../../dates/dates.ts";
import type { Percent, Years } from "../units.ts";

export interface TenorPast {
  readonly tenor: Years;
  /** The last accepted rate, moved along with its neighbours on the days since. */
  readonly rate: Percent;
  /** The usual size of this tenor's move less its neighbours' move, over one weekday. */
  readonly noise: Percent;
  /** Days in a row without an accepted quote. */
  readonly missed: number;
}

export interface GuardMemory {
  /** The last accepted day, and how many there have been. */
  readonly date: IsoDate;
  readonly days: number;
  readonly tenors: readonly TenorPast[];
  /** What `tenors` was before a released day, since the market may carry on from either. */
  readonly beforeRelease?: readonly TenorPast[];
  /** The days held back since `date` for being off by this power of ten, and how many it takes to believe them. */
  readonly run?: { readonly power: number; readonly days: number; readonly patience: number | null };
}

/** One of today's quotes. */
export interface Quote {
  readonly tenor: Years;
  readonly rate: Percent;
  readonly past: TenorPast | undefined;
}

export type KnownQuote = Quote & { readonly past: TenorPast };

export const isKnown = (quote: Quote): quote is KnownQuote => quote.past !== undefined;
export const moveOf = (quote: KnownQuote): Percent => quote.rate - quote.past.rate;

const FIRST_NOISE: Percent = 0.02;
/** The weight of a new day in `noise`: a half-life of about two weeks of daily quotes. */
const NOISE_WEIGHT = 0.07;
/** One wild day that was let through must not blind the guards for months. */
const LARGEST_LESSON: Percent = 1;
const FORGET_AFTER_DAYS = 30;

/** At least 1. */
export function weekdaysBetween(from: IsoDate, to: IsoDate): number {
  // Day 0 was a Thursday, so 3 more counts from a Monday.
  const weekdays = (day: number) => 5 * Math.floor((day + 3) / 7) + Math.min(4, (((day + 3) % 7) + 7) % 7);
  return Math.max(1, weekdays(dayNumber(to)) - weekdays(dayNumber(from)));
}

/** Curves are closer to straight on this axis than on the tenor itself. */
export const spacing = (from: Years, to: Years): number => Math.log((to + 0.1) / (from + 0.1));

/** A value at `tenor` from those of the quotes on either side, at least one of which exists. */
export function between<Q extends Quote>(
  tenor: Years,
  shorter: Q | undefined,
  longer: Q | undefined,
  value: (quote: Q) => number,
): number {
  if (!shorter || !longer) return value((shorter ?? longer)!);
  const share = spacing(shorter.tenor, tenor) / spacing(shorter.tenor, longer.tenor);
  return (1 - share) * value(shorter) + share * value(longer);
}

function interpolate<Q extends Quote>(quotes: readonly Q[], tenor: Years, value: (quote: Q) => number): number {
  const next = quotes.findIndex((quote) => quote.tenor > tenor);
  return between(tenor, next < 0 ? quotes.at(-1) : quotes[next - 1], quotes[next], value);
}

const fresh = (tenor: Years, rate: Percent, missed: number): TenorPast => ({ tenor, rate, noise: FIRST_NOISE, missed });

/** Each tenor's past after a day on which `accepted` (one or more) passed and `refused` did not. */
export function remember(
  before: readonly TenorPast[],
  accepted: readonly Quote[],
  refused: readonly Quote[],
  weekdays: number,
): TenorPast[] {
  const known = accepted.filter(isKnown);
  const after = known.map((quote, i): TenorPast => {
    const shared = known.length > 1 ? between(quote.tenor, known[i - 1], known[i + 1], moveOf) : 0;
    const own = Math.abs(moveOf(quote) - shared) / Math.sqrt(weekdays * (1 + quote.past.missed));
    const noise = quote.past.noise + NOISE_WEIGHT * (Math.min(own, LARGEST_LESSON) - quote.past.noise);
    return { tenor: quote.tenor, rate: quote.rate, noise, missed: 0 };
  });
  if (known.length === before.length && known.length === accepted.length + refused.length) return after;

  const seen = new Set(known.map((quote) => quote.tenor));
  for (const past of before) {
    if (seen.has(past.tenor) || past.missed >= FORGET_AFTER_DAYS || known.length === 0) continue;
    after.push({ ...past, rate: past.rate + interpolate(known, past.tenor, moveOf), missed: past.missed + 1 });
  }
  for (const { tenor, rate, past } of accepted) {
    if (!past) after.push(fresh(tenor, rate, 0));
  }
  for (const { tenor, past } of refused) {
    if (!past) {
      after.push(
        fresh(
          tenor,
          interpolate(accepted, tenor, (quote) => quote.rate),
          1,
        ),
      );
    }
  }
  return after.sort((a, b) => a.tenor - b.tenor);
}

// Refuses what no market could have quoted. Odd but possible quotes are left to the guards.
import { InputError } from "../../util/errors.ts";
import { dateOf, type IsoDate } from "../dates/dates.ts";
import type { Convention } from "./convention.ts";
import type { QuotedCurve } from "./curve.ts";
import { canonicalTenor, tenorLabel } from "./tenor.ts";
import { type Percent, withoutNegativeZero, type Years } from "./units.ts";

export const MOST_TENORS = 2000;
export const LONGEST_TENOR: Years = 200;
export const FIRST_DATE = "1800-01-01";
/** UTC+14 is the first time zone to start a new day. */
const EARLIEST_ZONE_OFFSET_MS = 14 * 3_600_000;

/** Both bounds are exclusive, so they also catch the usual codes for a missing value, −99 and 999. */
const RATE_BOUNDS = { lower: -99, upper: 999 };
const DISCOUNT_FACTOR_BOUND = 10;

/** Why a number cannot be a quote, if it cannot. */
function faultOfQuote(rate: number, convention: Convention): string | undefined {
  if (!Number.isFinite(rate)) return `${rate} is not a finite number`;
  if (convention.quote === "discount") {
    if (rate > 0 && rate < DISCOUNT_FACTOR_BOUND) return undefined;
    return `${rate} is not a discount factor, which lies between 0 and ${DISCOUNT_FACTOR_BOUND}`;
  }
  const { lower, upper } = RATE_BOUNDS;
  if (rate > lower && rate < upper) return undefined;
  return `${rate}% is absurd: rates lie between ${lower}% and ${upper}%. Check the unit`;
}

/** Refuses a date that has not begun anywhere, or that is older than any curve. */
export function checkDate(date: IsoDate, now: Date): void {
  const today = dateOf(new Date(now.getTime() + EARLIEST_ZONE_OFFSET_MS));
  if (date > today) throw new InputError(`${date} is in the future. Check the date and its format.`);
  if (date < FIRST_DATE) throw new InputError(`${date} is before ${FIRST_DATE}. Check the date and its format.`);
}

/** Throws as `checkedQuotes` does. Days that share their list of tenors have it checked once. */
export function checkDays(days: readonly QuotedCurve[]): void {
  let checkedTenors: readonly Years[] | undefined;
  for (const day of days) {
    const { tenors, rates, convention } = day;
    const hasCheckedTenors = tenors === checkedTenors && rates.length === tenors.length;
    if (hasCheckedTenors && rates.every((rate) => !faultOfQuote(rate, convention))) continue;
    const areDistinct = checkedQuotes(day, convention).size === tenors.length;
    if (areDistinct) checkedTenors = tenors;
  }
}

/** A day's quotes by canonical tenor, without the missing ones. Throws an `InputError` at the first fault. */
export function checkedQuotes(
  { date, tenors, rates }: { date: IsoDate; tenors: readonly Years[]; rates: readonly (Percent | null)[] },
  convention: Convention,
): Map<Years, Percent> {
  const refusal = (fault: string) => new InputError(`${date}: ${fault}.`);
  if (tenors.length !== rates.length) throw refusal(`${tenors.length} tenors, but ${rates.length} rates`);
  if (tenors.length > MOST_TENORS) throw refusal(`${tenors.length} tenors, and a curve has at most ${MOST_TENORS}`);

  const quotes = new Map<Years, Percent>();
  for (let i = 0; i < rates.length; i++) {
    const rate = rates[i] as Percent | null;
    const tenor = withoutNegativeZero(canonicalTenor(tenors[i]!));
    if (!(tenor >= 0 && tenor <= LONGEST_TENOR)) {
      throw refusal(`${tenors[i]} is not a tenor; give years, from 0 to ${LONGEST_TENOR}`);
    }
    if (rate === null) continue;

    const fault = faultOfQuote(rate, convention);
    if (fault) throw refusal(`at ${tenorLabel(tenor)}, ${fault}`);
    const earlier = quotes.get(tenor);
    if (earlier !== undefined && earlier !== rate) {
      throw refusal(`${tenorLabel(tenor)} is quoted twice, as ${earlier} and ${rate}; send one`);
    }
    quotes.set(tenor, withoutNegativeZero(rate));
  }
  return quotes;
}

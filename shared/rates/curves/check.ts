// What no market could have quoted. Odd but possible quotes are the guards' business.
import { InputError } from "../../util/errors.ts";
import { dateOf, type IsoDate } from "../dates/dates.ts";
import type { Convention } from "./convention.ts";
import { canonicalTenor, tenorLabel } from "./tenor.ts";
import type { Percent, Years } from "./units.ts";

export const MOST_TENORS = 2000;
const LONGEST_TENOR: Years = 200;
export const FIRST_DATE = "1800-01-01";
const FURTHEST_ZONE_MS = 14 * 3_600_000;

/** Why a number cannot be a quote, if it cannot. The bounds also catch the usual stand-ins, −99 and 999. */
export function absurdity(rate: number, convention: Convention): string | undefined {
  if (!Number.isFinite(rate)) return `${rate} is not a finite number`;
  if (convention.quote === "discount") {
    return rate > 0 && rate < 10 ? undefined : `${rate} is not a discount factor, which lies between 0 and 10`;
  }
  return rate > -99 && rate < 999 ? undefined : `${rate}% is absurd: rates lie between -99% and 999%. Check the unit`;
}

export function checkDate(date: IsoDate, now: Date): void {
  const today = dateOf(new Date(now.getTime() + FURTHEST_ZONE_MS));
  if (date > today) throw new InputError(`${date} is in the future. Check the date and its format.`);
  if (date < FIRST_DATE) throw new InputError(`${date} is before ${FIRST_DATE}. Check the date and its format.`);
}

/** A day's quotes by canonical tenor, without the missing ones. */
export function checkedQuotes(
  { date, tenors, rates }: { date: IsoDate; tenors: readonly Years[]; rates: readonly (Percent | null)[] },
  convention: Convention,
): Map<Years, Percent> {
  const refuse = (fault: string) => new InputError(`${date}: ${fault}.`);
  if (tenors.length !== rates.length) throw refuse(`${tenors.length} tenors, but ${rates.length} rates`);
  if (tenors.length > MOST_TENORS) throw refuse(`${tenors.length} tenors, and a curve has at most ${MOST_TENORS}`);
  const quotes = new Map<Years, Percent>();
  for (const [i, rate] of rates.entries()) {
    const tenor = canonicalTenor(tenors[i]!) + 0;
    if (!(tenor >= 0 && tenor <= LONGEST_TENOR)) {
      throw refuse(`${tenors[i]} is not a tenor; give years, from 0 to ${LONGEST_TENOR}`);
    }
    if (rate === null) continue;
    const fault = absurdity(rate, convention);
    if (fault) throw refuse(`at ${tenorLabel(tenor)}, ${fault}`);
    const twin = quotes.get(tenor);
    if (twin !== undefined && twin !== rate) {
      throw refuse(`${tenorLabel(tenor)} is quoted twice, as ${twin} and ${rate}; send one`);
    }
    // JSON has no −0, and a stored quote must equal the one that was filtered.
    quotes.set(tenor, rate + 0);
  }
  return quotes;
}

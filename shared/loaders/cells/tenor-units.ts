// What a tenor counts when it is written as a bare number.

import type { Years } from "../../rates/curves/units.ts";
import { BUSINESS_DAYS_PER_YEAR, DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { InputError } from "../../util/errors.ts";
import type { TenorUnit } from "../choices.ts";

export const YEARS_PER_UNIT: Readonly<Record<TenorUnit, Years>> = {
  years: 1,
  months: 1 / MONTHS_PER_YEAR,
  days: 1 / DAYS_PER_YEAR,
  "business-days": 1 / BUSINESS_DAYS_PER_YEAR,
};

/** A hundred years. A larger number can only count days. */
const MOST_MONTHS = 1200;
const BUSINESS_DAYS_PER_MONTH = BUSINESS_DAYS_PER_YEAR / MONTHS_PER_YEAR;
const BENCHMARK_YEARS = [2, 5, 7, 10];
const SHORT_MONTHS = [1, 2, 3, 6, 9, 12, 18, 24];

/** The unit that a heading such as "Maturity (months)" gives to bare numbers. */
export function tenorUnitNamedIn(heading: string): TenorUnit | undefined {
  const text = heading.replaceAll("_", " ");
  if (/\bdu\b|\b(b|bus|biz|business|working|trading)[ .]?days\b|dias? [uú]teis/i.test(text)) return "business-days";
  if (/\b(months|monaten?|mois|meses|mesi|mths)\b|\(m\)/i.test(text)) return "months";
  if (/\b(years|yrs|jahren?|ans|a[nñ]os|anni)\b|\(y\)|\(年\)|（年）|лет/i.test(text)) return "years";
  if (/\b(days|tagen?|jours|d[ií]as)\b|^dc$/i.test(text)) return "days";
  return undefined;
}

function lookLikeMonths(counts: readonly number[], longest: number): boolean {
  if (!counts.every(Number.isInteger)) return false;

  // Beyond a year, months come in whole quarters, and some make whole years.
  const overTwelve = counts.filter((count) => count > 12);
  const areQuarters = overTwelve.every((count) => count % 3 === 0) && overTwelve.some((count) => count % 12 === 0);
  const couldBeYears = longest <= 30 && counts.some((count) => BENCHMARK_YEARS.includes(count));
  if (areQuarters && !couldBeYears) return true;

  // A grid of every month, up to a whole number of years.
  return longest > 100 && longest % 12 === 0 && counts.includes(12) && counts.includes(24);
}

function lookLikeYears(counts: readonly number[], longest: number): boolean {
  // 1, 3, 6 and 12 could as well be the months of bills.
  const hasBillTenors = counts.includes(3) && counts.includes(6) && !counts.includes(5);
  const couldBeBills = hasBillTenors && longest <= 12 && counts.every(Number.isInteger);
  const couldBeMonths = counts.every((count) => SHORT_MONTHS.includes(count)) && longest >= 6;
  // 28 is the days of a bill, unless the curve has a short end too.
  const hasShortEnd = Math.min(...counts) <= 15 || (counts.length > 1 && counts.every((count) => count % 5 === 0));
  const longestCredible = counts.includes(10) ? 100 : 50;
  return hasShortEnd && longest <= longestCredible && !couldBeBills && !couldBeMonths;
}

/** Brazil's vertices are multiples of 21 business days, and 252 make a year. */
function lookLikeBusinessDays(counts: readonly number[]): boolean {
  const isVertex = (count: number) => count % BUSINESS_DAYS_PER_MONTH === 0 || count === 1;
  return counts.includes(BUSINESS_DAYS_PER_YEAR) && counts.length > 2 && counts.every(isVertex);
}

/** 30, 90 and 360 are the days of deposits as often as the months of bonds. 2023, 2024 and 2025 are no tenors. */
function areDoubtful(counts: readonly number[]): boolean {
  const couldBeDeposits = counts.every((count) => count % 30 === 0) && counts.some((count) => count % 60 !== 0);
  return (
    (couldBeDeposits && counts.length > 1 && !counts.some((count) => count > MOST_MONTHS)) ||
    counts.every(isCalendarYear)
  );
}

const isCalendarYear = (count: number) => Number.isInteger(count) && count >= 1900 && count <= 2200;

/** The one unit in which these bare numbers look like a curve's tenors. Throws if there is none. */
export function guessTenorUnit(counts: readonly number[], name: string): TenorUnit {
  const longest = counts.reduce((most, count) => Math.max(most, count), 0);
  if (!areDoubtful(counts)) {
    if (lookLikeBusinessDays(counts)) return "business-days";
    if (longest > MOST_MONTHS) return "days";
    if (lookLikeMonths(counts, longest)) return "months";
    if (lookLikeYears(counts, longest)) return "years";
  }
  throw new InputError(
    `${name}: the tenors ${counts.slice(0, 8).join(", ")} have no unit. Give --tenor-unit years, months, days or business-days.`,
  );
}

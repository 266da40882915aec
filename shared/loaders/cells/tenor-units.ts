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
const BENCHMARK_YEARS = [2, 5, 7, 10];

/** The unit that a heading such as "Maturity (months)" gives to bare numbers. */
export function tenorUnitNamedIn(heading: string): TenorUnit | undefined {
  const text = heading.replaceAll("_", " ");
  if (/^du$|\bb(us(iness)?)?[ .]?days\b|dias? [uú]teis/i.test(text)) return "business-days";
  if (/\b(months|monaten?|mois|meses|mths)\b|\(m\)/i.test(text)) return "months";
  if (/\b(years|yrs|jahren?|ans|a[nñ]os)\b|\(y\)/i.test(text)) return "years";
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
  const longestCredible = counts.includes(10) ? 100 : 50;
  return longest <= longestCredible && !couldBeBills;
}

/** The one unit in which these bare numbers look like a curve's tenors. Throws if there is none. */
export function guessTenorUnit(counts: readonly number[], name: string): TenorUnit {
  const longest = counts.reduce((most, count) => Math.max(most, count), 0);
  if (longest > MOST_MONTHS) return "days";
  if (lookLikeMonths(counts, longest)) return "months";
  if (lookLikeYears(counts, longest)) return "years";
  throw new InputError(
    `${name}: the tenors ${counts.slice(0, 8).join(", ")} have no unit. Give --tenor-unit years, months or days.`,
  );
}

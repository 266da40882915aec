// The contracts of a series of bond futures: their names, their bonds, and when they are rolled.
import { following } from "../dates/business-days.ts";
import {
  addMonths,
  type DayNumber,
  dateIn,
  dayNumber,
  fromDayNumber,
  type IsoDate,
  monthNumber,
} from "../dates/dates.ts";
import { MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import { cmeConversionFactor } from "./conversion-factor.ts";
import type { FuturesSeries } from "./dated-spec.ts";
import { BOND_MARKETS, type BondMarket } from "./market-conventions.ts";
import type { FutureSpec } from "./security-spec.ts";

const MONTH_LETTERS = "FGHJKMNQUVXZ";
const MONTHS_APART = 3;
/** Before the delivery month, on whose eve a long position can be given notice. Open interest moves in these days. */
const ROLL_DAYS = 10;
const COUPON_DAY = 15;

const firstDayOf = (month: number): IsoDate =>
  dateIn(Math.floor(month / MONTHS_PER_YEAR), (month % MONTHS_PER_YEAR) + 1, 1);

export const isDueToRoll = (delivery: IsoDate, today: DayNumber): boolean =>
  dayNumber(firstDayOf(monthNumber(delivery))) - today <= ROLL_DAYS;

/** The first of March, June, September and December whose contract is not due to roll, as a `monthNumber`. */
export function frontMonth(today: DayNumber): number {
  const next = monthNumber(fromDayNumber(today + ROLL_DAYS)) + 1;
  return next + MONTHS_APART - 1 - (next % MONTHS_APART);
}

/** Its name in a mandate and in fills. */
export const futuresGroup = ({ name }: FuturesSeries): string => `future:${name}`;

export function contractName({ name }: FuturesSeries, month: number): string {
  return `${name}${MONTH_LETTERS[month % MONTHS_PER_YEAR]}${firstDayOf(month).slice(2, 4)}`;
}

export const deliverableOf = ({ deliverables = [] }: FuturesSeries, month: number) =>
  deliverables.find(({ delivery }) => monthNumber(delivery) === month);

/** One contract. Where its bond is not stated, one of the series' term and coupon stands in. */
export function contractOf(series: FuturesSeries, month: number, market: BondMarket): FutureSpec {
  const firstDay = firstDayOf(month);
  const standIn = {
    delivery: fromDayNumber(following(BOND_MARKETS[market].calendar, dayNumber(firstDay))),
    coupon: series.coupon,
    maturity: addMonths(fromDayNumber(dayNumber(firstDay) + COUPON_DAY - 1), Math.round(MONTHS_PER_YEAR * series.term)),
    conversionFactor: undefined,
  };
  const { delivery, coupon, maturity, conversionFactor } = deliverableOf(series, month) ?? standIn;
  return {
    type: "future",
    id: contractName(series, month),
    contracts: 1,
    contractSize: series.contractSize,
    delivery,
    coupon,
    maturity,
    market,
    conversionFactor: conversionFactor ?? cmeConversionFactor(coupon, maturity, delivery),
  };
}

/** A held contract's bond lies within this share of the series' term. */
const TERM_TOLERANCE = 0.25;

/** The series that a held contract is of: by its name, or else by its size and the term of its bond. */
export function seriesOf(held: FutureSpec, known: readonly FuturesSeries[]): FuturesSeries | undefined {
  const root = held.id.toUpperCase().replace(/ ?[FGHJKMNQUVXZ]\d{1,2}$/, "");
  const term = (monthNumber(held.maturity) - monthNumber(held.delivery)) / MONTHS_PER_YEAR;
  const gapOf = (series: FuturesSeries) => Math.abs(term / series.term - 1);
  const alike = known.filter((series) => series.contractSize === held.contractSize && gapOf(series) <= TERM_TOLERANCE);
  return known.find(({ name }) => name.toUpperCase() === root) ?? alike.sort((a, b) => gapOf(a) - gapOf(b))[0];
}

// A bond's yield as its market quotes it. Yields count the coupon dates as scheduled, even on a holiday.
import { total } from "../../math/statistics.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { DayNumber } from "../dates/dates.ts";
import { accrualYears, leapDaysBetween } from "../dates/day-counts.ts";
import { DAYS_PER_YEAR } from "../dates/year-lengths.ts";
import {
  accrualStart,
  accruedInterest,
  type Bond,
  couponAt,
  exDayOf,
  nextCouponIndex,
  PAR,
} from "../instruments/bond.ts";
import { BOND_MARKETS } from "../instruments/market-conventions.ts";
import { continuousRate } from "./spread.ts";

export interface BondYield {
  readonly yield: Percent;
  /** −(∂P/∂y)/P of the dirty price. For Japan's simple yield, y is the compound one. */
  readonly modifiedDuration: Years;
}

/** The bond must mature after the day of settlement. */
export function yieldOf(bond: Bond, settlement: DayNumber, dirtyPrice: number): BondYield {
  if (bond.isBill) return billYield(bond, settlement, dirtyPrice);
  const { cycle, yieldFormula } = bond;
  const { amounts, times } = remainingFlows(bond, settlement);

  const isLastPeriod = cycle.indexAfter(settlement) === 0;
  if (isLastPeriod && yieldFormula === "street") return simpleInterest(total(amounts) / dirtyPrice, times[0]!);
  if (isLastPeriod && yieldFormula === "money-market") {
    return simpleInterest(total(amounts) / dirtyPrice, (cycle.maturity - settlement) / DAYS_PER_YEAR);
  }

  const rate = continuousRate(amounts, times, dirtyPrice);
  const growth = Math.exp(rate / cycle.frequency);
  const moneyDuration = total(times.map((time, i) => time * amounts[i]! * Math.exp(-rate * time)));
  const compound = 100 * cycle.frequency * (growth - 1);
  return {
    yield: yieldFormula === "simple" ? japaneseYield(bond, settlement, dirtyPrice) : compound,
    modifiedDuration: moneyDuration / dirtyPrice / growth,
  };
}

/** Times are in coupon periods over the frequency, unless the bond overrides its market's day count. */
function remainingFlows(bond: Bond, settlement: DayNumber) {
  const { cycle } = bond;
  const dayCount = bond.hasEqualCoupons ? "act/act" : bond.dayCount;
  const amounts: number[] = [];
  const times: Years[] = [];
  let time = 0;
  let from = settlement;
  for (let index = nextCouponIndex(bond, settlement); index >= 0; index--) {
    const date = cycle.dateAt(index);
    const coupon = settlement < exDayOf(bond, date) ? couponAt(bond, index) : 0;
    // The days that are left of a period are its whole less those that have accrued, which 30/360 tells apart.
    const start = Math.min(from, accrualStart(bond, index));
    time += accrualYears(dayCount, start, date, cycle) - accrualYears(dayCount, start, from, cycle);
    from = date;
    amounts.push(index === 0 ? coupon + PAR : coupon);
    times.push(time);
  }
  return { amounts, times };
}

function simpleInterest(growth: number, years: Years): BondYield {
  return { yield: (100 * (growth - 1)) / years, modifiedDuration: years / growth };
}

/** (coupon + (100 − P)/T) / P, with the clean price. From a year on, T leaves out each 29 February. */
function japaneseYield(bond: Bond, settlement: DayNumber, dirtyPrice: number): Percent {
  const days = bond.cycle.maturity - settlement;
  const leapDays = days > DAYS_PER_YEAR ? leapDaysBetween(settlement, bond.cycle.maturity) : 0;
  const years = (days - leapDays) / DAYS_PER_YEAR;
  const cleanPrice = dirtyPrice - accruedInterest(bond, settlement);
  return (100 * (bond.coupon + (PAR - cleanPrice) / years)) / cleanPrice;
}

/** Simple interest. For a US bill it is the Treasury's investment rate, which compounds once, after half a year. */
function billYield({ market, cycle }: Bond, settlement: DayNumber, price: number): BondYield {
  const days = cycle.maturity - settlement;
  const growth = PAR / price;
  if (market !== "us") return simpleInterest(growth, days / BOND_MARKETS[market].billYear);

  const years = days / (DAYS_PER_YEAR + leapDaysBetween(settlement, settlement + DAYS_PER_YEAR));
  const rest = years - 0.5;
  if (rest <= 0) return simpleInterest(growth, years);
  // The root of (1 + y/2)·(1 + y·rest) = growth.
  const rate = (2 * (growth - 1)) / (years + Math.sqrt(years ** 2 + 2 * rest * (growth - 1)));
  return { yield: 100 * rate, modifiedDuration: (years + rate * rest) / growth };
}

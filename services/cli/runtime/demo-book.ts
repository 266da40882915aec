// The demo's pension fund. Its payments and its bonds are invented, and dated from the market's last day.
import { bookOf } from "../../../shared/loaders/books/book.ts";
import { addMonths, type IsoDate, monthOf } from "../../../shared/rates/dates/dates.ts";
import { MONTHS_PER_YEAR } from "../../../shared/rates/dates/year-lengths.ts";
import { type HedgedBook, hedgedBookSchema, positionsSchema } from "../../../shared/rates/hedging/policy.ts";
import { firstOf } from "../../../shared/util/collections.ts";

const MILLION = 1_000_000;
const PAYMENT_YEARS = 60;
/** The Treasury's long issues mature on these days. */
const REFUNDING_DAYS = ["02-15", "05-15", "08-15", "11-15"];

/** The low coupons stand for issues of a time of low rates. Faces are in millions. */
const BONDS = [
  { years: 2, coupon: 4.125, face: 5 },
  { years: 3, coupon: 3.875, face: 12 },
  { years: 4.5, coupon: 1.25, face: 15 },
  { years: 6, coupon: 3.5, face: 20 },
  { years: 7.75, coupon: 4.25, face: 30 },
  { years: 9.5, coupon: 4.375, face: 35 },
  { years: 12, coupon: 4.5, face: 35 },
  { years: 14.25, coupon: 1.875, face: 45 },
  { years: 17, coupon: 3.625, face: 50 },
  { years: 19.5, coupon: 4.75, face: 55 },
  { years: 23.75, coupon: 2.25, face: 60 },
  { years: 28.5, coupon: 4.625, face: 70 },
];
/** At go-live. A year's coupons then take the assets to about the liabilities' value. */
const CASH = 2 * MILLION;

/** The last day's fall in rates lowers the ratio by more than the band is wide, so that day always has a trade. */
const MANDATE = { hedgeRatio: 0.8, hedgeRatioBand: 0.005, lot: 100_000 };
const LEAST_SWAP = 2 * MILLION;

function refundingDateAfter(lastDay: IsoDate, years: number): IsoDate {
  const midMonth = addMonths(`${monthOf(lastDay)}-15`, MONTHS_PER_YEAR * years);
  const quarter = [0, 1, 2].map((months) => addMonths(midMonth, months));
  return firstOf(quarter.filter((date) => REFUNDING_DAYS.some((day) => date.endsWith(day))));
}

function holdingsOf(lastDay: IsoDate) {
  const bonds = BONDS.map(({ years, coupon, face }) => {
    const maturity = refundingDateAfter(lastDay, years);
    return { type: "bond", id: `T ${coupon} ${maturity}`, coupon, maturity, face: face * MILLION };
  });
  return positionsSchema.parse([...bonds, { type: "cash", amount: CASH }]);
}

/** Yearly, on a bell curve that peaks at 29 million in year 20, and rounded to 10,000. */
function paymentsOf(lastDay: IsoDate) {
  const first = addMonths(`${monthOf(lastDay)}-01`, 7);
  return Array.from({ length: PAYMENT_YEARS }, (_, i) => {
    const shareOfPeak = Math.exp(-(((i + 1 - 20) / 22) ** 2));
    return { date: addMonths(first, MONTHS_PER_YEAR * i), amount: 10_000 * Math.round(2900 * shareOfPeak) };
  });
}

interface BookDates {
  readonly goLive: IsoDate;
  readonly lastDay: IsoDate;
}

export function demoBook(curve: string, { goLive, lastDay }: BookDates): HedgedBook {
  const entry = hedgedBookSchema.parse({
    id: "demo pension",
    curve,
    market: "us",
    liability: paymentsOf(lastDay),
    instruments: [{ type: "swap", tenor: "30Y", leastTicket: LEAST_SWAP }, "future:UB"],
    strategy: "efficient",
    costYieldBp: 0.25,
    mandate: MANDATE,
    limits: { minHedgeRatio: 0.65, maxHedgeRatio: 0.9, valueAtRisk: 4 * MILLION },
    goLive,
  });
  return bookOf({ ...entry, holdings: holdingsOf(lastDay) });
}

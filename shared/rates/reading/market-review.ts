// What moved on one day, set against the days before it.

import { percentileOf, rootMeanSquare } from "../../math/statistics.ts";
import { lastOf } from "../../util/collections.ts";
import type { SetAsideQuote } from "../curves/curve.ts";
import { mainTenors } from "../curves/main-tenors.ts";
import { parseSpread, type Spread, spreadOfTenor } from "../curves/spread.ts";
import type { BasisPoints, Years } from "../curves/units.ts";
import { addDays, addMonths, type IsoDate } from "../dates/dates.ts";
import { changeAt, type MarketDay, roundedBp } from "./market-day.ts";
import { changeBetween, spreadHistory } from "./spread-history.ts";
import { readSpread } from "./spread-reading.ts";

const LEAST_DAYS_COMPARED = 20;
const USUAL_SPREADS = ["3M/10Y", "2s10s", "5s30s", "2s5s10s"].map((label) => parseSpread(label));

export interface RateReview {
  readonly label: string;
  /** Null for a spread or a butterfly. */
  readonly tenor: Years | null;
  readonly unit: Spread["unit"];
  readonly level: number;
  readonly estimated: boolean;
  readonly change: BasisPoints | null;
  readonly weekChange: BasisPoints | null;
  readonly monthChange: BasisPoints | null;
  /** The volatility as it stood on the day before. */
  readonly usualMove: BasisPoints | null;
  readonly low: number;
  readonly high: number;
  readonly percentile: number;
}

export interface MoveReview {
  /** The root mean square change of the tenors that were quoted on both days. */
  readonly size: BasisPoints;
  /** The earlier moves that it is set against, and how many of them were at least as large. */
  readonly days: number;
  readonly largerDays: number;
  /** The latest of those. */
  readonly lastLarger: IsoDate | null;
}

export interface MarketReview {
  readonly date: IsoDate;
  readonly previousDate: IsoDate | null;
  /** The first day of the ranges and percentiles. */
  readonly firstDate: IsoDate;
  readonly rates: readonly RateReview[];
  /** Null while there are too few days to compare. */
  readonly move: MoveReview | null;
  readonly setAside: readonly SetAsideQuote[];
}

const isNumber = (value: number | null): value is number => value !== null;

/** Undefined if a leg lies beyond the day's curve. */
function reviewRate(spread: Spread, days: readonly MarketDay[]): RateReview | undefined {
  const today = readSpread(spread, lastOf(days));
  if (!today) return undefined;
  const changeSince = (date: IsoDate) => {
    const then = days.findLast(({ quotes }) => quotes.date <= date);
    return changeBetween(spread, then ? readSpread(spread, then) : null, today);
  };
  const { levels, changes, volatility, estimated } = spreadHistory(spread, days);
  const known = levels.filter(isNumber);

  return {
    label: spread.label,
    tenor: spread.legs.length === 1 ? lastOf(spread.legs).tenor : null,
    unit: spread.unit,
    level: today.level,
    estimated: lastOf(estimated),
    change: lastOf(changes),
    weekChange: changeSince(addDays(today.date, -7)),
    monthChange: changeSince(addMonths(today.date, -1)),
    usualMove: volatility.at(-2) ?? null,
    low: Math.min(...known),
    high: Math.max(...known),
    percentile: percentileOf(today.level, known),
  };
}

function moveSize(before: MarketDay | undefined, day: MarketDay): BasisPoints | null {
  const quoted = day.quotes.tenors.filter((tenor) => !day.filled.includes(tenor) && !before?.filled.includes(tenor));
  const changes = quoted.map((tenor) => changeAt(before, day, tenor)).filter(isNumber);
  return changes.length > 0 ? roundedBp(rootMeanSquare(changes)) : null;
}

function reviewMove(days: readonly MarketDay[]): MoveReview | null {
  const size = moveSize(days.at(-2), lastOf(days));
  const earlier = days.slice(0, -1).flatMap((day, t) => {
    const past = moveSize(days[t - 1], day);
    return past === null ? [] : { date: day.quotes.date, size: past };
  });
  if (size === null || earlier.length < LEAST_DAYS_COMPARED) return null;
  const larger = earlier.filter((move) => move.size >= size);
  return { size, days: earlier.length, largerDays: larger.length, lastLarger: larger.at(-1)?.date ?? null };
}

/** Of the last of `days`, which are oldest first. Give it `REVIEW_WINDOW` + 2 of them, for so many earlier moves. */
export function reviewMarket(days: readonly MarketDay[]): MarketReview {
  const { quotes, setAside } = lastOf(days);
  const spreads = [...mainTenors(quotes.tenors).map(spreadOfTenor), ...USUAL_SPREADS];
  return {
    date: quotes.date,
    previousDate: days.at(-2)?.quotes.date ?? null,
    firstDate: days[0]?.quotes.date ?? quotes.date,
    rates: spreads.flatMap((spread) => reviewRate(spread, days) ?? []),
    move: reviewMove(days),
    setAside,
  };
}

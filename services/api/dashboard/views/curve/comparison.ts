// Several days' curves, read at the same tenors.

import { mainTenors } from "../../../../../shared/rates/curves/main-tenors.ts";
import { ascending } from "../../../../../shared/rates/curves/tenor.ts";
import { MONTHS_PER_YEAR } from "../../../../../shared/rates/dates/year-lengths.ts";
import { firstOf, lastOf, zip } from "../../../../../shared/util/collections.ts";
import { curvePath, get, type Query, type Reply } from "../../client.ts";
import type { Reading } from "./kinds.ts";

export type Curve = Reply<"curveSchema">;
export type Point = Curve["points"][number];

/** One curve on one day, at its own tenors. */
export interface CurveOnDay {
  readonly label: string;
  readonly day: Curve;
  readonly reading: Reading;
}

export interface ComparedCurve extends CurveOnDay {
  /** At the comparison's grid. */
  readonly points: readonly Point[];
}

export interface Comparison {
  readonly grid: readonly number[];
  /** Those of the grid that a table lists. */
  readonly tenors: readonly number[];
  /** The chosen one first. */
  readonly curves: readonly ComparedCurve[];
}

const GRID_STEPS = 80;
const LAST_MONTHLY_TENOR = 3;
const MOST_QUOTES_DRAWN = 60;
/** So many fit in the address of a request. */
const POINTS_PER_REQUEST = 150;

/** At tenors and dates, in their order. */
export async function readPoints(day: Curve, query: Query, maturities: readonly (number | string)[]): Promise<Point[]> {
  const requests: Promise<Curve>[] = [];
  for (let start = 0; start < maturities.length; start += POINTS_PER_REQUEST) {
    const at = maturities.slice(start, start + POINTS_PER_REQUEST).join(",");
    requests.push(get<Curve>(curvePath(day.curve, "curve"), { ...query, date: day.date, model: day.model, at }));
  }
  const replies = await Promise.all(requests);
  return replies.flatMap(({ points }) => points);
}

const tenorsOfDay = ({ points, quotes }: Curve) => ascending([...points, ...quotes].map(({ tenor }) => tenor));

/** The tenors, and round ones between them that are evenly spaced on the chart's square-root scale. */
function tenorGrid(tenors: readonly number[]): number[] {
  const low = Math.sqrt(firstOf(tenors));
  const high = Math.sqrt(lastOf(tenors));
  const between = Array.from({ length: GRID_STEPS }, (_, k) => {
    const root = low + ((high - low) * k) / GRID_STEPS;
    // A par rate between two coupon dates has a ripple of its own, which is no part of the curve.
    const perYear = root ** 2 > LAST_MONTHLY_TENOR ? 2 : MONTHS_PER_YEAR;
    return Math.round(perYear * root ** 2) / perYear;
  });
  return ascending([...tenors, ...between.filter((tenor) => tenor > firstOf(tenors) && tenor < lastOf(tenors))]);
}

/** A forward rate whose period ends past the last tenor is extrapolated, even if it starts at a quote. */
function withReach(point: Point, { day, reading }: CurveOnDay): Point {
  const endsBeyond = point.tenor + reading.reach > lastOf(tenorsOfDay(day)) + 1e-9;
  return endsBeyond ? { ...point, source: "extrapolated" } : point;
}

/** `longest` extends the grid, as far as a table beside the chart reaches. */
export async function compare(days: readonly CurveOnDay[], longest: number): Promise<Comparison> {
  const drawn = days
    .map(({ day }) => tenorsOfDay(day))
    .flatMap((own) => (own.length > MOST_QUOTES_DRAWN ? mainTenors(own) : own));
  const ends = days.flatMap(({ day }) => [firstOf(tenorsOfDay(day)), lastOf(tenorsOfDay(day))]);
  const tenors = mainTenors(tenorsOfDay(firstOf(days).day));
  const grid = tenorGrid(ascending([...drawn, ...ends, ...tenors, Math.max(longest, ...ends)]));

  const read = await Promise.all(days.map(({ day, reading }) => readPoints(day, reading.query, grid)));
  const curves = zip(days, read).map(([day, points]) => ({
    ...day,
    points: points.map((point) => withReach(point, day)),
  }));
  return { grid, tenors, curves };
}

export function pointAt({ grid }: Comparison, { points }: ComparedCurve, tenor: number): Point | undefined {
  return points[grid.indexOf(tenor)];
}

/** The chosen curve less another, in bp of rate or of face value. Null where either is extrapolated. */
export function differenceAt(comparison: Comparison, other: ComparedCurve, tenor: number): number | null {
  const own = pointAt(comparison, firstOf(comparison.curves), tenor);
  const theirs = pointAt(comparison, other, tenor);
  if (!own || !theirs || own.source === "extrapolated" || theirs.source === "extrapolated") return null;
  return (own.value - theirs.value) * (other.reading.isDiscount ? 1e4 : 100);
}

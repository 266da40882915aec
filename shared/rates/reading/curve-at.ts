// A filtered day read at one tenor, with a band.

import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { CURVE_KINDS } from "../curves/choices.ts";
import type { Years } from "../curves/units.ts";
import { DEFAULT_LEVEL } from "../forecasting/types.ts";
import { quotedResiduals } from "../models/filtered-day.ts";
import type { ReadableDay } from "../models/quoted-day.ts";
import type { Source } from "./day-curve.ts";
import { type CurveKind, CurveReader } from "./points.ts";

/** A curve's value at one tenor, with a band in which the market's own value is likely to lie. */
export interface CurvePoint {
  /** In years. */
  readonly tenor: Years;
  /** A rate in percent, or a discount factor. */
  readonly value: number;
  /** The lower edge of the band. */
  readonly lower: number;
  /** The upper edge of the band. */
  readonly upper: number;
  /** Whether the tenor lies outside the day's quotes. That includes a first or last tenor that was filled. */
  readonly extrapolated: boolean;
  /** Whether the point was quoted, filled, interpolated or extrapolated. */
  readonly source: Source;
}

/** Reads one day at many tenors. */
export function bandedPoints(
  day: ReadableDay,
  reader: CurveReader,
  kind: CurveKind,
  level: number,
): (tenor: Years) => CurvePoint {
  const quoted = quotedResiduals(day).tenors;
  return (tenor) => {
    const source = reader.sourceOf(tenor);
    const isWithinQuotes = quoted.length > 0 && tenor >= firstOf(quoted) && tenor <= lastOf(quoted);
    const extrapolated = source === "extrapolated" || (source !== "quoted" && !isWithinQuotes);
    return { tenor, ...reader.bandAt(tenor, kind, level), extrapolated, source };
  };
}

/**
 * Reads a filtered day's curve at any tenor, quoted or not.
 *
 * @param day - A day's result from a filter's `step`.
 * @param tenor - In years, from 0 to 200. At 0, every kind of rate is the short rate.
 * @param kind - Zero and forward rates are continuously compounded. Default: `"zero"`.
 * @param level - The probability within the band. Default: 0.8.
 * @param frequency - The coupons a year of a par rate. Default: 2.
 * @returns The rate in percent, or the discount factor. The band allows for what the model's shape misses.
 * @throws {InputError} If the tenor is outside 0 to 200 years, or another argument is none of its possible values.
 *
 * @example
 * const filter = openFilter(fit("kf-ns", days));
 * const { day } = filter.step(filter.advance(null, days.slice(0, -1)), days.at(-1)!);
 * const { value, lower, upper } = curveAt(day, 15, "par", 0.95);
 */
export function curveAt(
  day: ReadableDay,
  tenor: Years,
  kind: CurveKind = "zero",
  level = DEFAULT_LEVEL,
  frequency = 2,
): CurvePoint {
  if (!Array.isArray(day?.fitted))
    throw new InputError("curveAt reads a filtered day. Give it the `day` of a filter's step.");
  if (typeof tenor !== "number") throw new InputError(`${tenor} is not a tenor. Give a number of years.`);
  if (!CURVE_KINDS.includes(kind))
    throw new InputError(`"${kind}" is no kind of rate. Choose from ${CURVE_KINDS.join(", ")}.`);
  if (!(level > 0 && level < 1)) throw new InputError("The level is a probability between 0 and 1, such as 0.8.");
  return bandedPoints(day, new CurveReader(day, { frequency }), kind, level)(tenor);
}

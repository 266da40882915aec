import { describeConvention } from "../rates/curves/convention.ts";
import { tenorsOf } from "../rates/curves/curve.ts";
import { firstOf, lastOf } from "../util/collections.ts";
import type { CurvesRead } from "./read.ts";

/** What was understood of a file, as `tenorline inspect` and the upload preview show it. */
export function inspection({ curves, reading, notes }: CurvesRead) {
  const { convention, unit } = reading;
  const last = lastOf(curves);
  return {
    firstDate: firstOf(curves).date,
    lastDate: last.date,
    days: curves.length,
    tenors: tenorsOf(curves),
    quote: convention.quote,
    convention: describeConvention(convention),
    unit,
    lastCurve: { tenors: last.tenors, rates: last.rates },
    notes,
  };
}

import { describeConvention } from "../rates/curves/convention.ts";
import { tenorsOf } from "../rates/curves/curve.ts";
import type { CurvesRead } from "./read.ts";

/** What was understood of a file. */
export function inspection({ curves, reading, notes }: CurvesRead) {
  const { convention, unit } = reading;
  const last = curves.at(-1)!;
  return {
    firstDate: curves[0]!.date,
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

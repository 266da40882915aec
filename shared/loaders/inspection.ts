import { bootstrap } from "../rates/curves/bootstrap.ts";
import { describeConvention } from "../rates/curves/convention.ts";
import { type QuotedCurve, tenorsOf } from "../rates/curves/curve.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import { firstOf, groupBy, lastOf } from "../util/collections.ts";
import type { LeftOut } from "./formats/left-out.ts";
import { notesOnLeftOut } from "./left-out-notes.ts";
import type { CurvesRead } from "./read.ts";

/** The quotes that cannot be bootstrapped, by tenor. They are read, and no zero curve has them. */
export function quotesWithoutZeroRate(curves: readonly QuotedCurve[]): LeftOut[] {
  const unsolved = curves.flatMap((day) => bootstrap(day).setAside.map((quote) => ({ ...quote, date: day.date })));
  return Array.from(groupBy(unsolved, ({ tenor }) => tenor).values(), (quotes) => {
    const { tenor, date, reason } = firstOf(quotes);
    const days = quotes.length === 1 ? date : `${quotes.length} days from ${date}`;
    return {
      kind: "cells",
      name: `${tenorLabel(tenor)} on ${days}`,
      reason: `it has no zero rate (${reason})`,
      numbers: quotes.length,
    };
  });
}

/** What was understood of a file, as `tenorline inspect` and the upload preview show it. */
export function inspection({ curves, reading, notes, leftOut }: CurvesRead) {
  const { convention, unit } = reading;
  const last = lastOf(curves);
  const unsolved = quotesWithoutZeroRate(curves);
  return {
    firstDate: firstOf(curves).date,
    lastDate: last.date,
    days: curves.length,
    tenors: tenorsOf(curves),
    quote: convention.quote,
    convention: describeConvention(convention),
    unit,
    lastCurve: { tenors: last.tenors, rates: last.rates },
    notes: [...notes, ...notesOnLeftOut(unsolved)],
    leftOut: [...leftOut, ...unsolved],
  };
}

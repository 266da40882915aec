// A day's curve as the `curve` command and the library give it.

import type { Compounding, Convention } from "../curves/convention.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Maturity } from "../curves/maturity.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { GAS_CURVE_ID } from "../models/families/gas-curve/id.ts";
import type { ReadableDay } from "../models/quoted-day.ts";
import { type CurveQuestion, readerFor } from "./curve-question.ts";
import { missingTenorNotes, otherDayNotes } from "./notes.ts";
import type { Point } from "./points.ts";
import { type RelativeValue, richAndCheap } from "./rich-cheap.ts";

export interface CurveSource {
  readonly model: string;
  readonly day: ReadableDay & { readonly volatility: Percent | null };
  /** Of the quotes. */
  readonly convention: Convention | null;
  /** The accepted quotes, up to that day. */
  readonly history: readonly ZeroCurve[];
  /** The day that was asked for, which may have no curve. */
  readonly wanted?: IsoDate | null;
}

/** One day's curve. */
export interface CurveReport {
  readonly date: IsoDate;
  readonly model: string;
  /** Of the zero and forward rates. */
  readonly compounding: Compounding;
  /** The coupons a year of the par rates. */
  readonly frequency: number;
  /** In years; 0 for instantaneous forward rates. */
  readonly forwardPeriod: Years;
  /** In the order in which they were asked for. */
  readonly points: readonly Point[];
  /** Level, slope and curvature, in percent. */
  readonly factors: readonly Percent[];
  /** The size that is expected of the quotes' next move, in percent. */
  readonly volatility: Percent | null;
  /** For each of the day's quotes, whether it is rich or cheap. */
  readonly richCheap: readonly RelativeValue[];
  /** Warnings, as sentences. */
  readonly notes: readonly string[];
}

export function curveReport(source: CurveSource, question: CurveQuestion, at?: readonly Maturity[]): CurveReport {
  const { model, day, convention, history } = source;
  const reader = readerFor(day, convention, question);
  return {
    date: day.date,
    model,
    ...reader.terms,
    points: (at ?? day.tenors).map((maturity) => reader.pointAt(maturity)),
    factors: day.factors,
    volatility: day.volatility,
    richCheap: richAndCheap(history),
    notes: [
      ...otherDayNotes(source.wanted ?? null, day.date),
      ...(model === GAS_CURVE_ID ? missingTenorNotes(history, day.tenors) : []),
    ],
  };
}

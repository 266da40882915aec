// What the filter stores of each curve's input. Everyone may read it.

import type { Convention } from "../../rates/curves/convention.ts";
import { type Contract, type DatedRates, withConvention, type ZeroCurve } from "../../rates/curves/curve.ts";
import type { Day } from "../../rates/curves/prepare.ts";
import { addDays, earlierOf, type IsoDate, isAfter } from "../../rates/dates/dates.ts";
import { lastOf } from "../../util/collections.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead, Screening, Stamp } from "./curve-head.ts";
import { earliestChange } from "./curve-phase.ts";
import { after, sortableNumber, Table } from "./table.ts";

/** A day's quotes as published, merged over all its messages. */
export interface Observation extends DatedRates {
  /** A digest of the date and the quotes. */
  readonly id: string;
  readonly contracts?: readonly Contract[] | undefined;
  /** 1 at first, and one more for each correction. */
  readonly revision: number;
  readonly source?: string | undefined;
  /** The ids of the messages that changed it. */
  readonly messages: readonly string[];
  /** A user let it past the guards. */
  readonly released?: boolean;
  /** The id of the load that changed it last, and the revision that this load found. */
  readonly load?: string | undefined;
  readonly overwrote?: number | undefined;
  /** When each tenor was last sent or withdrawn. An entry without tenors is for all of the day's. */
  readonly sent?: readonly (Stamp & { readonly tenors?: readonly number[] })[] | undefined;
  /** On an earlier revision: the number of the retraction that took it back. */
  readonly void?: number | undefined;
}

/** A refit period that is over. Screening can resume from its end. */
export interface Period {
  readonly asOf: IsoDate;
  /** False when it added no usable day, or there is too little history for a first fit. */
  readonly due: boolean;
  readonly screening: Screening;
}

export interface DatedRegressors {
  readonly date: IsoDate;
  readonly values: readonly number[];
}

/** A replay reads each day again in the window of every refit, for each model, in the estimator and in the filter. */
const REMEMBERED_DAYS = 5000;

/** By date. */
export const observations = new Table<Observation>("observations");

/** What corrections replaced, by `revisionKey` of the date. */
export const earlierObservations = new Table<Observation>("earlier-observations");

/** By date: the days that have lost all their quotes. They are no part of the curve, and keep only their record. */
export const withdrawnDays = new Table<Observation>("withdrawn-days");

/** By date: each observation after screening, with its zero rates or the reason why it has none. */
export const days = new Table<Day>("days", { remembers: REMEMBERED_DAYS });

/** By the date of the period's end. */
export const periods = new Table<Period>("periods");

/** By date. */
export const regressors = new Table<DatedRegressors>("regressors");

/** By date: the days that the guards hold back now. */
export const heldDays = new Table<{ readonly date: IsoDate; readonly reason: string }>("held-days");

/** The first day that each rewind screened again, by `rewindKey` of its number. */
export const rewinds = new Table<IsoDate>("rewinds");
export const rewindKey = sortableNumber;

/** The earliest day that has been screened again since the curve had `seen` rewinds. */
export async function rewoundSince(
  store: Store,
  curve: string,
  seen: number,
  head: CurveHead,
): Promise<IsoDate | undefined> {
  if (seen >= head.history.rewinds) return undefined;
  const starts = await rewinds.range(store, curve, { from: rewindKey(seen + 1), to: rewindKey(head.history.rewinds) });
  return starts.sort()[0];
}

/** The models remember what they derive from a zero curve, so a day that is read again gives the same one. */
const zeroCurves = new WeakMap<ZeroCurve, { readonly convention: string; readonly curve: ZeroCurve }>();

/** The zero curves of the days that have one. */
export function zeroCurvesOf(screened: readonly Day[], convention: Convention | null): ZeroCurve[] {
  const conventionText = JSON.stringify(convention);
  const curves: ZeroCurve[] = [];
  for (const { zero } of screened) {
    if (!zero) continue;
    let known = zeroCurves.get(zero);
    if (known?.convention !== conventionText) {
      known = { convention: conventionText, curve: withConvention(zero, convention) };
      zeroCurves.set(zero, known);
    }
    curves.push(known.curve);
  }
  return curves;
}

/** The last `count` usable days on or before a date, oldest first. */
export async function usableDays(
  store: Store,
  curve: string,
  head: CurveHead,
  through: IsoDate,
  count: number,
): Promise<ZeroCurve[]> {
  const newestFirst: ZeroCurve[] = [];
  let to = through;
  while (newestFirst.length < count) {
    const page = await days.range(store, curve, { to, reverse: true, limit: count - newestFirst.length });
    if (page.length === 0) break;
    for (const zero of zeroCurvesOf(page, head.input.convention)) newestFirst.push(zero);
    to = addDays(lastOf(page).date, -1);
  }
  return newestFirst.reverse();
}

/** The screened days after `last` and up to `through`. They stop short of a change that has yet to be screened. */
export async function daysAfter(
  store: Store,
  curve: string,
  head: CurveHead,
  last: IsoDate | null,
  through: IsoDate,
  limit: number,
): Promise<Day[]> {
  if (!head.screening) return [];
  const changedFrom = earliestChange(head.phase);
  const unchangedThrough = changedFrom && addDays(changedFrom, -1);
  const to = earlierOf(earlierOf(through, head.screening.date), unchangedThrough);
  if (!isAfter(to, last)) return [];
  return days.range(store, curve, { from: after(last), to, limit });
}

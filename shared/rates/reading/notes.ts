// What the reader of a curve must be told beside its numbers.

import { lastOf } from "../../util/collections.ts";
import { tenorsOf, type ZeroCurve } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { MOST_FILLED_OBSERVATIONS } from "../models/families/gas-curve/followed-tenors.ts";

/** A gap of a day or two is ordinary, and the point's source says enough. */
const LEAST_NOTED_GAP = 3;

/** Where the day that was asked for is a holiday, is held back, or has not been filtered yet. */
export function otherDayNotes(wanted: IsoDate | null, served: IsoDate): string[] {
  return wanted === null || wanted === served ? [] : [`${wanted} has no curve, so this is the one of ${served}.`];
}

/** The rate at a tenor can jump on the day that it is no longer filled. `served` are the curve's tenors. */
export function missingTenorNotes(history: readonly ZeroCurve[], served: readonly Years[]): string[] {
  const recent = history.slice(-2 * MOST_FILLED_OBSERVATIONS);
  const absent = tenorsOf(recent).filter((tenor) => !lastOf(recent).tenors.includes(tenor));
  return absent.flatMap((tenor) => {
    const last = recent.findLastIndex(({ tenors }) => tenors.includes(tenor));
    const missed = recent.length - 1 - last;
    if (missed < LEAST_NOTED_GAP) return [];
    const fate = served.includes(tenor)
      ? `It is filled for ${MOST_FILLED_OBSERVATIONS} observations in all, and its rate can jump when that ends.`
      : "It is not filled, so its rate rests on the other quotes and may have jumped.";
    return `${tenorLabel(tenor)} has had no quote for ${missed} observations, since ${recent[last]!.date}. ${fate}`;
  });
}

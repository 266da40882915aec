// What a position in today's zero rates would have done on each past day, beside what gas-curve expected of it.

import { weightedSum } from "../../math/least-squares.ts";
import { lastOf } from "../../util/collections.ts";
import { sameTenors } from "../curves/tenor.ts";
import type { Percent, Years } from "../curves/units.ts";
import { interpolationWeights } from "../models/families/gas-curve/followed-tenors.ts";
import type { QuoteOutlook } from "../models/families/gas-curve/zero-rates.ts";

export interface PositionHistory {
  /** The position's value on each day, from 0 on the first. */
  readonly values: readonly Percent[];
  /** The standard deviation of its next move, as expected after each day. */
  readonly deviations: readonly Percent[];
}

/** In the earlier day's exposure. A rate that the later day has dropped did not change. */
function gainBetween(before: QuoteOutlook, after: QuoteOutlook, exposure: readonly number[]): Percent {
  let gain = 0;
  for (let i = 0; i < exposure.length; i++) {
    const tenor = before.tenors[i]!;
    const later = after.tenors[i] === tenor ? i : after.tenors.indexOf(tenor);
    if (later >= 0) gain += exposure[i]! * (after.rates[later]! - before.rates[i]!);
  }
  return gain;
}

/** |L′·exposure|. It runs for every tenor on every past day, so it allocates nothing and skips L's upper triangle. */
function deviationOf({ loadings }: QuoteOutlook, exposure: readonly number[]): Percent {
  const longest = exposure.findLastIndex((amount) => amount !== 0);
  let variance = 0;
  for (let j = 0; j <= longest; j++) {
    let loading = 0;
    for (let i = j; i <= longest; i++) loading += exposure[i]! * loadings[i]![j]!;
    variance += loading * loading;
  }
  return Math.sqrt(variance);
}

/** `exposure` follows the last outlook's tenors. On a day that lacks one of them, its neighbours stand in. */
export function positionHistory(outlooks: readonly QuoteOutlook[], exposure: readonly number[]): PositionHistory {
  const today = lastOf(outlooks).tenors;
  let held: { tenors: readonly Years[]; exposure: readonly number[] } = { tenors: today, exposure };
  const values = [0];
  const deviations: Percent[] = [];
  for (const [t, outlook] of outlooks.entries()) {
    const { tenors } = outlook;
    if (!sameTenors(tenors, held.tenors)) {
      held = { tenors, exposure: weightedSum(exposure, interpolationWeights(tenors, today)) };
    }
    deviations.push(deviationOf(outlook, held.exposure));
    const next = outlooks[t + 1];
    if (next) values.push(lastOf(values) + gainBetween(outlook, next, held.exposure));
  }
  return { values, deviations };
}

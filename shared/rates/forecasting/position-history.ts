// What a position in today's zero rates would have done on each past day, beside what gas-curve expected of it.

import { dotProduct, weightedSum } from "../../math/least-squares.ts";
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

/** The change of each of the earlier day's rates. One that the later day has dropped did not change. */
function changes(before: QuoteOutlook, after: QuoteOutlook): Percent[] {
  return before.tenors.map((tenor, i) => {
    const rate = before.rates[i]!;
    return (after.rates[after.tenors.indexOf(tenor)] ?? rate) - rate;
  });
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
    const loadings = weightedSum(held.exposure, outlook.loadings);
    deviations.push(Math.sqrt(dotProduct(loadings, loadings)));
    const next = outlooks[t + 1];
    if (next) values.push(lastOf(values) + dotProduct(held.exposure, changes(outlook, next)));
  }
  return { values, deviations };
}

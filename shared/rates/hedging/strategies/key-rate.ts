// What most funds do: once a month, match the DV01 in each bucket of maturity with one instrument.
import { dotProduct } from "../../../math/least-squares.ts";
import { leastBy, total } from "../../../math/statistics.ts";
import { groupBy } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import type { MarkedInstrument } from "../../portfolio/marked-instrument.ts";
import type { Valuation } from "../../pricing/valuation.ts";
import type { Strategy } from "./strategy.ts";

const USUAL_BUCKETS: readonly Years[] = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60];
const RIDGE = 1e-8;

export const keyRate: Strategy = {
  leastInstruments: 1,
  isMonthly: true,
  programme({ day, instruments }) {
    const tradable = instruments.filter(({ isEligible, isQuoted }) => isEligible && isQuoted);
    const chosen = onePerBucket(tradable);
    const tenors = chosen.map(({ tenor }) => tenor);
    const goal = fromLongEnd(bucketed(day.target, tenors, day.size));
    const columns = instruments.map(({ perUnit }) => fromLongEnd(bucketed(perUnit, tenors, perUnit.moneyDuration)));
    // An instrument that stands for no bucket is kept at 0.
    const isUnused = (i: number) => tradable.includes(instruments[i]!) && !chosen.includes(instruments[i]!);
    const entry = (i: number, j: number) => (isUnused(i) || isUnused(j) ? 0 : dotProduct(columns[i]!, columns[j]!));
    const diagonal = (i: number) => (isUnused(i) ? 1 : entry(i, i) + RIDGE);
    return {
      hessian: columns.map((_, i) => columns.map((__, j) => (i === j ? diagonal(i) : entry(i, j)))),
      linearTerm: columns.map((column, i) => (isUnused(i) ? 0 : dotProduct(column, goal))),
      equalities: [],
    };
  },
};

/** Each bucket with all the longer ones. The match is the same, but what a limit keeps out goes to a neighbour. */
const fromLongEnd = (buckets: readonly number[]): number[] => buckets.map((_, k) => total(buckets.slice(k)));

/** Shortest first. */
function onePerBucket(instruments: readonly MarkedInstrument[]): MarkedInstrument[] {
  const byBucket = groupBy(instruments, ({ tenor }) => leastBy(USUAL_BUCKETS, (bucket) => Math.abs(bucket - tenor)));
  const chosen = Array.from(byBucket, ([bucket, group]) => leastBy(group, ({ tenor }) => Math.abs(bucket - tenor)));
  return chosen.sort((a, b) => a.tenor - b.tenor);
}

/** Each flow's PV·τ is shared between the two tenors around it (Ho 1992), and past the last it is all that one's. */
function bucketed({ flows }: Valuation, tenors: readonly Years[], divisor: number): number[] {
  const buckets = tenors.map(() => 0);
  for (const { tenor, presentValue } of flows) {
    const duration = (presentValue * tenor) / divisor;
    const high = tenors.findIndex((bucket) => bucket >= tenor);
    if (high <= 0) {
      buckets[high === 0 ? 0 : tenors.length - 1]! += duration;
      continue;
    }
    const share = (tenor - tenors[high - 1]!) / (tenors[high]! - tenors[high - 1]!);
    buckets[high - 1]! += (1 - share) * duration;
    buckets[high]! += share * duration;
  }
  return buckets;
}

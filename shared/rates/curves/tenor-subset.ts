import { leastBy } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { ascending } from "./tenor.ts";
import type { Years } from "./units.ts";

/** A curve with more tenors is modelled on a subset. */
export const USUAL_MOST_TENORS = 20;

/** In order of preference. */
const BENCHMARKS: readonly Years[] = [10, 2, 5, 1, 30, 20, 3, 7, 0.25, 0.5, 15, 25, 40, 4, 12, 8, 6, 9, 1.5, 0.75];

/** At most `count`: the shortest, the longest, the benchmarks, and then whichever lies furthest from those chosen. */
export function subsetOf(tenors: readonly Years[], count: number): readonly Years[] {
  if (tenors.length <= count) return tenors;
  const preferred = [firstOf(tenors), lastOf(tenors), ...BENCHMARKS.filter((tenor) => tenors.includes(tenor))];
  const chosen = [...new Set(preferred)].slice(0, count);
  const gap = (tenor: Years) => Math.min(...chosen.map((other) => Math.abs(Math.sqrt(tenor) - Math.sqrt(other))));
  while (chosen.length < count) chosen.push(leastBy(tenors, (tenor) => -gap(tenor)));
  return ascending(chosen);
}

// A central bank's rate, as the market foresees it. It anchors the bills, and inverts the curve before cuts.
import { total } from "../../../math/statistics.ts";
import { BUSINESS_DAYS_PER_YEAR } from "../../dates/year-lengths.ts";
import type { Percent, Years } from "../units.ts";

export interface PolicyPath {
  /** Before the first decision. */
  readonly start: Percent;
  /** `daysAgo` counts business days back from the last one, and is negative for a decision that is still to come. */
  readonly decisions: readonly { readonly daysAgo: number; readonly change: Percent }[];
}

/** The mean rate over the tenor. Each decision counts for the share of that time which follows it. */
export function meanPolicyRate({ start, decisions }: PolicyPath, daysAgo: number, tenor: Years): Percent {
  const changes = decisions.map((decision) => {
    const yearsAhead = Math.max(0, daysAgo - decision.daysAgo) / BUSINESS_DAYS_PER_YEAR;
    return decision.change * Math.max(0, 1 - yearsAhead / tenor);
  });
  return start + total(changes);
}

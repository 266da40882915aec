// How old the curves are, in a bounded number of figures.

import type { Freshness } from "../../alerts/freshness.ts";
import type { CurveAges, ServiceContext } from "../ports/service.ts";
import { curveAge, freshnessAt } from "../queries/curve-activity.ts";
import { CurveIndex } from "../queries/curve-index.ts";
import type { CurveAge } from "../store/change-log.ts";
import { readableHead } from "../store/stored-curve-head.ts";

export const MOST_CURVES_NAMED = 200;

/** A file that was loaded once is old for ever, and must not crowd out a feed that has stopped. */
const MOST_TELLING_FIRST: readonly Freshness["status"][] = ["stale", "fresh", "unwatched"];

export function indexOfAges(context: Pick<ServiceContext, "store" | "clock" | "log" | "config" | "peers">) {
  return new CurveIndex<CurveAge>(context, {
    services: ["filter"],
    async read(curve) {
      const head = await readableHead(context.store, curve);
      return head && curveAge(context.config, curve, head);
    },
    withAge: (_, age) => age,
  });
}

export function summariseAges(ages: ReadonlyMap<string, CurveAge>, now: number): CurveAges {
  const counts = { stale: 0, fresh: 0, unwatched: 0 };
  // Curves share few dates, so they are grouped, and only the dates are sorted.
  const groups = new Map<string, { curve: string; newest: string }[]>();
  for (const [curve, age] of ages) {
    const status = freshnessAt(age, now);
    counts[status] += 1;
    if (age.newest === null) continue;
    const key = `${MOST_TELLING_FIRST.indexOf(status)}${age.newest}`;
    const group = groups.get(key) ?? [];
    if (group.length === 0) groups.set(key, group);
    if (group.length < MOST_CURVES_NAMED) group.push({ curve, newest: age.newest });
  }
  const inOrder = [...groups.keys()].sort().flatMap((key) => groups.get(key) ?? []);
  return { counts, named: inOrder.slice(0, MOST_CURVES_NAMED) };
}

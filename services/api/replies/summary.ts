// A curve at a glance, for the list of curves.
import type { z } from "zod";
import type { State } from "../../../shared/messages/messages.ts";
import { defaultModelOf } from "../../../shared/messages/settings.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { curveFreshness } from "../../../shared/pipeline/queries/curve-activity.ts";
import { openAlerts } from "../../../shared/pipeline/store/alert-tables.ts";
import { type CurveHead, furthestCursor, progressOf } from "../../../shared/pipeline/store/curve-head.ts";
import { usableDays } from "../../../shared/pipeline/store/curve-tables.ts";
import { servedCurve, stateOnOrBefore } from "../../../shared/pipeline/store/state-tables.ts";
import { describeConvention } from "../../../shared/rates/curves/convention.ts";
import { rateAt } from "../../../shared/rates/curves/curve.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { zip } from "../../../shared/util/collections.ts";
import type { ApiContext } from "../context.ts";
import type { summarySchema } from "../schemas.ts";

type Summary = z.infer<typeof summarySchema>;

/** The last usable day's zero rates, and their changes since the one before. */
async function latestMove(store: Store, curve: string, head: CurveHead): Promise<Summary["move"]> {
  const { screening } = head;
  if (!screening) return null;
  const quoted = await usableDays(store, curve, head, screening.date, 2);
  const lastTwo = await Promise.all(quoted.map((day) => servedCurve(store, curve, day)));
  const today = lastTwo.at(-1);
  const before = lastTwo.at(-2);
  if (!today) return null;

  const changes = zip(today.tenors, today.rates).map(([tenor, rate]) => {
    const earlier = before ? rateAt(before, tenor) : null;
    return earlier === null ? null : toBasisPoints(rate - earlier);
  });
  return { tenors: today.tenors, rates: today.rates, changes };
}

/** The state's own status, once its model has passed the newest day. */
function statusOf(head: CurveHead, state: State | undefined): Summary["status"] {
  if (!state) return "loading";
  const isUpToDate = furthestCursor(progressOf(head, state.model))?.date === head.input.newest;
  return isUpToDate ? state.status : "loading";
}

export async function curveSummary(
  { store, config, clock }: ApiContext,
  curve: string,
  head: CurveHead,
): Promise<Summary> {
  const { settings, input, screening } = head;
  const leading = await stateOnOrBefore(store, curve, defaultModelOf(settings));
  const move = await latestMove(store, curve, head);
  const alerts = await openAlerts(store, curve);

  return {
    curve,
    simulated: settings.simulated,
    models: settings.models,
    convention: input.convention && describeConvention(input.convention),
    days: screening?.count ?? 0,
    firstDate: screening?.first ?? null,
    lastDate: input.newest,
    filteredThrough: leading?.date ?? null,
    status: statusOf(head, leading),
    freshness: curveFreshness(config, curve, head, clock.now()),
    move,
    volatility: leading?.volatility ?? null,
    openAlerts: alerts.length,
  };
}

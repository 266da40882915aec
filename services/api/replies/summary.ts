// A curve at a glance, for the list of curves.
import type { z } from "zod";
import { leastBy } from "../../../shared/math/statistics.ts";
import type { State } from "../../../shared/messages/messages.ts";
import { defaultModelOf } from "../../../shared/messages/settings.ts";
import { curveFreshness } from "../../../shared/pipeline/queries/curve-activity.ts";
import { latestMarketDays } from "../../../shared/pipeline/queries/market-days.ts";
import { openAlerts } from "../../../shared/pipeline/store/alert-tables.ts";
import { type CurveHead, furthestCursor, progressOf } from "../../../shared/pipeline/store/curve-head.ts";
import { storedBooks } from "../../../shared/pipeline/store/hedge-tables.ts";
import { stateOnOrBefore } from "../../../shared/pipeline/store/state-tables.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { describeConvention } from "../../../shared/rates/curves/convention.ts";
import { rateAt } from "../../../shared/rates/curves/curve.ts";
import { HEADLINE_TENOR } from "../../../shared/rates/curves/main-tenors.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { changeAt, type MarketDay } from "../../../shared/rates/reading/market-day.ts";
import { zip } from "../../../shared/util/collections.ts";
import type { ApiContext } from "../context.ts";
import type { summarySchema } from "../schemas.ts";

type Summary = z.infer<typeof summarySchema>;

/** The last usable day's zero rates, and their changes since the one before. */
function zeroMove(lastTwo: readonly MarketDay[]): Summary["move"] {
  const today = lastTwo.at(-1)?.zero;
  const before = lastTwo.at(-2)?.zero;
  if (!today) return null;

  const changes = zip(today.tenors, today.rates).map(([tenor, rate]) => {
    const earlier = before ? rateAt(before, tenor) : null;
    return earlier === null ? null : toBasisPoints(rate - earlier);
  });
  return { tenors: today.tenors, rates: today.rates, changes };
}

function benchmarkOf(lastTwo: readonly MarketDay[]): Summary["benchmark"] {
  const today = lastTwo.at(-1);
  if (!today) return null;
  const { tenors, rates } = today.quotes;
  const [tenor, rate] = leastBy(zip(tenors, rates), ([quoted]) => Math.abs(quoted - HEADLINE_TENOR));
  return { tenor, rate, change: changeAt(lastTwo.at(-2), today, tenor) };
}

/** The state's own status, once its model has passed the newest day. */
function statusOf(head: CurveHead, state: State | undefined): Summary["status"] {
  if (!state) return "loading";
  const isUpToDate = furthestCursor(progressOf(head, state.model))?.date === head.input.newest;
  return isUpToDate ? state.status : "loading";
}

async function curveSummary({ store, config, clock }: ApiContext, curve: string, head: CurveHead): Promise<Summary> {
  const { settings, input, screening } = head;
  const [leading, lastTwo, alerts, books] = await Promise.all([
    stateOnOrBefore(store, curve, defaultModelOf(settings)),
    latestMarketDays(store, curve, head, { count: 2 }),
    openAlerts(store, curve),
    storedBooks(store, curve),
  ]);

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
    move: zeroMove(lastTwo),
    volatility: leading?.volatility ?? null,
    openAlerts: alerts.length,
    quotedAs: input.convention,
    benchmark: benchmarkOf(lastTwo),
    books,
  };
}

export async function summaryIfStored(context: ApiContext, curve: string): Promise<Summary | undefined> {
  const head = await curveHead(context.store, curve);
  return head && curveSummary(context, curve, head);
}

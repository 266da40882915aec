// What the rules that go by the clock are told of a curve.

import { type Freshness, freshness, UNWATCHED } from "../../alerts/freshness.ts";
import type { CurveActivity } from "../../alerts/rule.ts";
import { alertSettingsOf, type Config, curveEntry } from "../config/config.ts";
import type { CurveAge } from "../store/change-log.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { loadEnd } from "../store/curve-phase.ts";

export function curveActivity(config: Config, curve: string, head: CurveHead, now: Date): CurveActivity {
  return {
    simulated: head.settings.simulated,
    feed: curveEntry(config, curve)?.feed,
    goLive: head.setup.goLive,
    newest: head.input.newest,
    loadEnd: loadEnd(head.phase),
    models: head.models,
    usableDays: head.screening,
    updatedAt: new Date(head.input.updatedAt),
    now,
  };
}

/** Whether a curve is stale now, as the `stale-feed` rule sees it. */
export function curveFreshness(config: Config, curve: string, head: CurveHead, now: Date): Freshness {
  const { enabled = true, ...schedule } = alertSettingsOf(config, curve)["stale-feed"] ?? {};
  return enabled ? freshness(curveActivity(config, curve, head, now), schedule) : UNWATCHED;
}

/** What tells a curve's freshness at any time, until its head changes. */
export function curveAge(config: Config, curve: string, head: CurveHead): CurveAge {
  const { deadline } = curveFreshness(config, curve, head, new Date(head.input.updatedAt));
  return { newest: head.input.newest, staleAt: deadline === null ? null : Date.parse(deadline) };
}

/** `now` is in milliseconds since 1970. */
export function freshnessAt({ staleAt }: CurveAge, now: number): Freshness["status"] {
  if (staleAt === null) return "unwatched";
  return now > staleAt ? "stale" : "fresh";
}

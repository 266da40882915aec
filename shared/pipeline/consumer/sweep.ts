// A sweep visits stored curves though no message came: for rules that go by the clock, and for what a crash left undone.

import { forEachConcurrently } from "../../util/concurrency.ts";
import { errorFields } from "../../util/errors.ts";
import type { ServiceContext } from "../ports/service.ts";

type Context = Pick<ServiceContext, "store" | "log">;
type Visit = (curve: string) => Promise<unknown>;

const VISITS_AT_ONCE = 8;
/** One call visits few curves, so that idling stays cheap, but enough to reach them all in so many calls. */
const CURVES_PER_CALL = 50;
const MOST_CALLS_PER_SWEEP = 15;

/** A curve that fails is logged, and keeps no other waiting. Resolves with those that failed. */
async function visitAll({ log }: Context, curves: readonly string[], visit: Visit): Promise<string[]> {
  const failed: string[] = [];
  await forEachConcurrently(curves, VISITS_AT_ONCE, async (curve) => {
    try {
      await visit(curve);
    } catch (error) {
      failed.push(curve);
      log.error({ curve, ...errorFields(error) }, "A curve could not be visited");
    }
  });
  return failed;
}

export async function sweepAll(context: Context, visit: Visit): Promise<void> {
  await visitAll(context, await context.store.scopes(), visit);
}

/**
 * Returns a function that sweeps the stored curves a share at a time, and starts again when it has reached them all.
 * Its first call visits all of them. A curve that failed is visited again in the next call.
 */
export function rollingSweep(context: Context, visit: Visit): () => Promise<void> {
  let unvisited: string[] = [];
  let failed: string[] = [];
  let share = 0;
  let isFirstSweep = true;

  async function startSweep(): Promise<void> {
    unvisited = await context.store.scopes();
    const evenShare = Math.ceil(unvisited.length / MOST_CALLS_PER_SWEEP);
    share = isFirstSweep ? unvisited.length : Math.max(CURVES_PER_CALL, evenShare);
    isFirstSweep = false;
  }

  return async () => {
    if (unvisited.length === 0) await startSweep();
    const curves = new Set([...failed, ...unvisited.splice(0, share)]);
    failed = await visitAll(context, [...curves], visit);
  };
}

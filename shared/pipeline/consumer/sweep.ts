// Looking at stored curves though no message came: for the clock's rules, and for what a crash left undone.
import { messageOf } from "../../util/errors.ts";
import type { ServiceContext } from "../ports/service.ts";

type Context = Pick<ServiceContext, "store" | "log">;
type Visit = (curve: string) => Promise<unknown>;

const VISITS_AT_ONCE = 8;
/** A turn is this small, so that idling stays cheap, unless a round would then take too many turns. */
const CURVES_A_TURN = 50;
const MOST_TURNS = 15;

/** A curve that fails is logged, and keeps no other waiting. Resolves with those that failed. */
async function visitAll({ log }: Context, curves: readonly string[], visit: Visit): Promise<string[]> {
  const queue = curves.values();
  const failed: string[] = [];
  const work = async () => {
    for (const curve of queue) {
      await visit(curve).catch((error) => {
        failed.push(curve);
        log.error({ curve, error: messageOf(error) }, "A curve could not be visited");
      });
    }
  };
  await Promise.all(Array.from({ length: VISITS_AT_ONCE }, work));
  return failed;
}

export async function eachCurve(context: Context, visit: Visit): Promise<void> {
  await visitAll(context, await context.store.scopes(), visit);
}

/**
 * Returns one turn of an endless round of the stored curves. The first turn visits all of them, and each later one
 * its share. A curve that failed is visited again in the next.
 */
export function rounds(context: Context, visit: Visit): () => Promise<void> {
  let waiting: string[] = [];
  let failed: string[] = [];
  let share: number | undefined;
  return async () => {
    if (waiting.length === 0) {
      waiting = await context.store.scopes();
      share = share === undefined ? waiting.length : Math.max(CURVES_A_TURN, Math.ceil(waiting.length / MOST_TURNS));
    }
    failed = await visitAll(context, [...new Set([...failed, ...waiting.splice(0, share)])], visit);
  };
}

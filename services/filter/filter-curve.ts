// The filter's main path.

import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import { earliestChange } from "../../shared/pipeline/store/curve-phase.ts";
import { advanceModels } from "./advance.ts";
import { endSilentLoad } from "./loads.ts";
import { type FilterInput, mergeMessages } from "./merge.ts";
import { rewind } from "./rewind.ts";
import { screenDays } from "./screening.ts";
import type { FilterCommit, FilterTransaction } from "./transaction.ts";
import { voidRefits } from "./void-refits.ts";

/**
 * One pass over a curve: merge, rewind, screen, step, commit. The steps write to the transaction only, so the store
 * gets all of a pass or none. A pass takes at most `DAYS_AT_ONCE` days, and says whether another should follow.
 */
export async function filterCurve(
  transaction: FilterTransaction,
  received: readonly Received<FilterInput>[],
): Promise<FilterCommit | undefined> {
  await mergeMessages(transaction, received);
  endSilentLoad(transaction);

  const { phase, loads } = transaction.head;
  if (loads.voidRefits) {
    // The estimator must be able to see the request in the store before any refit is removed.
    const isStored = loads.voidRefits === transaction.initialHead.loads.voidRefits;
    if (!isStored) return transaction.toCommit({ more: true });
    await voidRefits(transaction, loads.voidRefits);
  } else if (phase.name === "correcting") {
    return transaction.toCommit({ more: false });
  }
  const changedFrom = earliestChange(phase);
  if (changedFrom) await rewind(transaction, changedFrom);

  const hasUnscreenedDays = await screenDays(transaction);
  const hasUnfilteredDays = await advanceModels(transaction);
  return transaction.toCommit({ more: hasUnscreenedDays || hasUnfilteredDays });
}

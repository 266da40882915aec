// The filter's main path.

import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import { advanceModels } from "./advance.ts";
import { endSilentLoad } from "./loads.ts";
import { type FilterInput, mergeMessages } from "./merge.ts";
import { rewind } from "./rewind.ts";
import { screenDays } from "./screening.ts";
import type { FilterCommit, FilterTransaction } from "./transaction.ts";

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

  const { phase } = transaction.head;
  if (phase.name === "correcting") return transaction.toCommit({ more: false });
  if (phase.name === "rewind-due") await rewind(transaction, phase.changedFrom);

  const hasUnscreenedDays = await screenDays(transaction);
  const hasUnfilteredDays = await advanceModels(transaction);
  return transaction.toCommit({ more: hasUnscreenedDays || hasUnfilteredDays });
}

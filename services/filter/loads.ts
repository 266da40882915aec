// A load is the messages of one file, upload or download. Each names the load's last day in `through`.

import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { FilterTransaction } from "./transaction.ts";

/** A load that has been silent for this long is taken to be over, since its sender may have crashed. */
const LONGEST_SILENCE_MS = 5000;

/** Notes from one of its messages that a load goes on, or has ended. */
export function trackLoad(
  transaction: FilterTransaction,
  { date, through }: { readonly date: IsoDate; readonly through?: IsoDate | undefined },
): void {
  const isLastOfLoad = through === undefined || date >= through;
  if (isLastOfLoad) transaction.setLoadEnd(null);
  // A load that only repeats what is stored must cause no commit.
  else if (transaction.hasNewInput) transaction.setLoadEnd(through);
}

/** When the arriving load is given up unless more of it comes, in milliseconds since 1970. Null if none is arriving. */
export function loadDeadline({ phase, input }: CurveHead): number | null {
  return loadEnd(phase) === null ? null : input.updatedAt + LONGEST_SILENCE_MS;
}

export function endSilentLoad(transaction: FilterTransaction): void {
  const deadline = loadDeadline(transaction.head);
  if (deadline !== null && transaction.now >= deadline) transaction.setLoadEnd(null);
}

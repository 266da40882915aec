// Step 2: goes back to before the earliest changed day. The later steps then derive everything from there again.

import type { Cursor, ModelProgress } from "../../shared/pipeline/store/curve-head.ts";
import { CURRENT } from "../../shared/pipeline/store/curve-phase.ts";
import { heldDays, periods, rewindKey, rewinds } from "../../shared/pipeline/store/curve-tables.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { mapValues } from "../../shared/util/collections.ts";
import type { FilterTransaction } from "./transaction.ts";

export async function rewind(transaction: FilterTransaction, from: IsoDate): Promise<void> {
  const { history, input, models } = transaction.head;
  const dayBefore = addDays(from, -1);

  // The guards' memory is kept at the end of each refit period, so screening resumes from the last one that stands.
  const checkpoint = await transaction.last(periods, { to: dayBefore });
  const laterPeriods = await transaction.range(periods, { from: after(checkpoint?.asOf) });
  for (const { asOf } of laterPeriods) transaction.remove(periods, asOf);
  const laterHeldDays = await transaction.range(heldDays, { from });
  for (const { date } of laterHeldDays) transaction.remove(heldDays, date);

  // The hedger and the alerter read this to learn how far back they must go.
  const rewindNumber = history.rewinds + 1;
  transaction.put(rewinds, rewindKey(rewindNumber), from);
  transaction.updateHistory({ rewinds: rewindNumber });

  transaction.updateHead({
    phase: CURRENT,
    screening: checkpoint?.screening ?? null,
    models: mapValues(models, (progress) => rewoundProgress(progress, input.newest && dayBefore)),
  });
}

/** `to` is null for a curve that has no day left. */
function rewoundProgress(progress: ModelProgress, to: IsoDate | null): ModelProgress {
  if (to === null) return { ...progress, final: null, provisional: null, waiting: null, fault: null };
  const isPastChange = progress.final !== null && progress.final.date > to;
  const final: Cursor | null = isPastChange ? { kind: "rewound", date: to } : progress.final;
  return { ...progress, final, provisional: null, fault: null };
}

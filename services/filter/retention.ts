// Removes states that are past their retention. Observations stay, since all else can be rebuilt from them.

import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { earlierStates, statePrefix, states } from "../../shared/pipeline/store/state-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import type { FilterTransaction } from "./transaction.ts";

const ROWS_AT_ONCE = 1000;
/** After a load, the hedger may still be reading its states. */
const QUIET_MS = 60_000;

/** Resolves with whether more states are waiting to be removed. */
export async function applyRetention(transaction: FilterTransaction): Promise<boolean> {
  const { head, now } = transaction;
  const keptFrom = firstDayToKeep(head);
  if (keptFrom === head.history.keptFrom) return false;

  if (keptFrom !== null) {
    if (now - head.input.updatedAt < QUIET_MS) return false;
    const hasMore = await removeStatesBefore(transaction, keptFrom);
    if (hasMore) return true;
  }
  transaction.updateHistory({ keptFrom });
  return false;
}

/** Null where all days are kept. */
export function firstDayToKeep({ settings, input }: CurveHead): IsoDate | null {
  if (settings.retentionDays === null || input.newest === null) return null;
  return addDays(input.newest, -settings.retentionDays);
}

async function removeStatesBefore(transaction: FilterTransaction, date: IsoDate): Promise<boolean> {
  const { store, curve, head } = transaction;
  let hasMore = false;
  for (const model of Object.keys(head.models)) {
    const range = within(statePrefix(model), { to: addDays(date, -1), limit: ROWS_AT_ONCE });
    for (const table of [states, earlierStates]) {
      const rows = await store.range(curve, table.name, range);
      for (const { key } of rows) transaction.remove(table, key);
      if (rows.length === ROWS_AT_ONCE) hasMore = true;
    }
  }
  return hasMore;
}

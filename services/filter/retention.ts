import { earlierStates, stateKey, states } from "../../shared/pipeline/store/curve-tables.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import type { FilterTransaction } from "./transaction.ts";

const ROWS_AT_ONCE = 1000;
/** The hedger may still be reading the states of a load. */
const QUIET_MS = 60_000;

/** Removes states past their retention. Observations stay, since all else can be rebuilt from them. */
export async function trim(work: FilterTransaction): Promise<boolean> {
  const { head, draft, now } = work;
  const days = head.settings.retentionDays;
  const keptFrom = days === null || head.newest === null ? null : addDays(head.newest, -days);
  if (keptFrom === head.keptFrom || (keptFrom !== null && now - head.updatedAt < QUIET_MS)) return false;
  let more = false;
  for (const model of keptFrom ? Object.keys(head.models) : []) {
    for (const table of [states, earlierStates]) {
      const range = {
        from: stateKey(model, ""),
        to: stateKey(model, `${addDays(keptFrom!, -1)}~`),
        limit: ROWS_AT_ONCE,
      };
      const rows = await draft.store.range(draft.scope, table.name, range);
      for (const { key } of rows) draft.remove(table, key);
      more ||= rows.length === ROWS_AT_ONCE;
    }
  }
  if (!more) work.set({ keptFrom });
  return more;
}

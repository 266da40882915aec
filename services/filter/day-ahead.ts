// A mistyped date that was let in is the curve's newest day, and has its hedge. Only the real days that follow show it.

import type { KeyRange } from "../../shared/pipeline/ports/ports.ts";
import { isLiveDay } from "../../shared/pipeline/store/curve-head.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import { farGapOf } from "../../shared/rates/curves/guards/far-dates.ts";
import { daysBetween, type IsoDate } from "../../shared/rates/dates/dates.ts";
import type { FilterTransaction } from "./transaction.ts";

const DAYS_FOR_SPACING = 10;
/** In calendar days. A day that is merely late has a stored one within a long weekend after it. */
const LONGEST_USUAL_GAP = 6;

/** Call it when a load has ended with a day that the curve did not have. */
export async function noteDayAhead(transaction: FilterTransaction, arrived: IsoDate): Promise<void> {
  const date = await farLiveDayAfter(transaction, arrived);
  if (date) transaction.updateLoads({ dayAhead: { date, arrived } });
  else if (transaction.head.loads.dayAhead) transaction.updateLoads({ dayAhead: undefined });
}

async function farLiveDayAfter(transaction: FilterTransaction, arrived: IsoDate): Promise<IsoDate | undefined> {
  const { head } = transaction;
  const newest = head.input.newest ?? arrived;
  if (newest === arrived || daysBetween(arrived, newest) <= LONGEST_USUAL_GAP) return undefined;

  const read = (range: KeyRange) => transaction.range(observations, range);
  const [next] = await read({ from: after(arrived), limit: 1 });
  const recent = await read({ to: arrived, reverse: true, limit: DAYS_FOR_SPACING });
  const farGap = farGapOf(
    recent.reverse().map(({ date }) => date),
    LONGEST_USUAL_GAP,
  );
  const isFar = next !== undefined && farGap !== null && daysBetween(arrived, next.date) > farGap;
  return isFar && isLiveDay(head, next.date) ? next.date : undefined;
}

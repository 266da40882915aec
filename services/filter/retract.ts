// After quotes are taken back, all that rested on them is done again. A mere correction leaves refits and hedges alone.

import { isWithdrawnStray } from "../../shared/pipeline/queries/stray-day.ts";
import type { Stamp } from "../../shared/pipeline/store/curve-head.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { retractionKey, retractions } from "../../shared/pipeline/store/load-tables.ts";
import { FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { addDays, earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { storeRecord } from "./load-records.ts";
import { firstDayToKeep } from "./retention.ts";
import type { FilterTransaction } from "./transaction.ts";

interface Mistake {
  /** The first day that it changed. */
  readonly from: IsoDate;
  /** Hedges of later days are void; with null, all are. Default: only those after the curve's newest day. */
  readonly standsThrough?: IsoDate | null;
  readonly reason: string;
  readonly stamp: Stamp | undefined;
  /** The id of the load that withdraws the quotes, if one does. */
  readonly load?: string;
}

export const nextRetraction = ({ head }: FilterTransaction): number => (head.loads.retractions ?? 0) + 1;

/** Call it once the observations are as they should be. */
export async function retract(transaction: FilterTransaction, mistake: Mistake): Promise<void> {
  const { from, reason, standsThrough = transaction.head.input.newest } = mistake;
  const number = nextRetraction(transaction);
  transaction.put(retractions, retractionKey(number), {
    number,
    from,
    standsThrough,
    reason,
    sentAt: mistake.stamp?.at,
  });

  // The day before is stepped again, so that each model's cursor stands on a day that exists.
  const dayBefore = await transaction.last(observations, { to: addDays(from, -1) });
  transaction.noteChangedDay(dayBefore?.date ?? FIRST_DATE);
  const refitsFrom = dayBefore ? addDays(dayBefore.date, 1) : FIRST_DATE;
  const voidRefits = { from: earlierOf(refitsFrom, transaction.head.loads.voidRefits?.from), reason };
  transaction.updateLoads({ retractions: number, voidRefits, dayAhead: undefined });

  endPinsOnVoidVersions(transaction, refitsFrom);
  keepStatesAgain(transaction);
  await resetOpening(transaction, mistake);
}

function endPinsOnVoidVersions(transaction: FilterTransaction, from: IsoDate): void {
  const { setup, history } = transaction.head;
  const pins = setup.pins.map((pin) => {
    const isVoid = pin.version?.generation === history.generation && pin.version.asOf >= from;
    return isVoid ? { ...pin, version: null } : pin;
  });
  transaction.updateSetup({ pins });
}

/** A day far ahead has had retention remove the states of the real ones. */
function keepStatesAgain(transaction: FilterTransaction): void {
  const { head } = transaction;
  const keptFrom = firstDayToKeep(head);
  if (head.history.keptFrom === null || (keptFrom !== null && keptFrom >= head.history.keptFrom)) return;
  transaction.updateHistory({ keptFrom });
  transaction.noteChangedDay(keptFrom ?? FIRST_DATE);
}

/** What the first load decided goes with it. Its go-live date also goes if that was mistyped. */
async function resetOpening(transaction: FilterTransaction, { load, standsThrough }: Mistake): Promise<void> {
  const { input, setup, settings, loads } = transaction.head;
  const { goLive } = setup;
  const isFirstLoadGone = input.newest === null || standsThrough === null;
  if (!isFirstLoadGone && !(goLive && (await isWithdrawnStray(transaction, goLive)))) return;

  if (loads.latest && loads.latest.id === load) {
    storeRecord(transaction, { reset: { convention: input.convention, goLive }, ...loads.latest });
  }
  transaction.updateSetup({ goLive: settings.goLive ?? (input.newest && earlierOf(input.newest, goLive)) });
  if (input.newest !== null) return;
  transaction.updateInput({ convention: null });
  transaction.updateLoads({ opening: undefined });
}

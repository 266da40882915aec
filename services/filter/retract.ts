// After quotes are taken back, all that rested on them is done again. A mere correction leaves refits and hedges alone.

import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { retractionKey, retractions } from "../../shared/pipeline/store/load-tables.ts";
import { FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { addDays, earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import type { FilterTransaction } from "./transaction.ts";

interface Mistake {
  /** The first day that it changed. */
  readonly from: IsoDate;
  /** Hedges of later days are void; with null, all are. Default: only those after the curve's newest day. */
  readonly standsThrough?: IsoDate | null;
  readonly reason: string;
}

export const nextRetraction = ({ head }: FilterTransaction): number => (head.loads.retractions ?? 0) + 1;

/** Call it once the observations are as they should be. */
export async function retract(transaction: FilterTransaction, mistake: Mistake): Promise<void> {
  const { from, reason, standsThrough = transaction.head.input.newest } = mistake;
  const number = nextRetraction(transaction);
  transaction.put(retractions, retractionKey(number), { number, from, standsThrough, reason });

  // The day before is stepped again, so that each model's cursor stands on a day that exists.
  const dayBefore = await transaction.last(observations, { to: addDays(from, -1) });
  transaction.noteChangedDay(dayBefore?.date ?? FIRST_DATE);
  const refitsFrom = dayBefore ? addDays(dayBefore.date, 1) : FIRST_DATE;
  const voidRefits = { from: earlierOf(refitsFrom, transaction.head.loads.voidRefits?.from), reason };
  transaction.updateLoads({ retractions: number, voidRefits, dayAhead: undefined });

  endPinsOnVoidVersions(transaction, refitsFrom);
  resetOpening(transaction);
}

function endPinsOnVoidVersions(transaction: FilterTransaction, from: IsoDate): void {
  const { setup, history } = transaction.head;
  const pins = setup.pins.map((pin) => {
    const isVoid = pin.version?.generation === history.generation && pin.version.asOf >= from;
    return isVoid ? { ...pin, version: null } : pin;
  });
  transaction.updateSetup({ pins });
}

/** What the first load decided may have gone with the quotes. */
function resetOpening(transaction: FilterTransaction): void {
  const { input, setup, settings } = transaction.head;
  const goLive = input.newest && earlierOf(input.newest, setup.goLive);
  transaction.updateSetup({ goLive: settings.goLive ?? goLive });
  if (input.newest !== null) return;
  transaction.updateInput({ convention: null });
  transaction.updateLoads({ opening: undefined });
}

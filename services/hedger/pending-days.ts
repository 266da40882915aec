// The days that a book has yet to take in. They are read from the store; a `states` message only wakes the hedger.
import { defaultModelOf } from "../../shared/messages/settings.ts";
import {
  type MarketDay,
  type MarketSource,
  marketDaysOf,
  usesGasCurve,
} from "../../shared/pipeline/queries/book-market.ts";
import { filteredThrough } from "../../shared/pipeline/store/curve-head.ts";
import { daysAfter } from "../../shared/pipeline/store/curve-tables.ts";
import { earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { GAS_CURVE_ID } from "../../shared/rates/models/families/gas-curve/id.ts";
import { lastOf } from "../../shared/util/collections.ts";

/** The most days in one commit. */
const DAYS_AT_ONCE = 200;

interface PendingDays {
  /** Those that have a curve, oldest first. */
  readonly days: readonly MarketDay[];
  /** The last day that was read, with a curve or without. */
  readonly lastDate: IsoDate;
  /** Whether later days may be waiting. */
  readonly more: boolean;
}

/** The last day that can be hedged. A book that needs no model keeps pace with the one that answers for the curve. */
export function finalThrough({ head, model }: MarketSource): IsoDate | null {
  const ownThrough = filteredThrough(head, model ?? defaultModelOf(head.settings));
  const filledThrough = usesGasCurve(head) ? filteredThrough(head, GAS_CURVE_ID) : ownThrough;
  return ownThrough && filledThrough && earlierOf(ownThrough, filledThrough);
}

/** The next days after `last`, up to `through`. Null if there are none. */
export async function readPendingDays(
  source: MarketSource,
  last: IsoDate | null,
  through: IsoDate,
): Promise<PendingDays | null> {
  const screened = await daysAfter(source.store, source.curve, source.head, last, through, DAYS_AT_ONCE);
  if (screened.length === 0) return null;
  const days = await marketDaysOf(source, screened);
  return { days, lastDate: lastOf(screened).date, more: screened.length === DAYS_AT_ONCE };
}

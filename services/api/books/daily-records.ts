// What the charts need of each of a book's hedges, which are large.
import type { z } from "zod";
import type { HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { bookPrefix, hedgerWriter, hedges } from "../../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { fromCurveMove } from "../../../shared/rates/risk/profit-parts.ts";
import type { bookDaySchema } from "../market-schemas.ts";
import { readRows } from "../paging.ts";
import { errorsOn } from "../replies/hedge-errors.ts";
import { sharedReads } from "../shared-reads.ts";

export type BookDay = z.infer<typeof bookDaySchema>;

/** Undefined for a day without a report. */
function bookDayOf({ live, report }: HedgeMessage): BookDay | undefined {
  if (!report) return undefined;
  const { date, value, dv01, hedgeRatio, fundingRatio, explained, restated, statedValueAtRisk, breached } = report;
  const curveProfit = explained && fromCurveMove(explained);
  const figures = { value, dv01, hedgeRatio, fundingRatio };
  return { date, live, ...figures, explained, restated, curveProfit, statedValueAtRisk, breached };
}

const recordOf = (hedge: HedgeMessage) => ({ ...errorsOn(hedge), day: bookDayOf(hedge) });

const shared = sharedReads<{ rows: ReturnType<typeof recordOf>[]; following: HedgeMessage | undefined }>();

interface Asked {
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  /** Default: every day. */
  readonly limit?: number | undefined;
}

/** Oldest first, with the hedge that follows the last. */
export function dailyRecords(store: Store, curve: string, book: string, { from, to, limit }: Asked) {
  const range = within(bookPrefix(book), { from, to });
  const read = () => readRows(hedges, store, curve, { range, limit: limit ?? Infinity, keep: recordOf });
  return limit === undefined ? shared(store, { curve, writer: hedgerWriter(book), from, to }, read) : read();
}

// A book's days in a few figures each. `GET risk` has the whole reports.
import { z } from "zod";
import type { HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import { bookPrefix, hedges, latestHedge } from "../../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { fromCurveMove } from "../../../shared/rates/risk/profit-parts.ts";
import type { CsvCell } from "../../../shared/util/csv.ts";
import type { ApiContext, App } from "../context.ts";
import { or404 } from "../lookups.ts";
import { bookDaySchema } from "../market-schemas.ts";
import { readRows, tableReply } from "../paging.ts";
import { bookParams, dateRange, formatParameter } from "../parameters.ts";
import { okResponse } from "../schemas.ts";

type BookDay = z.infer<typeof bookDaySchema>;

const FIELDS = [
  "date",
  "live",
  "value",
  "dv01",
  "hedgeRatio",
  "fundingRatio",
  "curveProfit",
  "statedValueAtRisk",
  "breached",
] as const;
const PARTS = bookDaySchema.shape.explained.unwrap().keyof().options;

/** Empty for a day without a report. */
function bookDayOf({ live, report }: HedgeMessage): BookDay[] {
  if (!report) return [];
  const { date, value, dv01, hedgeRatio, fundingRatio, explained, statedValueAtRisk, breached } = report;
  const curveProfit = explained && fromCurveMove(explained);
  return [{ date, live, value, dv01, hedgeRatio, fundingRatio, explained, curveProfit, statedValueAtRisk, breached }];
}

function profitTable(days: readonly BookDay[]): CsvCell[][] {
  const header = [...FIELDS, ...PARTS.map((part) => `profit ${part}`)];
  const rows = days.map((day) => [...FIELDS.map((name) => day[name]), ...PARTS.map((part) => day.explained?.[part])]);
  return [header, ...rows];
}

export function getProfits(app: App, { store }: ApiContext): void {
  const schema = {
    summary: "Each day's profit in parts, beside the value at risk that was stated the day before",
    params: bookParams,
    querystring: z.strictObject({ ...dateRange, format: formatParameter }),
    response: okResponse(z.array(bookDaySchema)),
  };
  app.get("/v1/curves/:curve/books/:book/profits", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    const { from, to } = request.query;
    or404(await latestHedge(store, curve, book), `Book "${book}" has not been valued on curve "${curve}".`);

    const range = within(bookPrefix(book), { from, to });
    const { rows } = await readRows(hedges, store, curve, { range, limit: Number.POSITIVE_INFINITY, keep: bookDayOf });
    const days = rows.flat();
    return tableReply(request, reply, days, () => profitTable(days));
  });
}

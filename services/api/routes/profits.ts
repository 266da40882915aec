// A book's days in a few figures each. `GET risk` has the whole reports.
import * as z from "zod";
import { latestHedge } from "../../../shared/pipeline/store/hedge-tables.ts";
import { type Column, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import { type BookDay, dailyRecords } from "../books/daily-records.ts";
import type { ApiContext, App } from "../context.ts";
import { or404 } from "../lookups.ts";
import { bookDaySchema } from "../market-schemas.ts";
import { tableReply } from "../paging.ts";
import { bookParams, dateRange, formatParameter } from "../parameters.ts";
import { okResponse } from "../schemas.ts";

const FIELD_COLUMNS = fieldColumns<BookDay>(
  "date",
  "live",
  "value",
  "dv01",
  "hedgeRatio",
  "fundingRatio",
  "curveProfit",
  "statedValueAtRisk",
  "breached",
  "restated",
);
const PARTS = bookDaySchema.shape.explained.unwrap().keyof().options;
const PART_COLUMNS = PARTS.map((part): Column<BookDay> => [`profit ${part}`, (day) => day.explained?.[part]]);
const COLUMNS = [...FIELD_COLUMNS, ...PART_COLUMNS];

export function getProfits(app: App, { store }: ApiContext): void {
  const schema = {
    summary: "Each day's profit in parts, beside the value at risk that was stated the day before",
    params: bookParams,
    querystring: z.strictObject({ ...dateRange, format: formatParameter }),
    response: okResponse(z.array(bookDaySchema)),
  };
  app.get("/v1/curves/:curve/books/:book/profits", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    or404(await latestHedge(store, curve, book), `Book "${book}" has not been valued on curve "${curve}".`);

    const { rows } = await dailyRecords(store, curve, book, request.query);
    const days = rows.flatMap(({ day }) => day ?? []);
    return tableReply(request, reply, days, () => tableOf(COLUMNS, days));
  });
}

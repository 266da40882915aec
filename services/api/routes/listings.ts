// The stored rows of a curve, as `tenorline export` lists them.
import * as z from "zod";
import { alertSchema } from "../../../shared/alerts/messages.ts";
import { hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import { parameterVersionSchema, stateSchema } from "../../../shared/messages/messages.ts";
import { bookRiskSchema, riskReportSchema } from "../../../shared/messages/risk-messages.ts";
import { ROWS_AT_ONCE, readBatches, wholeDays } from "../../../shared/pipeline/queries/listing.ts";
import type { CsvListing } from "../../../shared/pipeline/queries/listing-csv.ts";
import { LISTINGS } from "../../../shared/pipeline/queries/listings.ts";
import { nameSchema } from "../../../shared/rates/curves/fields.ts";
import type { ApiContext, App } from "../context.ts";
import { wantsCsv, wantsEveryRow } from "../csv-reply.ts";
import { ListingReplies } from "../listing-reply.ts";
import { curveOr404 } from "../lookups.ts";
import { linkNextPage } from "../paging.ts";
import { countParameter, curveParams, dateRange, formatParameter } from "../parameters.ts";
import { observationSchema, okResponse, pageOf } from "../schemas.ts";
import { inTurns } from "../turns.ts";

const ofBook = { book: nameSchema, live: hedgeSchema.shape.live };

/** Each listing's summary, and the schema of its rows. */
const DOCUMENTED = {
  states: { summary: "Filtered days, in their latest revision", row: stateSchema },
  parameters: { summary: "Refits and their verdicts, of every generation", row: parameterVersionSchema },
  hedges: { summary: "Positions and trades", row: hedgeSchema },
  risk: { summary: "Each book's value, profit and risk, day by day", row: riskReportSchema.extend(ofBook) },
  positions: {
    summary: "Each book's latest report, with its positions",
    row: bookRiskSchema.extend({ book: nameSchema }),
  },
  alerts: { summary: "Alerts", row: alertSchema },
  observations: { summary: "Quotes as published", row: observationSchema },
} as const satisfies Record<keyof typeof LISTINGS, unknown>;

const querystring = z.object({
  ...dateRange,
  model: z.string().max(100).optional(),
  book: nameSchema.optional(),
  void: z.stringbool().optional().describe("Also the hedges and refits that are void."),
  limit: countParameter({ usual: 500, most: 2000 }).describe(
    "A page ends with a whole day. CSV has no limit by default.",
  ),
  format: formatParameter,
});

export function listingRoutes(app: App, context: ApiContext): void {
  for (const [kind, { summary, row }] of Object.entries(DOCUMENTED)) {
    // One handler serves every kind, so it cannot know the type of the rows.
    const listing = LISTINGS[kind as keyof typeof LISTINGS] as CsvListing<unknown>;
    const csv = new ListingReplies(context, listing);
    const schema = { summary, params: curveParams, querystring, response: okResponse(pageOf<z.ZodType>(row)) };

    app.get(`/v1/curves/:curve/${kind}`, { schema }, async (request, reply) => {
      const { curve } = request.params;
      const { limit } = request.query;
      const head = await curveOr404(context, curve);

      const query = { ...request.query, curve, head, revisions: true };
      if (wantsEveryRow(request)) return csv.everyRow(reply, query);

      const batches = readBatches(listing, context.store, query, Math.min(limit + 1, ROWS_AT_ONCE));
      const page = await wholeDays(inTurns(batches), limit, listing.dateOf);
      if (wantsCsv(request)) return csv.page(reply, query, page);
      linkNextPage(request, reply, page.next);
      return page;
    });
  }
}

// The stored rows of a curve, as `tenorline export` lists them.
import { z } from "zod";
import { alertSchema } from "../../../shared/alerts/messages.ts";
import { hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import { parameterVersionSchema, stateSchema } from "../../../shared/messages/messages.ts";
import { bookRiskSchema, riskReportSchema } from "../../../shared/messages/risk-messages.ts";
import { LISTINGS, type Listing } from "../../../shared/pipeline/queries/listings.ts";
import { nameSchema } from "../../../shared/rates/curves/fields.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404 } from "../lookups.ts";
import { pageReply } from "../paging.ts";
import { countParameter, curveParams, dateRange, formatParameter } from "../parameters.ts";
import { observationSchema, okResponse, pageOf } from "../schemas.ts";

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

/** More than one day's rows, whatever the listing. */
const SPARE_ROWS = 200;

const querystring = z.object({
  ...dateRange,
  model: z.string().max(100).optional(),
  book: nameSchema.optional(),
  void: z.stringbool().optional().describe("Also the hedges and refits that are void."),
  limit: countParameter({ usual: 500, most: 2000 }).describe("A page ends with a whole day."),
  format: formatParameter,
});

/** The first `limit` rows, and the rest of the last one's day, since the next page starts at a date. */
function wholeDays<Row>(rows: readonly Row[], limit: number, dateOf: (row: Row) => string) {
  const last = rows[limit - 1];
  const items = last ? rows.filter((row) => dateOf(row) <= dateOf(last)) : [...rows];
  const following = rows[items.length];
  return { items, next: following ? dateOf(following) : null };
}

export function listingRoutes(app: App, context: ApiContext): void {
  for (const [kind, { summary, row }] of Object.entries(DOCUMENTED)) {
    // One handler serves every kind, so it cannot know the type of the rows.
    const listing = LISTINGS[kind as keyof typeof LISTINGS] as Listing<never>;
    const schema = { summary, params: curveParams, querystring, response: okResponse(pageOf(row)) };

    app.get(`/v1/curves/:curve/${kind}`, { schema }, async (request, reply) => {
      const { curve } = request.params;
      const { limit } = request.query;
      const head = await curveOr404(context, curve);

      const query = { ...request.query, curve, head, revisions: true, limit: limit + SPARE_ROWS };
      const rows = await listing.rows(context.store, query);
      const page = wholeDays(rows, limit, listing.dateOf);
      return pageReply(request, reply, page, () => listing.table(page.items));
    });
  }
}

import { z } from "zod";
import { alertSchema } from "../../../shared/alerts/messages.ts";
import { hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import { parameterVersionSchema, stateSchema } from "../../../shared/messages/messages.ts";
import { LISTINGS, type Listing } from "../../../shared/pipeline/queries/listings.ts";
import { nameSchema } from "../../../shared/rates/curves/fields.ts";
import { type ApiContext, type App, headOf } from "../context.ts";
import { sendPage } from "../paging.ts";
import { curveParams, format, gives, limit, observationSchema, pageOf, span } from "../schemas.ts";

const ITEMS = {
  states: ["Filtered days, in their latest revision", stateSchema],
  parameters: ["Refits and their verdicts, of every generation", parameterVersionSchema],
  hedges: ["Positions and trades", hedgeSchema],
  alerts: ["Alerts", alertSchema],
  observations: ["Quotes as published", observationSchema],
} as const satisfies Record<keyof typeof LISTINGS, unknown>;

/** More than one day's rows, whatever the listing. */
const SPARE_ROWS = 200;

const querystring = z.object({
  ...span,
  model: z.string().max(100).optional(),
  book: nameSchema.optional(),
  limit: limit(500, 2000).describe("A page ends with a whole day."),
  format,
});

export function listingRoutes(app: App, context: ApiContext): void {
  for (const [kind, [summary, item]] of Object.entries(ITEMS)) {
    const listing = LISTINGS[kind as keyof typeof LISTINGS] as Listing<object>;
    app.get(
      `/v1/curves/:curve/${kind}`,
      { schema: { summary, params: curveParams, querystring, response: gives(pageOf(item)) } },
      async (request, reply) => {
        const { curve } = request.params;
        const { limit } = request.query;
        const rows = await listing.rows(context.store, {
          ...request.query,
          curve,
          head: await headOf(context, curve),
          revisions: true,
          limit: limit + SPARE_ROWS,
        });
        const last = rows[limit - 1] && listing.dateOf(rows[limit - 1]!);
        const items = rows.filter((row) => !last || listing.dateOf(row) <= last);
        const following = rows[items.length];
        return sendPage(
          request,
          reply,
          { items: items as never[], next: following ? listing.dateOf(following) : null },
          () => listing.table(items),
        );
      },
    );
  }
}

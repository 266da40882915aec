import { z } from "zod";
import { fillSchema } from "../../../shared/messages/hedge-messages.ts";
import { sendAction } from "../../../shared/pipeline/commands/actions.ts";
import { fillActions } from "../../../shared/pipeline/commands/fill.ts";
import { bookPrefix, hedges, latestHedge, storedBooks } from "../../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { nameSchema } from "../../../shared/rates/curves/fields.ts";
import { type ApiContext, type App, found, headOf } from "../context.ts";
import { sendPage, visitRows } from "../paging.ts";
import {
  acceptedSchema,
  accepts,
  bookSummarySchema,
  curveParams,
  errorsSchema,
  format,
  gives,
  limit,
  span,
} from "../schemas.ts";

const params = curveParams.extend({ book: nameSchema });

export function bookRoutes(app: App, context: ApiContext): void {
  const { store, config } = context;

  app.get(
    "/v1/curves/:curve/books",
    {
      schema: {
        summary: "The books on a curve, each with its latest positions and trades",
        params: curveParams,
        response: gives(z.array(bookSummarySchema)),
      },
    },
    async ({ params: { curve } }) => {
      await headOf(context, curve);
      const ids = new Set([
        ...config.books.filter((book) => book.curve === curve).map(({ id }) => id),
        ...(await storedBooks(store, curve)),
      ]);
      return Promise.all(
        [...ids].map(async (book) => ({ book, latest: (await latestHedge(store, curve, book)) ?? null })),
      );
    },
  );

  const querystring = z.object({ ...span, limit: limit(20_000, 20_000), format });
  app.get(
    "/v1/curves/:curve/books/:book/errors",
    {
      schema: { summary: "Realised errors beside the baselines'", params, querystring, response: gives(errorsSchema) },
    },
    async (request, reply) => {
      const { curve, book } = request.params;
      const latest = found(await latestHedge(store, curve, book), `Book "${book}" has no hedge.`);
      const names = [...new Set([latest.strategy, ...Object.keys(latest.baselines)])];
      const dates = [] as string[];
      const series = names.map((): (number | null)[] => []);
      const after = await visitRows(
        hedges,
        store,
        curve,
        within(bookPrefix(book), request.query),
        request.query.limit,
        ({ date, realisedError, baselines }) => {
          dates.push(date);
          for (const [k, name] of names.entries()) series[k]!.push(k === 0 ? realisedError : (baselines[name] ?? null));
        },
      );
      const body = {
        dates,
        errors: Object.fromEntries(names.map((name, k) => [name, series[k]!])),
        next: after?.date ?? null,
      };
      return sendPage(request, reply, body, () => [
        ["date", ...names],
        ...dates.map((date, t) => [date, ...series.map((errors) => errors[t])]),
      ]);
    },
  );

  const body = z.strictObject({
    ...fillSchema.pick({ instrument: true, face: true }).shape,
    date: fillSchema.shape.date.optional().describe("Of the hedge that it carries out. Default: the latest."),
    id: fillSchema.shape.id.optional().describe("A fill that is sent again under one id counts once."),
  });
  app.post(
    "/v1/curves/:curve/books/:book/fills",
    { schema: { summary: "Record a fill", params, body, response: accepts(acceptedSchema) } },
    async ({ params: { curve, book }, body }, reply) => {
      const [action] = await fillActions(store, curve, book, [body]);
      const { id } = await sendAction(context, { ...action!, ...(body.id && { id: body.id }) });
      return reply.code(202).send({ id });
    },
  );
}

import { randomUUID } from "node:crypto";
import { z } from "zod";
import { inspection } from "../../../shared/loaders/inspection.ts";
import { readOptionsSchema } from "../../../shared/loaders/options.ts";
import { FORMAT, quotesSchema } from "../../../shared/messages/messages.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { publishFiles } from "../../../shared/pipeline/commands/publish-files.ts";
import { checkConvention, checkLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import { pinnedReading } from "../../../shared/pipeline/store/ingest-head.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { checkDate, checkedQuotes } from "../../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO } from "../../../shared/rates/curves/convention.ts";
import { nameSchema, tenorSchema } from "../../../shared/rates/curves/fields.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { ApiContext, App } from "../context.ts";
import { accepts, gives, inspectionSchema, curveParams as params, receiptSchema } from "../schemas.ts";

const tenors = z.array(tenorSchema).describe("Years, or labels such as 3M.");
const daySchema = z.strictObject({
  ...quotesSchema.pick({ date: true, convention: true, rates: true, id: true, source: true }).shape,
  tenors,
  withdraw: tenors.optional(),
});

const fileQuery = readOptionsSchema.extend({
  frequency: z.coerce.number().int().min(1).max(12).optional(),
  name: z.string().max(200).default("the file").describe("What messages call it."),
});

export function uploadRoutes(app: App, context: ApiContext): void {
  const { store, bus, clock, config } = context;
  const body = z
    .preprocess((given) => [given].flat(), z.array(daySchema).min(1).max(20_000))
    .describe("One day, or a list of days.");
  app.post(
    "/v1/curves/:curve/quotes",
    { schema: { summary: "Push or correct days", params, body, response: accepts(receiptSchema) } },
    async ({ params: { curve }, body: days }, reply) => {
      await checkLoad(context, { curve, source: "", curves: [] });
      const known =
        (await curveHead(store, curve))?.input.convention ?? (await pinnedReading(store, curve))?.convention;
      const convention = known ?? days[0]!.convention ?? CONTINUOUS_ZERO;
      for (const day of days) {
        checkConvention(curve, convention, day.convention ?? convention);
        checkDate(day.date, clock.now());
        if (checkedQuotes(day, convention).size === 0 && !day.withdraw?.length) {
          throw new InputError(`${day.date}: there is no rate. Leave the day out.`);
        }
      }
      const dates = days.map(({ date }) => date).sort();
      const sent = days.toSorted((a, b) => Number(a.date > b.date) - Number(a.date < b.date));
      const common = { format: FORMAT, type: "quotes", curve, convention, through: dates.at(-1) };
      await bus.publish(sent.map((day) => envelope("curves", { ...common, id: randomUUID(), source: "api", ...day })));
      return reply.code(202).send({ curve, days: days.length, firstDate: dates[0]!, lastDate: dates.at(-1)! });
    },
  );

  // A file is taken as it is, whatever its content type.
  void app.register(async (files: App) => {
    files.removeAllContentTypeParsers();
    files.addContentTypeParser(
      "*",
      { parseAs: "buffer", bodyLimit: Math.ceil(config.api.bodyMegabytes * 2 ** 20) },
      (_, bytes, done) => done(null, bytes),
    );
    const sourcesOf = (name: string, bytes: unknown) => [
      { name, bytes: (bytes as Uint8Array | undefined) ?? new Uint8Array() },
    ];
    const description = "The body is the file, in any form that `tenorline inspect` reads.";

    const querystring = fileQuery.extend({
      curve: nameSchema.optional().describe("Read it as this curve's first file was."),
    });
    files.post(
      "/v1/inspections",
      {
        schema: {
          summary: "What is understood of a file. Nothing is stored",
          description,
          querystring,
          response: gives(inspectionSchema),
        },
      },
      async ({ query, body }) => {
        const { name, curve, ...options } = query;
        return inspection(
          await context.read(
            sourcesOf(name, body),
            options,
            curve === undefined ? undefined : await pinnedReading(store, curve),
          ),
        );
      },
    );

    files.post(
      "/v1/curves/:curve/files",
      {
        schema: {
          summary: "Push a file",
          description,
          params,
          querystring: fileQuery,
          response: accepts(receiptSchema),
        },
      },
      async ({ params: { curve }, query, body }, reply) => {
        const { name, ...options } = query;
        return reply
          .code(202)
          .send(await publishFiles(context, { curve, options, sources: sourcesOf(name, body) }, context.read));
      },
    );
  });
}

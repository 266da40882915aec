// Quotes that are pushed as JSON, or as a file.

import { randomUUID } from "node:crypto";
import * as z from "zod";
import { inspection } from "../../../shared/loaders/inspection.ts";
import { readOptionsSchema } from "../../../shared/loaders/options.ts";
import { quotesSchema } from "../../../shared/messages/messages.ts";
import { publishFiles } from "../../../shared/pipeline/commands/publish-files.ts";
import { checkConvention, type LoadDay, publishLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { pinnedReading } from "../../../shared/pipeline/store/ingest-head.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { checkDate, checkedQuotes } from "../../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO, type Convention } from "../../../shared/rates/curves/convention.ts";
import { nameSchema, tenorSchema } from "../../../shared/rates/curves/fields.ts";
import { byDate, firstOf } from "../../../shared/util/collections.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { ApiContext, App } from "../context.ts";
import { sourceOf, withFileBodies } from "../file-bodies.ts";
import { curveParams, shortText } from "../parameters.ts";
import { acceptedResponse, inspectionSchema, okResponse, receiptSchema } from "../schemas.ts";

const MOST_DAYS = 20_000;
const FILE_DESCRIPTION = "The body is the file, in any form that `tenorline inspect` reads.";

const tenorsSchema = z.array(tenorSchema).describe("Years, or labels such as 3M.");
const daySchema = z.strictObject({
  ...quotesSchema.pick({ date: true, convention: true, rates: true, id: true, source: true, allowGap: true }).shape,
  tenors: tenorsSchema,
  withdraw: tenorsSchema.optional(),
});
type PushedDay = z.infer<typeof daySchema>;

const asList = (given: unknown) => (Array.isArray(given) ? given : [given]);

const fileQuery = readOptionsSchema.extend({
  frequency: z.coerce.number().int().min(1).max(12).optional(),
  name: shortText.default("the file").describe("What messages call it."),
});

/** That of the curve's quotes or, if the filter has seen none yet, that of its first file. */
async function knownConvention(store: Store, curve: string): Promise<Convention | undefined> {
  const head = await curveHead(store, curve);
  if (head?.input.convention) return head.input.convention;
  const reading = await pinnedReading(store, curve);
  return reading?.convention;
}

/** What the filter would turn into a dead letter is refused here, where the sender can be told. */
function checkPushedDay(curve: string, day: PushedDay, convention: Convention, now: Date): void {
  checkConvention(curve, convention, day.convention ?? convention);
  checkDate(day.date, now);
  const quotes = checkedQuotes(day, convention);
  if (quotes.size === 0 && !day.withdraw?.length) {
    throw new InputError(`${day.date}: there is no rate. Leave the day out.`);
  }
}

/** Checks every day before it publishes any. */
async function publishPushedDays(context: ApiContext, curve: string, days: readonly PushedDay[]) {
  const { store, clock } = context;
  const convention = (await knownConvention(store, curve)) ?? firstOf(days).convention ?? CONTINUOUS_ZERO;
  for (const day of days) checkPushedDay(curve, day, convention, clock.now());

  const curves = byDate([...days], ({ date }) => date).map((day): LoadDay => {
    const quotes = [...checkedQuotes(day, convention)].sort(([a], [b]) => a - b);
    const quoted = { tenors: quotes.map(([tenor]) => tenor), rates: quotes.map(([, rate]) => rate) };
    // A list may name one date twice, so each day has an id of its own.
    return { id: randomUUID(), ...day, ...quoted, convention };
  });
  return publishLoad(context, { curve, source: "api", curves });
}

export function pushQuotes(app: App, context: ApiContext): void {
  const schema = {
    summary: "Push or correct days",
    params: curveParams,
    body: z.preprocess(asList, z.array(daySchema).min(1).max(MOST_DAYS)).describe("One day, or a list of days."),
    response: acceptedResponse(receiptSchema),
  };
  app.post("/v1/curves/:curve/quotes", { schema }, async ({ params: { curve }, body }, reply) => {
    const receipt = await publishPushedDays(context, curve, body);
    return reply.code(202).send(receipt);
  });
}

function inspectFile(app: App, context: ApiContext): void {
  const schema = {
    summary: "What is understood of a file. Nothing is stored",
    description: FILE_DESCRIPTION,
    querystring: fileQuery.extend({ curve: nameSchema.optional().describe("Read it as this curve's first file was.") }),
    response: okResponse(inspectionSchema),
  };
  app.post("/v1/inspections", { schema }, async ({ query, body }) => {
    const { name, curve, ...options } = query;
    const pinned = curve === undefined ? undefined : await pinnedReading(context.store, curve);
    return inspection(await context.read([sourceOf(name, body)], options, pinned));
  });
}

function pushFile(app: App, context: ApiContext): void {
  const schema = {
    summary: "Push a file",
    description: FILE_DESCRIPTION,
    params: curveParams,
    querystring: fileQuery,
    response: acceptedResponse(receiptSchema),
  };
  app.post("/v1/curves/:curve/files", { schema }, async ({ params: { curve }, query, body }, reply) => {
    const { name, ...options } = query;
    const receipt = await publishFiles(context, { curve, options, sources: [sourceOf(name, body)] }, context.read);
    return reply.code(202).send(receipt);
  });
}

export const fileRoutes = withFileBodies([inspectFile, pushFile]);

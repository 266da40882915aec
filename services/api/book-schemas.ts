// What the routes of books take and give. The OpenAPI document and the dashboard's types both come from here.
import * as z from "zod";
import {
  bookDefinitionSchema,
  inlineHoldingsSchema,
  inlineLiabilitySchema,
} from "../../shared/messages/book-messages.ts";
import { fillSchema, tradeSchema } from "../../shared/messages/hedge-messages.ts";
import { dateSchema } from "../../shared/rates/curves/fields.ts";
import { marketSchema } from "../../shared/rates/instruments/security-spec.ts";
import { bookSummarySchema } from "./schemas.ts";

const sentences = z.array(z.string()).readonly();
const option = z.string().min(1).max(200).optional();

const fileOptions = {
  name: z.string().min(1).max(200).default("the file").describe("What messages call it."),
  columns: z
    .string()
    .min(1)
    .max(4000)
    .optional()
    .describe('The columns to correct, each by its `key`, as "3=face,5=ignore". The others are found as before.'),
  sheet: option.describe("One of `sheets`. Default: the first that has such a table."),
  dateFormat: option.describe("As DD/MM/YYYY, where the dates leave it open."),
};

/** Of `POST /v1/inspections/holdings`. */
export const holdingsQuery = z.strictObject({ ...fileOptions, market: marketSchema.optional() });

/** Of `POST /v1/inspections/cash-flows`. */
export const cashFlowsQuery = z.strictObject({
  ...fileOptions,
  column: option.describe("The amounts, as Pensioners or Actives+Deferreds. Default: the total."),
  rows: option.describe("The rows to read, as 5-40 or 5-40,45-80."),
  unit: z.coerce.number().positive().optional().describe("1000 for a file in thousands."),
});

/** Of `POST …/fills/inspection` and `POST …/fills/file`. */
export const fillsQuery = z.strictObject(fileOptions);

export const fileColumnSchema = z.object({
  number: z.number().describe("From 1."),
  key: z.string().describe("What the option `columns` calls it. That is its number, unless the number is ambiguous."),
  heading: z.string().describe("Empty if it has none."),
  samples: sentences.describe("Its first few cells."),
  role: z.string().nullable().describe("One of `roles`, or null if it was given none."),
});

/** An inspection answers 200 for a file that it refuses too, so that its columns can be corrected. */
const inspected = {
  name: z.string(),
  refusal: z.string().nullable().describe("Why the file cannot be used as it is read now, with the cure."),
  sheets: sentences.describe("Of a workbook."),
  sheet: z.string().nullable().describe("The one that `columns` are of."),
  columns: z.array(fileColumnSchema).readonly(),
  roles: sentences.describe("Those that a column may be given, the usual ones first and `ignore` last."),
};

export const holdingsInspectionSchema = z.object({
  ...inspected,
  holdings: inlineHoldingsSchema.nullable().describe("A book's `holdings`, as it is. Null if the file is refused."),
  totals: z
    .array(z.object({ type: z.string(), count: z.number(), face: z.number() }))
    .describe("By bond, bill, strip, swap, future, cash and instrument, and then `left out`."),
});

export const cashFlowsInspectionSchema = z.object({
  ...inspected,
  liability: inlineLiabilitySchema
    .nullable()
    .describe("An entry of a book's `liabilities`, as it is. Null if the file is refused."),
  totals: z
    .object({
      count: z.number(),
      amount: z.number(),
      firstDate: dateSchema.nullable().describe("Null if no flow has a date."),
      lastDate: dateSchema.nullable(),
    })
    .nullable(),
});

const readFillSchema = z.object({
  ...fillSchema.pick({
    date: true,
    instrument: true,
    face: true,
    price: true,
    tradeDate: true,
    fee: true,
    reference: true,
  }).shape,
  isNew: z.boolean().describe("False if it is recorded already, and so would not count again."),
});

export const fillsInspectionSchema = z.object({
  ...inspected,
  fills: z.array(readFillSchema).describe("As they would be recorded. None if the file is refused."),
  notes: sentences,
});

/** The 202 of `POST …/fills/file` and `POST …/fills/none`. */
export const fillsReceiptSchema = z.object({
  id: z.string().nullable().describe("For `POST …/fills/{id}/undo`. Null if no fill is new."),
  recorded: z.number(),
  known: z.number().describe("The fills that had been recorded before, and count once."),
  notes: sentences,
});

/** The query of `POST …/fills/none`. */
export const noFillsQuery = z.strictObject({
  date: dateSchema.optional().describe("Of the list that is meant. It is refused if there is a later one."),
});

/** The 202 of `POST …/fills/{id}/undo`, where the id is a fill's, or its `file.id`. */
export const fillUndoReceiptSchema = z.object({ id: z.string(), fills: z.number(), notes: sentences });

/** Of `GET …/trades`. */
export const tradeListSchema = z.object({
  date: z.string(),
  trades: z.array(tradeSchema.extend({ filled: z.number().describe("The face of its fills, with sign.") })).readonly(),
  fills: z.array(fillSchema).readonly(),
  lateFills: z.array(fillSchema).readonly().describe("Of earlier lists. They came after the latest one was made."),
  voidListFills: z
    .array(fillSchema)
    .readonly()
    .describe("Of void lists. This list counted them first, or the next will."),
  notes: sentences.describe("On what is filled."),
});

/** The body of `PUT /v1/curves/{curve}/books/{book}`. */
export { bookDefinitionSchema };

/** The 202 of that `PUT`, of `POST …/undo` and of `DELETE`. */
export const bookReceiptSchema = z.object({
  id: z.string().describe("Of the action."),
  revision: z.string().nullable().describe("The id of the revision that will be in force. Null if the book goes."),
  applies: z.enum(["now", "next-close"]).describe("`next-close` if the latest list has fills, and so stays."),
  notes: sentences,
});

/** The body of `POST …/undo`. */
export const bookUndoSchema = z.strictObject({
  revision: z.string().min(1).max(200).describe("The id of the revision in force. A repeat changes nothing."),
});

export const bookRevisionSchema = z.object({
  id: z.string(),
  number: z.number().describe("A hedge names it as its `bookRevision`."),
  at: z.string(),
  files: sentences.describe("The names of those that its holdings and cash flows were read from."),
  change: z.string().describe("From the revision before, in a few words."),
  undone: z.boolean(),
});

/** Of `GET …/definition`. */
export const savedBookSchema = z.object({
  book: z.string(),
  revision: z.string().describe("The id of the one in force."),
  definition: bookDefinitionSchema.describe("As it was sent."),
  revisions: z.array(bookRevisionSchema).describe("Newest first."),
});

/** An item of `GET /v1/curves/{curve}/books`. */
export const listedBookSchema = bookSummarySchema.extend({
  origin: z.enum(["configuration", "api"]),
  revision: z.string().nullable().describe("The id of the one in force. Null for a configured book."),
  status: z
    .enum(["current", "waiting", "next-close"])
    .describe(
      "`waiting`: there is no list yet by the settings in force, and `latest` is null, history or about to be void. `next-close`: `latest` has fills, and is by earlier settings.",
    ),
  reason: z.string().nullable().describe("Why it is not `current`."),
});

// Books that are saved through the API, and the actions that change them.
import * as z from "zod";
import { dateSchema, nameSchema } from "../rates/curves/fields.ts";
import { mandateKeys } from "../rates/hedging/mandate.ts";
import { hedgedBookSchema, positionsSchema } from "../rates/hedging/policy.ts";
import { leftOutSchema, marketSchema } from "../rates/instruments/security-spec.ts";
import { liabilityEntrySchema } from "../rates/portfolio/book.ts";
import { actionHeader } from "./messages.ts";

const fileName = z.string().max(200).describe("Of the file that it was read from.");
const notes = z.array(z.string()).max(200).describe("On how that file was read.");

export const inlineHoldingsSchema = z.strictObject({
  name: fileName.optional(),
  positions: positionsSchema,
  leftOut: z.array(leftOutSchema).default([]).describe("The rows that cannot be valued."),
  date: dateSchema.optional(),
  market: marketSchema.optional(),
  notes: notes.default([]),
});

const { id, flows, tenor, amount, growth } = liabilityEntrySchema.shape;

export const inlineLiabilitySchema = z
  .strictObject({ id, name: fileName.optional(), flows, tenor, amount, growth, notes: notes.optional() })
  .refine((given) => (given.flows === undefined) !== (given.tenor === undefined), "expected either flows or a tenor");

/** The keys of a configured book, with what its files hold in place of their names. */
export const bookDefinitionSchema = hedgedBookSchema
  .omit({ holdingsColumns: true, holdingsSheet: true, dateFormat: true })
  .extend({
    id: nameSchema.optional().describe("If it is given, it must be the path's."),
    curve: nameSchema.optional().describe("If it is given, it must be the path's."),
    liability: hedgedBookSchema.shape.liability.describe("A tenor that stays constant, or the cash flows."),
    liabilities: z
      .array(z.union([z.string(), inlineLiabilitySchema]))
      .min(1)
      .max(100)
      .optional()
      .describe("Each is a tenor, or the `liability` of an inspection of cash flows."),
    holdings: z
      .union([positionsSchema, inlineHoldingsSchema])
      .optional()
      .describe("The positions, or the `holdings` of an inspection."),
    fills: mandateKeys.fills
      .unwrap()
      .default("required")
      .describe("With `required`, a trade counts only once it has a fill."),
  });

/** As it was written, so that a form gets back what it sent. */
export type BookDefinition = z.input<typeof bookDefinitionSchema>;

const bookHeader = { ...actionHeader, book: nameSchema };

const saveBookSchema = z.object({
  ...bookHeader,
  type: z.literal("save-book"),
  definition: z.looseObject({}).optional().describe("The body of `PUT /v1/curves/{curve}/books/{book}`."),
  parts: z.number().int().min(1).max(1000).optional().describe("In place of a definition that is too long."),
});

const bookPartSchema = z.object({
  ...bookHeader,
  type: z.literal("book-part"),
  revision: actionHeader.id.describe("The id of the `save-book` action that follows the last part."),
  index: z.number().int().min(0),
  text: z.string().describe("Joined in order, the parts are the definition as JSON."),
});

const undoBookSchema = z.object({
  ...bookHeader,
  type: z.literal("undo-book"),
  revision: actionHeader.id.describe("The id of the `save-book` action that is taken back."),
});

const removeBookSchema = z.object({ ...bookHeader, type: z.literal("remove-book") });

export const bookActionSchema = z.discriminatedUnion("type", [
  saveBookSchema,
  bookPartSchema,
  undoBookSchema,
  removeBookSchema,
]);
export type BookAction = z.infer<typeof bookActionSchema>;

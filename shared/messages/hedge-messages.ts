// The hedger's messages: topic `hedges`, and its share of topic `actions`.
import * as z from "zod";
import { dateSchema, nameSchema } from "../rates/curves/fields.ts";
import type { Statement } from "../rates/hedging/statement.ts";
import { datedTermsSchema } from "../rates/portfolio/dated-instrument.ts";
import { instrumentRecordSchema } from "../rates/portfolio/instrument-record.ts";
import type { Risk } from "../rates/risk/risk.ts";
import { limitsSchema } from "../rates/risk/risk-settings.ts";
import { bookActionSchema } from "./book-messages.ts";
import { actionHeader, header, voidSchema } from "./messages.ts";
import { riskReportSchema } from "./risk-messages.ts";

const numbers = z.array(z.number()).readonly();

const riskSchema = z.object({
  presentValue: z.number().describe("Negative for a liability."),
  dv01: z.number().describe("The change in value if all rates rise by 1 bp."),
  keyRateDurations: numbers.describe(
    "By `keyTenors`, in years, relative to the book's size. Negative for a liability.",
  ),
  factorDurations: numbers.describe("To level, slope and curvature, likewise."),
  scenarios: z
    .object({ up400: z.number(), down400: z.number(), steepening: z.number(), flattening: z.number() })
    .describe("Changes in value."),
  volatility: z.number().nullable().describe("The expected size of one day's gain or loss, in percent of the book."),
}) satisfies z.ZodType<Risk>;

const amounts = {
  instrument: z.string(),
  face: z.number().describe("Positive is long the bond, the fixed leg or the contract's price."),
  value: z.number(),
  lots: z.number().nullable().describe("Contracts, where the instrument has a lot size."),
  terms: datedTermsSchema.optional().describe("Of a listed bond, an ageing swap or a futures contract."),
};

const kindSchema = z.enum(["bond", "swap", "future"]);
const priceSchema = z.number().describe("A clean price per 100, or a swap's fixed rate in percent.");

const positionSchema = z.object({
  ...amounts,
  tenor: z.number(),
  weight: z.number(),
  quoted: z.boolean(),
  stated: z.number().optional().describe("The part of `face` that the holdings state."),
});

/** The first release's trades have only their amounts and cost. */
export const tradeSchema = z.object({
  ...amounts,
  cost: z.number(),
  kind: kindSchema.optional(),
  price: priceSchema.optional(),
  dv01: z.number().optional(),
  riskRemoved: z.number().nullable().optional().describe("Its share of the fall in the daily risk, in money."),
  reason: z.string().optional(),
});

const totalsSchema = z.object({
  trades: z.number(),
  turnover: z.number(),
  gross: z.number(),
  cost: z.number(),
  squaredError: z.number(),
});

const savingsSchema = z.object({
  since: dateSchema,
  days: z.number(),
  own: totalsSchema,
  efficient: totalsSchema,
  positions: z.array(z.object({ instrument: z.string(), face: z.number() })).readonly(),
});

const cashSchema = z.object({
  stated: z.number().describe("In the holdings."),
  mandate: z
    .object({
      amount: z.number(),
      accrued: z.number().describe("Coupons less payments since the holdings' date."),
      carried: z.number().describe("The change in cash under earlier holdings, since the amount was set."),
    })
    .optional()
    .describe("Where the mandate states an amount of cash."),
});

const names = z.array(z.string()).readonly();

/** A `Statement`, with where it came from and how the baselines did. */
export const hedgeSchema = z.object({
  ...header,
  type: z.literal("hedge"),
  id: z
    .string()
    .describe(
      "The date and a digest of the curve and book. A day gets another hedge, with another id, only if this one is void.",
    ),
  book: nameSchema,
  date: dateSchema,
  live: z.boolean().describe("False before the book's go-live date: history, not an order."),
  goLive: dateSchema,
  strategy: z.string(),
  size: z.number().describe("Σ|present value| of the book's cash flows."),
  positions: z.array(positionSchema).readonly(),
  trades: z.array(tradeSchema).readonly(),
  cost: z.number(),
  gross: z.number().describe("Σ|weight|."),
  rebalanced: z.boolean(),
  drift: z.number().nullable().describe("The share of the book's duration that rebalancing moves, or would."),
  fault: z.string().nullable().describe("Why the last positions had to stay."),
  expectedRisk: z.number().nullable().describe("Of tomorrow's error, in percent of the book."),
  realisedError: z.number().nullable().describe("Since the last close, in percent of the book."),
  baselines: z
    .record(z.string(), z.number().nullable())
    .describe("The realised errors of the simple strategies. One is null where it could not be applied."),
  keyTenors: numbers,
  risk: z.object({ before: riskSchema, after: riskSchema }),
  extrapolation: z
    .object({ rule: z.string(), beyond: z.number(), share: z.number() })
    .describe("The share of value past the last quote."),
  fills: z.array(z.string()).readonly().describe("The fills that these trades are the first to count."),
  simulated: z.boolean(),
  observation: z.string().nullable(),
  model: z.string().nullable(),
  parameterVersion: z.string().nullable(),
  program: z.string(),
  report: riskReportSchema
    .nullable()
    .optional()
    .describe("The book's risk in money. Null where it cannot be valued, and absent from the first release's hedges."),
  fillEffect: z
    .object({ cost: z.number(), earlierGain: z.number() })
    .optional()
    .describe(
      "What `fills` cost, and had gained by the last close, over the trades that they replace. The gain is net of what new holdings took over from the hedge.",
    ),
  limits: limitsSchema.optional().describe("The book's, on that day."),
  holdings: z
    .object({ id: z.string(), date: dateSchema })
    .optional()
    .describe("A digest of the securities that the book held, and the day that they were stated for."),
  breaches: names.optional().describe("The terms of the mandate that the positions did not meet before the trades."),
  binding: names.optional().describe("The terms of the mandate that keep the hedge from being better."),
  notes: names.optional().describe("On the trades."),
  tradable: z
    .array(
      z.object({
        instrument: z.string(),
        group: z.string(),
        kind: kindSchema,
        lot: z.number().nullable(),
        price: priceSchema.optional(),
        stated: z.number().optional().describe("Its face in the holdings."),
      }),
    )
    .readonly()
    .optional()
    .describe("What a fill may name, beside the positions and trades."),
  cash: cashSchema.optional().describe("Of a book with dated instruments."),
  awaitsFills: z.literal(true).optional().describe("The trades count only as far as they are filled."),
  savings: savingsSchema.optional().describe("Of a min-variance book: its totals beside those of efficient, on paper."),
  settings: z
    .object({
      instruments: z.array(instrumentRecordSchema).readonly().describe("Those that the book lists or has listed."),
      holdings: z.array(z.object({ instrument: z.string(), face: z.number() })).readonly(),
    })
    .optional()
    .describe("What the next hedge needs to tell how the book's instruments and undated holdings have changed."),
  bookRevision: z.number().int().optional().describe("Of a book that was saved through the API."),
  void: voidSchema
    .extend({
      filled: names.describe("The fills of its trades, which go on counting."),
      deleted: z.literal(true).optional(),
    })
    .optional()
    .describe("The hedge is sent again with this when it no longer counts. Its trades must not be done."),
}) satisfies z.ZodType<Statement>;
export type HedgeMessage = z.infer<typeof hedgeSchema>;

/** Once a hedge has a fill, its trades count as exactly its fills. */
export const fillSchema = z.object({
  ...actionHeader,
  type: z.literal("fill"),
  book: nameSchema,
  date: dateSchema.describe("Of the hedge that it carries out."),
  instrument: z.string().min(1).max(200),
  face: z.number().min(-1e15).max(1e15),
  price: priceSchema.min(-10).max(1000).optional(),
  tradeDate: dateSchema.optional().describe("Of the deal. A new swap starts from it."),
  fee: z.number().min(-1e12).max(1e12).optional(),
  reference: z.string().min(1).max(200).optional().describe("The broker's identifier of the fill."),
  file: z
    .object({ id: actionHeader.id, name: z.string().max(200) })
    .optional()
    // Earlier releases ignored unknown fields, so a producer may have its own of this name.
    .catch(undefined)
    .describe("The upload that brought it."),
});
export type Fill = z.infer<typeof fillSchema>;

export const undoFillsSchema = z.object({
  ...actionHeader,
  type: z.literal("undo-fills"),
  book: nameSchema,
  fills: z.array(actionHeader.id).min(1).readonly().describe("Their ids. One that was sent after `at` stays."),
});
export type FillUndo = z.infer<typeof undoFillsSchema>;

export const hedgeActionSchema = z.discriminatedUnion("type", [
  fillSchema,
  undoFillsSchema,
  ...bookActionSchema.options,
]);
export type HedgeAction = z.infer<typeof hedgeActionSchema>;

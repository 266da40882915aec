// The market as it was quoted: one day against the past, and rates over time.
import * as z from "zod";
import { latestMarketDays, marketDayPages } from "../../../shared/pipeline/queries/market-days.ts";
import { FILTER } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { parseSpread } from "../../../shared/rates/curves/spread.ts";
import { addDays, type IsoDate } from "../../../shared/rates/dates/dates.ts";
import { inZeroRates, type MarketDay } from "../../../shared/rates/reading/market-day.ts";
import { reviewMarket } from "../../../shared/rates/reading/market-review.ts";
import { REVIEW_WINDOW, VOLATILITY_WINDOW } from "../../../shared/rates/reading/windows.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { marketSchema, movesSchema, seriesSchema } from "../market-schemas.ts";
import { tableReply } from "../paging.ts";
import { curveParams, dateRange, formatParameter } from "../parameters.ts";
import { type DaySpan, marketTable, movesOf, movesTable, seriesOf, seriesTable } from "../replies/series.ts";
import { okResponse } from "../schemas.ts";
import { sharedReads } from "../shared-reads.ts";
import { inTurns } from "../turns.ts";

const MOST_SERIES = 20;

const spanQuery = z.strictObject({
  ...dateRange,
  kind: z.enum(["quoted", "zero"]).default("quoted").describe("In the quotes' convention, or continuous zero rates."),
  format: formatParameter,
});

interface SpanQuery {
  readonly from?: IsoDate | undefined;
  readonly to?: IsoDate | undefined;
  readonly kind: "quoted" | "zero";
}

const shared = sharedReads<DaySpan>();

async function readSpan(context: ApiContext, curve: string, { from, to, kind }: SpanQuery): Promise<DaySpan> {
  const { store } = context;
  const { earlier, days } = await shared(store, { curve, writer: FILTER, from, to }, async () => {
    const head = await curveOr404(context, curve);
    const before =
      from && (await latestMarketDays(store, curve, head, { through: addDays(from, -1), count: VOLATILITY_WINDOW }));
    const within: MarketDay[] = [];
    for await (const page of inTurns(marketDayPages(store, curve, head, { from, to }))) within.push(...page);
    return { earlier: before || [], days: within };
  });
  return kind === "zero" ? { earlier: earlier.map(inZeroRates), days: days.map(inZeroRates) } : { earlier, days };
}

export function getMarket(app: App, context: ApiContext): void {
  const schema = {
    summary: "A day's quotes and usual spreads, with their changes, set against the 250 days before",
    params: curveParams,
    querystring: z.strictObject({
      date: dateSchema.optional().describe("The last usable day on or before it. Default: the latest."),
      format: formatParameter,
    }),
    response: okResponse(marketSchema),
  };
  app.get("/v1/curves/:curve/market", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const head = await curveOr404(context, curve);
    const window = { through: request.query.date, count: REVIEW_WINDOW + 2 };
    const days = await latestMarketDays(context.store, curve, head, window);
    or404(days[0], "There is no usable day on or before that date.");
    const review = reviewMarket(days);
    return tableReply(request, reply, review, () => marketTable(review));
  });
}

export function getSeries(app: App, context: ApiContext): void {
  const rates = z.string().max(1000).default("10Y").describe("Tenors, spreads and butterflies, as 10Y,2s10s,2s5s10s.");
  const schema = {
    summary: "The history of any tenor, spread or butterfly, with its changes and volatility",
    params: curveParams,
    querystring: spanQuery.extend({ rates }),
    response: okResponse(seriesSchema),
  };
  app.get("/v1/curves/:curve/series", { schema }, async (request, reply) => {
    const { params, query } = request;
    const spreads = query.rates.split(",").map((typed) => parseSpread(typed));
    if (spreads.length > MOST_SERIES) throw new InputError(`Ask for at most ${MOST_SERIES} rates at a time.`);
    const series = seriesOf(spreads, await readSpan(context, params.curve, query));
    return tableReply(request, reply, series, () => seriesTable(series));
  });
}

export function getMoves(app: App, context: ApiContext): void {
  const schema = {
    summary: "Each day's change at each tenor, or at the main ones of a curve with more than 20",
    params: curveParams,
    querystring: spanQuery,
    response: okResponse(movesSchema),
  };
  app.get("/v1/curves/:curve/moves", { schema }, async (request, reply) => {
    const moves = movesOf(await readSpan(context, request.params.curve, request.query));
    return tableReply(request, reply, moves, () => movesTable(moves));
  });
}

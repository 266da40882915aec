// What is understood of a file of holdings or cash flows. Nothing is stored.
import { cashFlowsInspectionSchema, cashFlowsQuery, holdingsInspectionSchema, holdingsQuery } from "../book-schemas.ts";
import { cashFlowTotals, holdingTotals } from "../books/totals.ts";
import type { ApiContext, App } from "../context.ts";
import { BOOK_FILE_DESCRIPTION, sourceOf } from "../file-bodies.ts";
import { okResponse } from "../schemas.ts";

export function inspectHoldings(app: App, context: ApiContext): void {
  const schema = {
    summary: "What is understood of a file of holdings. Nothing is stored",
    description: BOOK_FILE_DESCRIPTION,
    querystring: holdingsQuery,
    response: okResponse(holdingsInspectionSchema),
  };
  app.post("/v1/inspections/holdings", { schema }, async ({ query: { name, ...options }, body }) => {
    const { layout, read, refusal } = await context.inspectHoldings(sourceOf(name, body), options);
    if (!read) return { name, refusal, ...layout, holdings: null, totals: [] };
    const holdings = {
      name,
      positions: [...read.positions],
      leftOut: [...read.leftOut],
      date: read.date,
      market: options.market ?? read.market,
      notes: [...read.notes],
    };
    return { name, refusal, ...layout, holdings, totals: holdingTotals(read) };
  });
}

export function inspectCashFlows(app: App, context: ApiContext): void {
  const schema = {
    summary: "What is understood of a file of cash flows. Nothing is stored",
    description: BOOK_FILE_DESCRIPTION,
    querystring: cashFlowsQuery,
    response: okResponse(cashFlowsInspectionSchema),
  };
  app.post("/v1/inspections/cash-flows", { schema }, async ({ query: { name, ...options }, body }) => {
    const { layout, read, refusal } = await context.inspectCashFlows(sourceOf(name, body), options);
    return {
      name,
      refusal,
      ...layout,
      liability: read && { name, ...read },
      totals: read && cashFlowTotals(read.flows),
    };
  });
}

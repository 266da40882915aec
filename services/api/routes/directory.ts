// Finding curves among thousands.

import * as z from "zod";
import { total } from "../../../shared/math/statistics.ts";
import { freshnessAt } from "../../../shared/pipeline/queries/curve-activity.ts";
import { mapConcurrently } from "../../../shared/util/concurrency.ts";
import { type Column, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import type { ApiContext, App } from "../context.ts";
import { wantsEveryRow } from "../csv-reply.ts";
import type { Directory, DirectoryEntry } from "../directory.ts";
import { pageReply } from "../paging.ts";
import { countParameter, formatParameter, shortText } from "../parameters.ts";
import { summaryIfStored } from "../replies/summary.ts";
import { directorySchema, okResponse } from "../schemas.ts";

type Item = z.infer<typeof directorySchema>["items"][number];

/** In the order of urgency, a stale curve counts as so many open alerts. */
const URGENCY_OF_STALE = 100;
const SUMMARIES_AT_ONCE = 16;

const querystring = z.strictObject({
  search: shortText.optional().describe("Part of a curve's id or of one of its books', in any case."),
  only: z.enum(["stale", "alerts", "books", "trades"]).optional().describe("`alerts` and `trades` are open ones."),
  order: z.enum(["id", "urgency"]).default("id").describe("`urgency` is stale curves first, then by open alerts."),
  summaries: z.enum(["true", "false"]).default("false").describe("In JSON, adds what /v1/curves gives of each."),
  from: z.coerce.number().int().min(0).default(0).describe("How many to skip."),
  limit: countParameter({ usual: 100, most: 1000 }),
  format: formatParameter,
});
type Query = z.infer<typeof querystring>;

const COLUMNS: readonly Column<Item>[] = [
  ...fieldColumns<Item>("curve", "simulated", "lastDate", "freshness", "openAlerts", "openTrades"),
  ["books", ({ books }) => books.join(" ")],
];

/** `entries` are in the order of their ids, which stays among equals. */
function select(entries: readonly DirectoryEntry[], { search = "", only, order }: Query, now: number) {
  const isStale = ({ age }: DirectoryEntry) => freshnessAt(age, now) === "stale";
  const filters = {
    stale: isStale,
    alerts: ({ openAlerts }: DirectoryEntry) => openAlerts > 0,
    books: ({ books }: DirectoryEntry) => books.length > 0,
    trades: ({ openTrades }: DirectoryEntry) => openTrades > 0,
  };
  const sought = search.toLowerCase();
  const isSought = (id: string) => id.toLowerCase().includes(sought);

  const kept = only ? entries.filter(filters[only]) : entries;
  const found = sought ? kept.filter(({ curve, books }) => isSought(curve) || books.some(isSought)) : kept;
  if (order === "id") return found;
  const urgencyOf = (entry: DirectoryEntry) => entry.openAlerts + (isStale(entry) ? URGENCY_OF_STALE : 0);
  return found.toSorted((a, b) => urgencyOf(b) - urgencyOf(a));
}

/** A real curve before the demo's, and one with books before one without. */
function firstChoice(entries: readonly DirectoryEntry[]): DirectoryEntry | undefined {
  const withRates = entries.filter(({ age }) => age.newest !== null);
  const real = withRates.filter(({ simulated }) => !simulated);
  const candidates = real.length > 0 ? real : withRates;
  return candidates.find(({ books }) => books.length > 0) ?? candidates[0] ?? entries[0];
}

function itemOf({ age, ...entry }: DirectoryEntry, now: number): Item {
  return { ...entry, lastDate: age.newest, freshness: freshnessAt(age, now) };
}

export function directoryRoute(app: App, context: ApiContext, directory: Directory): void {
  const schema = {
    summary: "Search, filter and rank the curves. It can be a second behind the other routes",
    querystring,
    response: okResponse(directorySchema),
  };
  const withSummary = async (item: Item) => ({ ...item, summary: await summaryIfStored(context, item.curve) });

  app.get("/v1/directory", { schema }, async (request, reply) => {
    const { from, limit, summaries } = request.query;
    const now = context.clock.now().getTime();
    const found = select(await directory.list(), request.query, now);
    const end = wantsEveryRow(request) ? found.length : from + limit;
    const items = found.slice(from, end).map((entry) => itemOf(entry, now));

    const hasSummaries = summaries === "true" && !wantsEveryRow(request);
    const page = {
      count: found.length,
      openAlerts: total(found.map(({ openAlerts }) => openAlerts)),
      openTrades: total(found.map(({ openTrades }) => openTrades)),
      suggested: firstChoice(found)?.curve ?? null,
      items: hasSummaries ? await mapConcurrently(items, SUMMARIES_AT_ONCE, withSummary) : items,
      next: end < found.length ? String(end) : null,
    };
    return pageReply(request, reply, page, () => tableOf(COLUMNS, items));
  });
}

import type { FastifyReply, FastifyRequest } from "fastify";
import type { KeyRange, Store } from "../../shared/pipeline/ports/ports.ts";
import { tableWith } from "../../shared/pipeline/queries/listing-csv.ts";
import type { Table } from "../../shared/pipeline/store/table.ts";
import { type Column, type CsvCell, tableOf } from "../../shared/util/csv.ts";
import type { ApiContext } from "./context.ts";
import { csvReply, csvStream, wantsCsv, wantsEveryRow } from "./csv-reply.ts";
import { inTurns } from "./turns.ts";

const ROWS_PER_TURN = 250;

/**
 * Reads up to `limit` rows, and the row after them. It reads a few in each turn of the event loop, so that other
 * requests are served meanwhile, and holds only what `keep` makes of each.
 */
export async function readRows<Row, Kept>(
  table: Table<Row>,
  store: Store,
  curve: string,
  { range, limit, keep }: { range: KeyRange; limit: number; keep(row: Row): Kept },
): Promise<{ rows: Kept[]; following: Row | undefined }> {
  const rows: Kept[] = [];
  for await (const page of inTurns(table.pages(store, curve, range, ROWS_PER_TURN))) {
    for (const row of page) {
      if (rows.length === limit) return { rows, following: row };
      rows.push(keep(row));
    }
  }
  return { rows, following: undefined };
}

/** A table from a key on, and its columns as CSV. */
interface TableRequest<Row> {
  readonly scope: string;
  readonly from?: string | undefined;
  readonly columns: readonly Column<Row>[];
}

/** Every row, as a stream of CSV. */
export function streamTable<Row>(
  context: ApiContext,
  reply: FastifyReply,
  table: Table<Row>,
  { scope, from, columns }: TableRequest<Row>,
): Promise<never> {
  return csvStream(context, reply, tableWith(columns), table.pages(context.store, scope, { from }, ROWS_PER_TURN));
}

/** A page, or every row where the request wants that. `keyOf` gives a row's key, which is where the next page starts. */
export async function keyedTableReply<Row>(
  context: ApiContext,
  reply: FastifyReply,
  table: Table<Row>,
  asked: TableRequest<Row> & { readonly limit: number; keyOf(row: Row): string },
): Promise<{ items: Row[]; next: string | null }> {
  if (wantsEveryRow(reply.request)) return streamTable(context, reply, table, asked);

  const { scope, from, limit, columns, keyOf } = asked;
  const rows = await table.range(context.store, scope, { from, limit: limit + 1 });
  const following = rows[limit];
  const page = { items: rows.slice(0, limit), next: following ? keyOf(following) : null };
  return pageReply(reply.request, reply, page, () => tableOf(columns, page.items));
}

export function linkNextPage(request: FastifyRequest, reply: FastifyReply, next: string | null): void {
  if (next === null) return;
  const url = new URL(request.url, "http://api");
  url.searchParams.set("from", next);
  reply.header("link", `<${url.pathname}${url.search}>; rel="next"`);
}

/** A `tableReply` whose Link header names the next page. */
export function pageReply<Body extends { next: string | null }>(
  request: FastifyRequest,
  reply: FastifyReply,
  body: Body,
  table: () => CsvCell[][],
): Body {
  linkNextPage(request, reply, body.next);
  return tableReply(request, reply, body, table);
}

/** Gives `body` for JSON or, where the request prefers it, `table` as CSV. */
export function tableReply<Body>(
  request: FastifyRequest,
  reply: FastifyReply,
  body: Body,
  table: () => CsvCell[][],
): Body {
  return wantsCsv(request) ? csvReply(request, reply, table()) : body;
}

import { setImmediate as nextTurn } from "node:timers/promises";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { KeyRange, Store } from "../../shared/pipeline/ports/ports.ts";
import type { Table } from "../../shared/pipeline/store/table.ts";
import { type CsvCell, toCsv } from "../../shared/util/csv.ts";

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
  for await (const page of table.pages(store, curve, range, ROWS_PER_TURN)) {
    for (const row of page) {
      if (rows.length === limit) return { rows, following: row };
      rows.push(keep(row));
    }
    await nextTurn();
  }
  return { rows, following: undefined };
}

/** A page of a table from a key on. `keyOf` gives a row's key, which is where the next page starts. */
export async function readPage<Row>(
  table: Table<Row>,
  store: Store,
  scope: string,
  { from, limit, keyOf }: { from?: string; limit: number; keyOf(row: Row): string },
): Promise<{ items: Row[]; next: string | null }> {
  const rows = await table.range(store, scope, { from, limit: limit + 1 });
  const following = rows[limit];
  return { items: rows.slice(0, limit), next: following ? keyOf(following) : null };
}

/** A `tableReply` whose Link header names the next page. */
export function pageReply<Body extends { next: string | null }>(
  request: FastifyRequest,
  reply: FastifyReply,
  body: Body,
  table: () => CsvCell[][],
): Body {
  const url = new URL(request.url, "http://api");
  if (body.next !== null) {
    url.searchParams.set("from", body.next);
    reply.header("link", `<${url.pathname}${url.search}>; rel="next"`);
  }
  return tableReply(request, reply, body, table);
}

/** Gives `body` for JSON or, where the request prefers it, `table` as CSV. */
export function tableReply<Body>(
  request: FastifyRequest,
  reply: FastifyReply,
  body: Body,
  table: () => CsvCell[][],
): Body {
  const accepted = request.headers.accept?.includes("text/csv") ? "csv" : "json";
  const format = new URL(request.url, "http://api").searchParams.get("format") ?? accepted;
  if (format === "json") return body;
  reply.type("text/csv; charset=utf-8");
  // The route's type knows only the JSON body.
  return toCsv(table()) as never;
}

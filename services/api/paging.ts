import { setImmediate as nextTurn } from "node:timers/promises";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { KeyRange, Store } from "../../shared/pipeline/ports/ports.ts";
import type { Table } from "../../shared/pipeline/store/table.ts";
import { type CsvCell, toCsv } from "../../shared/util/csv.ts";

const ROWS_A_TURN = 250;

/** Visits up to `limit` rows, a few each turn so that other requests are served meanwhile. Resolves with the row after. */
export async function visitRows<Row>(
  table: Table<Row>,
  store: Store,
  curve: string,
  range: KeyRange,
  limit: number,
  visit: (row: Row) => void,
) {
  let count = 0;
  for await (const page of table.pages(store, curve, range, ROWS_A_TURN)) {
    for (const row of page) {
      if (count++ === limit) return row;
      visit(row);
    }
    await nextTurn();
  }
  return undefined;
}

/** Sends `body` as JSON or, where the request prefers it, `table` as CSV. A Link header names the next page. */
export function sendPage<Body extends { next: string | null }>(
  request: FastifyRequest,
  reply: FastifyReply,
  body: Body,
  table: () => CsvCell[][],
): Body {
  const url = new URL(request.url, "http://api");
  const format = url.searchParams.get("format") ?? (request.headers.accept?.includes("text/csv") ? "csv" : "json");
  if (body.next !== null) {
    url.searchParams.set("from", body.next);
    reply.header("link", `<${url.pathname}${url.search}>; rel="next"`);
  }
  if (format === "json") return body;
  reply.type("text/csv; charset=utf-8");
  return toCsv(table()) as never;
}

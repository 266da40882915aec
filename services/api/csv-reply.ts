// Whether a request wants CSV, and the reply that gives it: at once, or as a stream.
import { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import type { CsvTable } from "../../shared/pipeline/queries/listing-csv.ts";
import { BYTE_ORDER_MARK, type CsvCell, toCsv } from "../../shared/util/csv.ts";
import { errorFields } from "../../shared/util/errors.ts";
import { attachmentHeader } from "./file-name.ts";
import { inTurns } from "./turns.ts";

/** As it was sent, without the defaults. */
const queryOf = (request: FastifyRequest) => new URL(request.url, "http://api").searchParams;

function formatOf(request: FastifyRequest): string {
  const accepted = request.headers.accept?.includes("text/csv") ? "csv" : "json";
  return queryOf(request).get("format") ?? accepted;
}

export const wantsCsv = (request: FastifyRequest): boolean => formatOf(request) !== "json";

/** A spreadsheet or a data frame follows no Link header, so CSV comes in pages only on request. */
export const wantsEveryRow = (request: FastifyRequest): boolean => wantsCsv(request) && !queryOf(request).has("limit");

/** The curve, the book or model, and what the route gives. */
function fileNameParts(request: FastifyRequest): string[] {
  const { curve, book, date } = request.params as Partial<Record<string, string>>;
  const query = request.query as Partial<Record<string, string>>;
  const lastSegment = request.routeOptions.url?.split("/").at(-1);
  const subject = lastSegment?.startsWith(":") ? "status" : lastSegment;
  return [curve, book ?? query.book ?? query.model ?? date, subject].filter((part) => part !== undefined);
}

/** Sets the reply's headers, and gives the text that the file starts with. */
function beginFile(request: FastifyRequest, reply: FastifyReply, rows: readonly (readonly CsvCell[])[]): string {
  const text = toCsv(rows);
  reply.type("text/csv; charset=utf-8");
  reply.header("content-disposition", attachmentHeader(fileNameParts(request), "csv"));
  return formatOf(request) === "csv-bom" ? BYTE_ORDER_MARK + text : text;
}

// These two give `never`, since a route's type knows only the JSON body.

/** `rows` start with the header. */
export function csvReply(request: FastifyRequest, reply: FastifyReply, rows: readonly (readonly CsvCell[])[]): never {
  return beginFile(request, reply, rows) as never;
}

/** Reads a batch only when the client has taken the earlier ones, and no more once it has gone. */
export async function csvStream<Row>(
  { log }: { readonly log: Log },
  reply: FastifyReply,
  table: CsvTable<Row>,
  batches: AsyncIterable<readonly Row[]>,
): Promise<never> {
  const { request } = reply;
  const paced = inTurns(batches);
  // Until the reply has begun, a failure can still be answered as a problem.
  const first = await paced.next();
  const opening = beginFile(request, reply, [table.header, ...table.cellsOf(first.value ?? [])]);

  async function* chunks(): AsyncGenerator<string> {
    yield opening;
    // Fastify would read all of a stream, to throw it away.
    if (request.method === "HEAD") return;
    try {
      for await (const rows of paced) yield toCsv(table.cellsOf(rows));
    } catch (error) {
      log.error({ route: request.routeOptions.url, ...errorFields(error) }, "A CSV reply was broken off");
      // To a proxy that speaks HTTP/1.0, an orderly close is the end of the file.
      reply.raw.socket?.resetAndDestroy();
      throw error;
    }
  }
  return Readable.from(chunks(), { highWaterMark: 1 }) as never;
}

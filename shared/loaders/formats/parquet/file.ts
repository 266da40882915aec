// A Parquet file to a grid: a heading row of its columns' names, and its rows. Columns are read one at a time.
import type { ColumnMetaData, FileMetaData, SchemaElement } from "hyparquet";
import * as z from "zod";
import { total } from "../../../math/statistics.ts";
import { InputError } from "../../../util/errors.ts";
import { type Budget, spendCells } from "../budget.ts";
import { checkSize, type Grid, rectangularGrid } from "../grid.ts";
import type { LeftOut } from "../left-out.ts";
import { checkBytes, LIMITS } from "../limits.ts";
import type { Source } from "../source.ts";
import { columnOf, PARSERS, type ParquetColumn } from "./columns.ts";
import { havePagesThatFit } from "./pages.ts";

const pandasSchema = z.object({ index_columns: z.array(z.unknown()) });
const UNNAMED_INDEX = /^__index_level_\d+__$/;
const NUMERIC_TYPES = ["INT32", "INT64", "FLOAT", "DOUBLE"];

const damaged = (name: string) =>
  new InputError(`${name}: the Parquet file cannot be read. It may be damaged or cut off. Export it again, or as CSV.`);

const place = (row: number, column: number) => `row ${row}, column ${column + 1}`;

function chunksOf({ row_groups }: FileMetaData): ColumnMetaData[] {
  return row_groups.flatMap(({ columns }) => columns.flatMap(({ meta_data }) => meta_data ?? []));
}

/** pandas writes its index after the other columns. */
function withIndexFirst(elements: readonly SchemaElement[], metadata: FileMetaData): SchemaElement[] {
  const pandas = metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value;
  const names = pandasSchema.safeParse(JSON.parse(pandas ?? "{}")).data?.index_columns ?? [];
  const index = elements.filter(({ name }) => names.includes(name));
  return [...index, ...elements.filter((element) => !index.includes(element))];
}

function nestedColumn(name: string, chunks: readonly ColumnMetaData[]): LeftOut {
  const numeric = chunks.filter(
    ({ path_in_schema, type }) => path_in_schema[0] === name && NUMERIC_TYPES.includes(type),
  );
  const numbers = total(
    numeric.map(({ num_values, statistics }) => Number(num_values - (statistics?.null_count ?? 0n))),
  );
  return { kind: "column", name, reason: "its cells are lists or records", numbers };
}

async function readColumn({ name, bytes }: Source, metadata: FileMetaData, element: SchemaElement) {
  const { parquetRead } = await import("hyparquet");
  const { compressors } = await import("hyparquet-compressors");
  const file = {
    byteLength: bytes.length,
    slice: (start: number, end?: number) => new Uint8Array(bytes.subarray(start, end)).buffer,
  };

  const column = columnOf(element, Number(metadata.num_rows));
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const pages: ArrayLike<unknown>[] = [];
    const onChunk = ({ columnData }: { columnData: ArrayLike<unknown> }) => pages.push(columnData);
    await parquetRead({
      file,
      metadata,
      compressors,
      parsers: PARSERS,
      columns: [element.name],
      rowStart,
      rowEnd,
      onChunk,
    });
    for (const page of pages) {
      for (let i = 0; i < page.length; i++) column.set(rowStart++, page[i]);
    }
    if (rowStart !== rowEnd) throw damaged(name);
  }
  return column;
}

async function readGrid(source: Source, budget: Budget): Promise<Grid> {
  const { name, bytes } = source;
  const { parquetMetadata, parquetSchema } = await import("hyparquet");
  const metadata = parquetMetadata(bytes, { geoparquet: false });
  const fields = parquetSchema(metadata).children;
  const flat = fields.filter(
    ({ children, element }) => children.length === 0 && element.repetition_type !== "REPEATED",
  );
  const elements = withIndexFirst(
    flat.map(({ element }) => element),
    metadata,
  );

  const rows = Number(metadata.num_rows);
  if (rows !== total(metadata.row_groups.map((group) => Math.abs(Number(group.num_rows))))) throw damaged(name);
  const names = new Set(elements.map((element) => element.name));
  const allChunks = chunksOf(metadata);
  const chunks = allChunks.filter(({ path_in_schema }) => names.has(path_in_schema[0] ?? ""));
  const unpacked = total(chunks.map((chunk) => Math.abs(Number(chunk.total_uncompressed_size))));
  checkBytes(name, unpacked, LIMITS.parquetBytes, "Parquet, unpacked");
  checkSize(name, { columns: elements.length });
  spendCells(name, budget, { rows, cells: rows * elements.length });
  if (!(await havePagesThatFit(bytes, chunks, elements, rows))) throw damaged(name);

  const columns: ParquetColumn[] = [];
  for (const element of elements) columns.push(await readColumn(source, metadata, element));
  const headings = elements.map((element) => (UNNAMED_INDEX.test(element.name) ? "" : element.name));
  const cell = (row: number, column: number) => {
    if (row === 0) return headings[column];
    return row > 0 && row <= rows ? columns[column]?.get(row - 1) : undefined;
  };
  const nested = fields.filter(({ element }) => !names.has(element.name));
  const leftOut = nested.map(({ element }) => nestedColumn(element.name, allChunks));
  return rectangularGrid(rows + 1, columns.length, cell, { name, place, leftOut });
}

export async function parquetGrid(source: Source, budget: Budget): Promise<Grid> {
  try {
    return await readGrid(source, budget);
  } catch (error) {
    throw error instanceof InputError ? error : damaged(source.name);
  }
}

// The library allocates and repeats whatever a page says, so one damaged count can cost gigabytes or minutes.
import type { ColumnMetaData, SchemaElement } from "hyparquet";
import type { parquetHeader } from "hyparquet/src/column.js";
import { LIMITS } from "../limits.ts";

type PageHeader = ReturnType<typeof parquetHeader>;
type Decompress = (packed: Uint8Array, length: number) => Uint8Array;

/** Some writers pad their last run to a block of this many values. */
const MOST_PADDING = 1024;
const LONGEST_VARINT = 5;

/** Whether the run-length encoding of `count` values has no run that is longer than they are. */
function runsFit(runs: Uint8Array, bitWidth: number, count: number): boolean {
  let at = 0;
  for (let seen = 0; seen < count && at < runs.length; ) {
    const size = runs.subarray(at, at + LONGEST_VARINT).findIndex((byte) => byte < 0x80) + 1;
    const header = runs.subarray(at, at + size).reduceRight((sum, byte) => 0x80 * sum + (byte & 0x7f), 0);
    const isPacked = header % 2 === 1;
    const length = isPacked ? 4 * (header - 1) : header / 2;
    if (size === 0 || length > count + MOST_PADDING) return false;
    seen += length;
    at += size + (isPacked ? (length * bitWidth) / 8 : Math.ceil(bitWidth / 8));
  }
  return true;
}

/** A page has flags that say which values are present, and then the values, which may be positions in a dictionary. */
function pageFits(page: PageHeader, body: Uint8Array, isOptional: boolean, decompress: Decompress): boolean {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = page;
  const header = first ?? second;
  if (!header) return true;

  const content = second ? body : decompress(body, size);
  const flagsAt = second?.repetition_levels_byte_length ?? (isOptional ? 4 : 0);
  const flagBytes =
    second?.definition_levels_byte_length ?? (isOptional ? Buffer.from(content.subarray(0, 4)).readUInt32LE() : 0);
  if (isOptional && !runsFit(content.subarray(flagsAt), 1, header.num_values)) return false;
  if (!header.encoding.endsWith("_DICTIONARY")) return true;

  const valuesAt = flagsAt + flagBytes;
  const rest = content.subarray(valuesAt);
  const values = second?.is_compressed && rest.length > 0 ? decompress(rest, size - valuesAt) : rest;
  return runsFit(values.subarray(1), values[0] ?? 0, header.num_values - (second?.num_nulls ?? 0));
}

async function chunkFits(file: Uint8Array, chunk: ColumnMetaData, isOptional: boolean, rowCount: number) {
  const { parquetHeader } = await import("hyparquet/src/column.js");
  const { decompressPage } = await import("hyparquet/src/datapage.js");
  const { compressors } = await import("hyparquet-compressors");
  const decompress: Decompress = (packed, length) => decompressPage(packed, length, chunk.codec, compressors);

  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const bytes = file.subarray(start, start + Number(chunk.total_compressed_size));
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let values = 0;
  while (reader.offset < bytes.length && values < chunk.num_values) {
    const page = parquetHeader(reader);
    const count = (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
    const words = page.dictionary_page_header?.num_values ?? 0;
    values += count;
    const isTooLarge = page.uncompressed_page_size > chunk.total_uncompressed_size || words > LIMITS.rows;
    if (isTooLarge || values > rowCount || count < 0 || !(page.compressed_page_size >= 0)) return false;

    const body = bytes.subarray(reader.offset, reader.offset + page.compressed_page_size);
    if (!pageFits(page, body, isOptional, decompress)) return false;
    reader.offset += page.compressed_page_size;
  }
  return values === Number(chunk.num_values);
}

/** Whether the pages of these flat columns agree with the sizes that the file's footer gives. */
export async function havePagesThatFit(
  file: Uint8Array,
  chunks: readonly ColumnMetaData[],
  elements: readonly SchemaElement[],
  rowCount: number,
): Promise<boolean> {
  const required = new Set(
    elements.filter(({ repetition_type }) => repetition_type === "REQUIRED").map(({ name }) => name),
  );
  for (const chunk of chunks) {
    const isOptional = !required.has(chunk.path_in_schema[0] ?? "");
    if (!(await chunkFits(file, chunk, isOptional, rowCount))) return false;
  }
  return true;
}

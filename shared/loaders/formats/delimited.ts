// Delimited text to a grid. The grid keeps the text's bytes, and makes a cell when it is asked for.
import type { Budget } from "./budget.ts";
import { ByteWriter } from "./byte-writer.ts";
import { type CellOffsets, cellOffsetsOf, type Lines, linesOf } from "./cell-offsets.ts";
import { checkSize, type Grid, gridOfCells } from "./grid.ts";
import { LIMITS } from "./limits.ts";
import { guessSeparator, SPACES, splitOnSpaces } from "./separators.ts";
import { bufferOf } from "./text.ts";

const DOS_END_OF_FILE = 0x1a;
const LARGEST_COPIED_BYTES = 2 ** 23;
const QUOTED = /^ *"(.*)"\s*$/s;
/** Excel lets a file declare its separator in a first line such as "sep=;". */
const DECLARED_SEPARATOR = /^"?sep=([\t -~])/;

const place = (row: number, column: number) => `line ${row + 1}, column ${column + 1}`;

function unquoted(cell: string): string {
  const inner = cell.includes('"') ? QUOTED.exec(cell)?.[1] : undefined;
  return inner === undefined ? cell : inner.replaceAll('""', '"').replace(/\r+\n?/g, "\n");
}

function withoutEndOfFileMarks(text: Buffer): Buffer {
  const end = text.findLastIndex((byte) => byte !== DOS_END_OF_FILE && byte !== 0x0a && byte !== 0x0d) + 1;
  return text.includes(DOS_END_OF_FILE, end) ? text.subarray(0, end) : text;
}

/** The same text with a tab between its cells, so that it is kept like any other. */
function withTabs(name: string, lines: Lines, length: number, budget: Budget): Buffer {
  // A cell's unit may come a space further off, as in `"a"%`.
  const tabbed = new ByteWriter(name, budget, 2 * length + 1);
  for (let index = 0; index < lines.count; index++) {
    const line = lines.line(index, LIMITS.cellBytes + 1);
    if (Buffer.byteLength(line) > LIMITS.cellBytes) checkSize(name, { columns: Number.POSITIVE_INFINITY });
    const cells = splitOnSpaces(line).map((cell) => cell.replaceAll("\t", " "));
    tabbed.write(Buffer.from(`${cells.join("\t")}\n`));
  }
  return bufferOf(tabbed.bytes);
}

/** Cutting a string is several times quicker than decoding bytes. It needs a copy of the text, with a letter a byte. */
function textReader(text: Buffer): (start: number, end: number) => string {
  const whole = text.length <= LARGEST_COPIED_BYTES ? text.toString("utf8") : undefined;
  if (whole?.length === text.length) return (start, end) => whole.slice(start, end);
  return (start, end) => text.toString("utf8", start, end);
}

function gridOfOffsets(name: string, text: Buffer, offsets: CellOffsets, isSpaced: boolean): Grid {
  const { rowCount, width, cellEnds, rowStarts, cellsBefore } = offsets;
  const lengthOf = (row: number) => (row >= 0 && row < rowCount ? cellsBefore[row + 1]! - cellsBefore[row]! : 0);

  const textBetween = textReader(text);
  const hasQuotations = text.includes('"');

  function cell(row: number, column: number): string | undefined {
    if (!(column >= 0 && column < lengthOf(row))) return undefined;
    const index = cellsBefore[row]! + column;
    const start = column === 0 ? rowStarts[row]! : cellEnds[index - 1]! + 1;
    const written = textBetween(start, cellEnds[index]!);
    return hasQuotations ? unquoted(written) : written;
  }
  const row = (index: number) => Array.from({ length: lengthOf(index) }, (_, column) => cell(index, column));
  return gridOfCells({ rowCount, width, cell, row }, { name, isSpaced, place });
}

/** `content` is UTF-8. */
export function delimitedGrid(name: string, content: Buffer, budget: Budget): Grid {
  const text = withoutEndOfFileMarks(content);
  const lines = linesOf(name, text);
  const separator = DECLARED_SEPARATOR.exec(lines.line(0, 8))?.[1] ?? guessSeparator(lines);

  const isSpaced = separator === SPACES;
  const delimited = isSpaced ? withTabs(name, lines, text.length, budget) : text;
  const mark = isSpaced ? "\t" : separator;
  return gridOfOffsets(name, delimited, cellOffsetsOf(name, delimited, mark.charCodeAt(0), budget), isSpaced);
}

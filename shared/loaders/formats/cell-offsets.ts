// Where the lines and cells of a UTF-8 text lie. Four bytes for a cell are a tenth of what a string for it would take.
import { InputError } from "../../util/errors.ts";
import { type Budget, spendCells } from "./budget.ts";
import { checkSize } from "./grid.ts";
import { LIMITS, megabytes } from "./limits.ts";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const LARGEST_POOLED_BYTES = 2 ** 25;

export interface Lines {
  readonly count: number;
  /** Without its line end, and cut after `mostBytes`. */
  line(index: number, mostBytes: number): string;
}

export interface CellOffsets {
  readonly rowCount: number;
  readonly width: number;
  /** Where each cell ends. The next one of its row starts a byte later. */
  readonly cellEnds: Uint32Array;
  /** The byte at which each row starts. */
  readonly rowStarts: Uint32Array;
  /** The number of cells before each row, and last the number of all. */
  readonly cellsBefore: Uint32Array;
}

/** The first byte from `start` that is the mark or ends a line. */
function findEnd(text: Uint8Array, start: number, mark: number): number {
  let at = start;
  while (at < text.length) {
    const byte = text[at];
    if (byte === mark || byte === LINE_FEED || byte === RETURN) break;
    at++;
  }
  return at;
}

/** A line ends with a line feed after any returns, or with one return. */
function nextLine(text: Uint8Array, end: number): number {
  let at = end;
  while (text[at] === RETURN && at - end < 8) at++;
  return text[at] === LINE_FEED ? at + 1 : end + 1;
}

export function linesOf(name: string, text: Buffer): Lines {
  const starts = new Uint32Array(Math.min(text.length, LIMITS.rows) + 1);
  let count = 0;
  for (let at = 0; at < text.length; at = nextLine(text, findEnd(text, at, LINE_FEED))) {
    if (count >= LIMITS.rows) checkSize(name, { rows: count + 1 });
    starts[count++] = at;
  }

  function line(index: number, mostBytes: number): string {
    const start = text.subarray(starts[index]).subarray(0, mostBytes);
    return start.toString("utf8", 0, findEnd(start, 0, LINE_FEED));
  }
  return { count, line };
}

/** Past the quotation that opens this cell, if one does. -1 if it is never closed. */
function skipQuotation(text: Uint8Array, start: number): number {
  let at = start;
  while (text[at] === SPACE) at++;
  if (text[at] !== QUOTE) return start;
  for (at++; at < text.length; at++) {
    if (text[at] !== QUOTE) continue;
    at++;
    if (text[at] !== QUOTE) return at;
  }
  return -1;
}

function badCell(name: string, row: number, isUnclosed: boolean): InputError {
  const fault = isUnclosed
    ? "a quotation is never closed"
    : `a cell is over the limit of ${megabytes(LIMITS.cellBytes)}`;
  return new InputError(`${name}, line ${row}: ${fault}. Check the quotation marks there.`);
}

/** Spare room is free only in a block so large that it comes straight from the system. */
function trimmed(offsets: Uint32Array, length: number): Uint32Array {
  return offsets.byteLength > LARGEST_POOLED_BYTES ? offsets : offsets.slice(0, length);
}

export function cellOffsetsOf(name: string, text: Uint8Array, separator: number, budget: Budget): CellOffsets {
  const cellEnds = new Uint32Array(Math.min(text.length + 1, budget.cells));
  const rowStarts = new Uint32Array(Math.min(text.length, LIMITS.rows));
  const cellsBefore = new Uint32Array(rowStarts.length + 1);
  let rows = 0;
  let cells = 0;
  let width = 0;

  for (let at = 0; at < text.length && cells <= budget.cells; ) {
    rowStarts[rows++] = at;
    let end: number;
    do {
      const unquoted = skipQuotation(text, at);
      if (unquoted < 0) throw badCell(name, rows, true);
      end = findEnd(text, unquoted, separator);
      if (end - at > LIMITS.cellBytes) throw badCell(name, rows, false);
      cellEnds[cells++] = end;
      at = end + 1;
    } while (end < text.length && text[end] === separator);
    at = nextLine(text, end);
    cellsBefore[rows] = cells;
    width = Math.max(width, cells - cellsBefore[rows - 1]!);
  }

  checkSize(name, { columns: width });
  spendCells(name, budget, { rows, cells });
  return {
    rowCount: rows,
    width,
    cellEnds: trimmed(cellEnds, cells),
    rowStarts: trimmed(rowStarts, rows),
    cellsBefore: trimmed(cellsBefore, rows + 1),
  };
}

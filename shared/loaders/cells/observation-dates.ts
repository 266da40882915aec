// The dates of a curve's observations. They have more forms than other dates: time stamps, quarters and plain years.

import { type Cell, cellError, excerptOf, type Grid, textOf } from "../formats/grid.ts";
import { parseDateCell, partsOf, type WrittenDate, wholeMonth } from "./date-cells.ts";
import {
  type DateColumn,
  type DistinctCells,
  distinctCellsOf,
  type OrderHints,
  readDistinctDates,
} from "./date-column.ts";
import { dateOfInstant, judgeStamps, LOCAL_MIDNIGHT, parseInstant } from "./time-stamps.ts";

export interface DateHints extends OrderHints {
  /** What the user said, or else how the curve's earlier files were read. */
  readonly timezone?: string | undefined;
  /** The stated format has no separators, and is not YYYYMMDD. */
  readonly isCompact?: boolean;
  /** The user named the column, so a plain year is a date too. */
  readonly isStated?: boolean;
}

export interface ObservationDates extends DateColumn {
  /** Set when the dates depended on it. */
  readonly timezone: string | undefined;
}

export const isCompactFormat = (format = ""): boolean => /^(?:(?:DDMM|MMDD)(?:YY){1,2}|YYMMDD)$/i.test(format);

const YEAR_AND_QUARTER = /^((?:18|19|20)\d\d)[ /-]?[QT]([1-4])$/i;
const QUARTER_AND_YEAR = /^[QT]([1-4])[ /-]?((?:18|19|20)\d\d)$/i;
/** YYYYMMDDhhmm, with or without seconds. */
const COMPACT_STAMP = /^((?:19|20)\d\d[01]\d[0-3]\d)(?:[T ]?\d{4}|[T ]?\d{6})$/;
const MONTHS_PER_QUARTER = 3;

function fromQuarter(text: string): WrittenDate | undefined {
  const yearFirst = YEAR_AND_QUARTER.exec(text)?.slice(1);
  const [year, quarter] = yearFirst ?? QUARTER_AND_YEAR.exec(text)?.slice(1).reverse() ?? [];
  return year ? wholeMonth(Number(year), MONTHS_PER_QUARTER * (Number(quarter) - 1) + 1) : undefined;
}

/** Such as DDMMYYYY or YYMMDD, in the order that the user stated. A spreadsheet drops the zero of 01032025. */
function fromDigits(text: string): WrittenDate | undefined {
  const digits = text.length === 7 ? `0${text}` : text;
  const [, first, second, year] = /^(\d\d)(\d\d)(\d\d|(?:19|20)\d\d)$/.exec(digits) ?? [];
  if (!year) return undefined;
  return { parts: [Number(first), Number(second), Number(year)], isAmbiguous: true, isNumeric: true };
}

function instantIn(cell: Cell): number | undefined {
  const instant = parseInstant(cell);
  return instant === undefined || COMPACT_STAMP.test(textOf(cell)) ? undefined : instant;
}

export function parseObservationDate(cell: Cell, hints: DateHints = {}): WrittenDate | undefined {
  const text = textOf(cell);
  const instant = instantIn(text);
  if (instant !== undefined) {
    return {
      parts: partsOf(dateOfInstant(instant, hints.timezone)),
      isNumeric: !text.includes(":") && !text.includes("("),
    };
  }
  if (hints.isStated && /^(?:18|19|20)\d\d$/.test(text)) return wholeMonth(Number(text), 1);

  const stated = hints.isCompact ? fromDigits(text) : undefined;
  return stated ?? parseDateCell(COMPACT_STAMP.exec(text)?.[1] ?? cell) ?? fromQuarter(text);
}

const STAMP_NOTES = {
  [LOCAL_MIDNIGHT]:
    "Time stamps late on a Sunday in UTC are midnights further east, so each stamp counts for the next day. If not, give --timezone.",
  unknown: "Time stamps count for their day in UTC. If the market's day is another, give --timezone.",
};

/** The zone in which to read the column's stamps, and a note on it. Throws where they fall on the wrong days. */
function zoneOfStamps({ grid, column, cells }: DistinctCells, known: string | undefined) {
  const stamps: { cell: Cell; row: number; instant: number }[] = [];
  for (const { cell, row } of cells) {
    const instant = instantIn(cell);
    if (instant !== undefined) stamps.push({ cell, row, instant });
  }
  const [first] = stamps;
  if (!first) return { notes: [] };
  if (known === LOCAL_MIDNIGHT) return { timezone: known, notes: [STAMP_NOTES[known]] };
  if (known) return { timezone: known, notes: [`Time stamps count for their day in ${known}.`] };

  const verdict = judgeStamps(stamps.map(({ instant }) => instant));
  if (verdict === "utc") return { notes: [] };
  if (verdict === "doubtful") {
    const fault = `stamps such as ${excerptOf(first.cell)} fall on Sundays or Saturdays in UTC, so the market's days may be others.`;
    throw cellError(grid, first.row, column, `${fault} Give its --timezone, such as Asia/Tokyo, or UTC.`);
  }
  return { timezone: verdict === LOCAL_MIDNIGHT ? verdict : undefined, notes: [STAMP_NOTES[verdict]] };
}

export function readObservationDates(grid: Grid, column: number, hints: DateHints): ObservationDates {
  const distinct = distinctCellsOf(grid, column);
  const { timezone, notes } = zoneOfStamps(distinct, hints.timezone);
  const zoned = { ...hints, timezone };
  const read = readDistinctDates(distinct, hints, (cell) => parseObservationDate(cell, zoned));
  return { ...read, timezone, notes: [...read.notes, ...notes] };
}

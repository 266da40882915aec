// A spreadsheet's cell, as a grid holds it. Its number format says whether a number is a date or a percentage.
import type { CellObject } from "@e965/xlsx";
import { fromDayNumber } from "../../../rates/dates/dates.ts";
import { getOrCreate } from "../../../util/collections.ts";
import type { Cell } from "../grid.ts";
import type { Workbook } from "./library.ts";

/** The serial number of 1970-01-01, in each way of counting. */
const SERIAL_OF_1970 = { from1900: 25_569, from1904: 24_107 };
/** The day after 9999-12-31. */
const SERIAL_LIMIT = 2_958_466;
const HALF_A_SECOND = 0.5 / 86_400;
/** What a spreadsheet keeps of a number. */
const SIGNIFICANT_DIGITS = 15;
/** Quoted or escaped text, padding, and a colour or condition. */
const LITERALS = /"[^"]*"|[\\_*].|\[[^\]]*\]/g;

const ERRORS: Readonly<Record<number, string>> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
  42: "#N/A",
};

type NumberReader = (value: number) => Cell;

const asPercent = (value: number) => `${Number(value.toPrecision(SIGNIFICANT_DIGITS))}%`;

function readerOf(format: string, workbook: Workbook): NumberReader {
  if (format.replace(LITERALS, "").includes("%")) return (value) => asPercent(100 * value);
  // A sign that is only written after the number does not scale it.
  if (/\\%|" ?%"/.test(format)) return asPercent;
  if (!workbook.isDateFormat(format)) return (value) => value;

  const origin = workbook.counts1904 ? SERIAL_OF_1970.from1904 : SERIAL_OF_1970.from1900;
  return (value) => {
    const isDay = value >= 1 && value < SERIAL_LIMIT;
    return isDay ? fromDayNumber(Math.floor(value + HALF_A_SECOND) - origin) : value;
  };
}

export function cellReaderOf(workbook: Workbook): (cell: CellObject | undefined) => Cell {
  const readers = new Map<string, NumberReader>();
  return (cell) => {
    if (cell?.t === "e") return ERRORS[Number(cell.v)] ?? "#N/A";
    if (cell?.v === undefined || cell.v === null || cell.t === "z") return null;
    if (typeof cell.v !== "number") return String(cell.v);
    if (!Number.isFinite(cell.v)) return "#DAMAGED!";
    const format = typeof cell.z === "string" ? cell.z : "General";
    return getOrCreate(readers, format, () => readerOf(format, workbook))(cell.v);
  };
}

// Finds a table's dates, and decides from all of them which part is the day.

import { leastBy } from "../../math/statistics.ts";
import { dayNumber, type IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import type { DateOrder } from "../choices.ts";
import { faultAt, type Grid, sampleOf, shown, textOf, widthOf } from "../formats/grid.ts";
import { fullYear, type Written, writtenDate } from "./date-cells.ts";

const DATE_WORDS = /date|datum|\bdata\b|period|fecha|time|month|\bday\b|^d$|as.?of|日|날짜/i;
export const OTHER_DATES = /matur|expir|venc|fällig|updat|settle|issue|publi|realtime|release|modif/i;
export const HEADER_DEPTH = 40;

/** The column whose cells are dates of observation, if one is. */
export function dateColumnOf({ rows }: Grid): number | undefined {
  const sample = [...rows.slice(0, HEADER_DEPTH), ...sampleOf(rows.slice(HEADER_DEPTH), 40)];
  const candidates = Array.from({ length: Math.min(widthOf(sample), 200) }, (_, column) => {
    const dates = sample.map((row) => writtenDate(row[column]));
    const first = dates.findIndex(Boolean);
    const heading = textOf(sample.slice(0, Math.max(0, first)).findLast((row) => textOf(row[column]))?.[column]);
    const found = dates.filter((date) => date !== undefined);
    const isOther = OTHER_DATES.test(heading);
    const isNamed = DATE_WORDS.test(heading) && !isOther;
    // Numbers are dates only under such a heading, or where a whole first column is.
    const isNumeric = found.every((date) => date.isNumeric);
    const filled = sample.slice(first).filter((row) => textOf(row[column])).length;
    const isCredible = !isNumeric || isNamed || (column === 0 && found.length > 0.7 * filled);
    const weight = (isNamed ? 2 : 1) * (isOther ? 0.2 : 1) * (isNumeric ? 0.7 : 1) * (found[0]?.isMonth ? 0.4 : 1);
    return { column, score: isCredible ? found.length * weight : 0 };
  }).filter(({ score }) => score > 0);
  return candidates.length > 0 ? leastBy(candidates, ({ score }) => -score).column : undefined;
}

export function orderIn(format: string): DateOrder {
  const letters = [...new Set(format.toLowerCase().replace(/b/g, "m").match(/[ymd]/g))].join("");
  if (letters === "ymd" || letters === "dmy" || letters === "mdy") return letters;
  throw new InputError(`--date-format "${format}" is not understood. Write it like DD/MM/YYYY, MM/DD/YY or ymd.`);
}

const twoDigits = (count: number) => (count < 10 ? `0${count}` : count);

export function dateFrom({ parts, isOpen }: Written, order: DateOrder): IsoDate | undefined {
  const [a, b, c] = parts;
  const [written, month, day] = !isOpen || order === "ymd" ? parts : order === "dmy" ? [c, b, a] : [c, a, b];
  const year = fullYear(written);
  const isReal =
    month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= new Date(Date.UTC(year, month, 0)).getUTCDate());
  return isReal && year >= 1000 ? `${year}-${twoDigits(month)}-${twoDigits(day)}` : undefined;
}

export interface OrderHints {
  /** The user's word. */
  readonly stated?: DateOrder | undefined;
  /** What the curve's earlier files, or the publisher, use. It counts when the column leaves the order open. */
  readonly usual?: DateOrder | undefined;
}

function spanOf(dates: readonly Written[], order: DateOrder): number {
  const sorted = dates.map((date) => dateFrom(date, order)!).sort();
  return dayNumber(sorted.at(-1)!) - dayNumber(sorted[0]!);
}

/** Nothing when both day-first and month-first fit. */
function decideOrder(open: readonly Written[], usual: DateOrder | undefined): DateOrder | undefined {
  const orders = ["mdy", "dmy", "ymd"] as const;
  const misfits = orders.map((order) => open.filter((date) => !dateFrom(date, order)).length);
  const best = orders.filter((_, i) => misfits[i] === Math.min(...misfits));
  // A date that no order reads is reported by the caller.
  if (best.length === 1 || !misfits.includes(0)) return best[0];
  if (usual && best.includes(usual)) return usual;
  // Two-digit years can nearly always be read first too. The wrong reading scatters the dates over decades.
  const others = best.filter((order) => order !== "ymd");
  if (best.includes("ymd") && others.every((order) => 5 * spanOf(open, "ymd") < spanOf(open, order))) return "ymd";
  return others.length === 1 ? others[0] : undefined;
}

export interface DatedRows {
  /** For each row of the grid: its date, if it has one. */
  readonly dates: readonly (IsoDate | undefined)[];
  /** Set when the dates depended on it. */
  readonly order: DateOrder | undefined;
  readonly notes: string[];
}

const ORDER_NAMES = { dmy: "day first", mdy: "month first", ymd: "year first" };

export function readDates(grid: Grid, column: number, hints: OrderHints): DatedRows {
  const known = new Map<unknown, Written | undefined>();
  const cells = grid.rows.map((row) => row[column]);
  for (const cell of cells) {
    if (!known.has(cell)) known.set(cell, writtenDate(cell));
  }
  const written = [...known.values()].filter((date) => date !== undefined);
  const open = written.filter(({ isOpen }) => isOpen);
  const order = open.length > 0 ? (hints.stated ?? decideOrder(open, hints.usual)) : undefined;
  if (open.length > 0 && !order) {
    const row = cells.findIndex((cell) => known.get(cell)?.isOpen);
    throw faultAt(
      grid,
      row,
      column,
      `${shown(cells[row])} could be day first or month first, and no other date settles it. Give --date-format DD/MM/YYYY or MM/DD/YYYY.`,
    );
  }
  const dates = cells.map((cell, row) => {
    const parts = known.get(cell);
    const date = parts && dateFrom(parts, order ?? "ymd");
    if (!parts || date) return date;
    const read = parts.isOpen ? `, read ${ORDER_NAMES[order!]} like the others` : "";
    throw faultAt(grid, row, column, `${shown(cell)} is not a real date${read}. Correct it, or check --date-format.`);
  });
  const notes = [
    order && `Dates are read ${ORDER_NAMES[order]}.`,
    open.some(({ parts }) => parts[2] < 100) && "Two-digit years are read as 1950 to 2049.",
    written.some(({ isMonth }) => isMonth) && "Months without a day are dated the 1st.",
  ];
  return { dates, order, notes: notes.filter((note) => typeof note === "string") };
}

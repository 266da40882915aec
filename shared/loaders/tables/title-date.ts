// The one date of a table whose rows have none.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf } from "../../util/collections.ts";
import { type OrderHints, readDates } from "../cells/date-column.ts";
import { datesInText } from "../cells/dates-in-text.ts";
import type { DateOrder } from "../choices.ts";
import { type Grid, gridOfRows, textOf } from "../formats/grid.ts";
import { MATURITY_WORDS, OTHER_DATES } from "./heading-words.ts";
import { NoTableError } from "./table.ts";
import type { UndatedTable } from "./undated-table.ts";

export interface TitleDate {
  readonly date: IsoDate;
  readonly order: DateOrder | undefined;
  readonly note: string;
}

const SEARCHED_CHARACTERS = 20_000;

/** The name of a grid's file, without its folders, its archive, its sheet and its extensions. */
export function fileStemOf({ name, sheet }: Grid): string {
  const path = sheet === undefined ? name : name.slice(0, name.lastIndexOf(", sheet "));
  const base = path.split(/[\\/]|: /).at(-1) ?? "";
  const stem = base.replace(/(\.[a-z][a-z\d]{1,6}){1,2}$/i, "");
  // A hash, such as 84d7618c, would pass for 84 days.
  return stem.replace(/(?<![a-z\d])(?=\d*[a-f])[a-f\d]{8,}(?![a-z\d])/gi, "");
}

/** The texts that may date a table, the nearest first. A date of printing or of an update does not. */
function placesOf(table: UndatedTable, earlier: readonly UndatedTable[]): { place: string; text: string }[] {
  const titleOf = ({ headings }: UndatedTable) => {
    const lines = headings.map(({ cells }) => cells.map(textOf).join(" ").slice(0, SEARCHED_CHARACTERS));
    const isOtherDate = (line: string) => {
      const caption = line.slice(0, Math.max(0, line.search(/\d/)));
      return (
        OTHER_DATES.test(caption) ||
        /print|generat|creat|export/i.test(caption) ||
        (MATURITY_WORDS.test(caption) && /date/i.test(caption))
      );
    };
    return lines.filter((line) => !isOtherDate(line)).join("\n");
  };
  return [
    { place: "above the table", text: titleOf(table) },
    { place: "at the top of the file", text: earlier.slice(0, 1).map(titleOf).join("") },
    { place: "in the sheet's name", text: table.grid.sheet ?? "" },
    { place: "in the file's name", text: fileStemOf(table.grid) },
  ];
}

/** Throws unless the nearest text with any date has just one. `earlier` are the tables above this one. */
export function titleDate(table: UndatedTable, earlier: readonly UndatedTable[], hints: OrderHints): TitleDate {
  const { name } = table.grid;
  for (const { place, text } of placesOf(table, earlier)) {
    const written = datesInText(text).map((date) => [date]);
    if (written.length === 0) continue;
    const { dates, order } = readDates(gridOfRows(written, { name, place: () => place }), 0, hints);
    const distinct = [...new Set(dates)].filter((date) => date !== undefined);
    if (distinct.length > 1) {
      const listed = distinct.slice(0, 4).join(", ");
      throw new NoTableError(
        `${name}: the rows have no dates, and several stand ${place}: ${listed}. Give the right one with --date.`,
      );
    }
    const date = firstOf(distinct);
    return { date, order, note: `The date is the one ${place}, ${date}. If not, give --date.` };
  }
  throw new NoTableError(`${name}: no dates were found. If the table is of one day, give it, as in --date 2025-03-14.`);
}

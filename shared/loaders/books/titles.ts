// What the lines above a table say of it: its date, and the unit of its amounts.
import type { IsoDate } from "../../rates/dates/dates.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { type OrderHints, readDates } from "../cells/date-column.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cells, gridOfRows, textOf } from "../formats/grid.ts";
import { firstTextOf, type HeadedTable, isComment } from "./headed-table.ts";

export const AS_OF_WORDS =
  /\bas[ _-]?(of|at|on)\b|valuation|valued|measurement date|(report(ing)?|position|holdings?|statement) date|stichtag/i;
export const DATE_IN_TEXT =
  /\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}(?:st|nd|rd|th)?[ -]\p{L}{3,9}\.?[ ,-]+\d{2,4}|\p{L}{3,9}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}/gu;

/** The date that a title gives, as in "Valuation date: 31 March 2025" or "Holdings as of", with a date beside it. */
export function titleDate({ grid, titles }: HeadedTable, hints: OrderHints): IsoDate | undefined {
  for (const row of titles) {
    // A comma in a date may have split it into two cells.
    const text = row.cells.map(textOf).join(" ");
    const words = /^date:?$/i.test(firstTextOf(row)) ? 0 : text.search(AS_OF_WORDS);
    const written = words < 0 ? undefined : text.slice(words).match(DATE_IN_TEXT)?.find(isTextDate);
    if (!written) continue;
    const place = () => grid.place(row.index, 0);
    return readDates(gridOfRows([[written]], { name: grid.name, place }), 0, hints).dates[0];
  }
  return undefined;
}

const CURRENCY = String.raw`(?:[$£€¥]|\b(?:usd|gbp|eur|jpy|cad|chf|aud))`;

function unitPattern(words: string, letters: string): RegExp {
  // After a number, as in "£500 million", it is the size of something else. In "Thousand Oaks" it is part of a name.
  const beginsName = String.raw`(?<!(?:\bin|${CURRENCY}) ?)(?:thousand|million|billion) (?!${CURRENCY}|of |dollar|pound|euro|yen)\w`;
  const inWords = String.raw`(?<![\d][ .]?)\b(?!${beginsName})(?:${words})\b`;
  const afterCurrency = String.raw`${CURRENCY}[ _]?['’]?(?:${letters})(?![\w,.]?\w)`;
  const inBrackets = String.raw`\((?:in )?['’]?(?:${letters})\)`;
  return new RegExp(`${inWords}|${afterCurrency}|${inBrackets}`, "i");
}

const UNITS = [
  { unit: 1e9, pattern: unitPattern("billions?|bn|mrd", "bn?") },
  { unit: 1e6, pattern: unitPattern("millions?|mn|mio|m(?:usd|gbp|eur)", "m|mm|mn|000,000s?") },
  { unit: 1e3, pattern: unitPattern("thousands?|tsd|teur|(?<=['’]|in )000s?|k(?:usd|gbp|eur)", "k|000['’]?s?") },
];

const unitIn = (text: string) => UNITS.find(({ pattern }) => pattern.test(text.replaceAll("_", " ")))?.unit;

/** A footnote may speak of anything, so it counts only where it says what the figures are in. */
const STATES_UNIT = /\b(amounts?|figures|values|flows|numbers|payments)\b[\w ]{0,30}\bin\b|^\W*in\b/i;

const lineOf = (cells: Cells) => cells.map(textOf).join(" ").trim();

/** Of a line such as "Units: 1000". */
export function statedUnit(cells: Cells): number | undefined {
  const [, power] = /^(?:units?|scale):? +[$£€¥]?(1(?:,?000)+)$/i.exec(lineOf(cells)) ?? [];
  return power ? Number(power.replaceAll(",", "")) : undefined;
}

/** Any other title that labels a number is passed over. */
function unitInTitle(cells: Cells): number | undefined {
  const stated = statedUnit(cells);
  if (stated) return stated;
  return cells.some((cell) => isNumber(cell) && textOf(cell) !== "'000") ? undefined : unitIn(lineOf(cells));
}

/**
 * 1000 for amounts in thousands. The column's own heading comes first, then the titles, then footnotes and comments.
 * A line that matches `aboutOthers` speaks of other columns.
 */
export function unitOf(table: HeadedTable, column: number, aboutOthers?: RegExp): number {
  const { grid, titles, heading, units = [], remarks = [] } = table;
  const own = `${heading[column] ?? ""} (${units[column]?.replace(/[()]/g, "") ?? ""})`;
  const comments = grid.rows.filter((cells) => isComment({ cells }));
  const notes = [...remarks.map(({ cells }) => cells), ...comments].filter((cells) => STATES_UNIT.test(lineOf(cells)));
  const lines = [...titles.map(({ cells }) => cells), ...notes].filter((cells) => !aboutOthers?.test(lineOf(cells)));
  return unitIn(own) ?? lines.map(unitInTitle).find((unit) => unit !== undefined) ?? 1;
}

export const unitNote = (unit: number): string[] =>
  unit === 1 ? [] : [`Amounts are in units of ${unit.toLocaleString("en-US")}.`];

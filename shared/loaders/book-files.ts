// The small tables that describe a book: cash flows, holdings and fills.

import { parseTenor, tenorLabel } from "../rates/curves/tenor.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { CashFlow } from "../rates/portfolio/book.ts";
import type { Holding } from "../rates/portfolio/positions.ts";
import { InputError } from "../util/errors.ts";
import { writtenDate } from "./cells/date-cells.ts";
import { orderIn, readDates } from "./cells/date-column.ts";
import { labelIn, unitNamedIn, YEARS_IN } from "./cells/labels.ts";
import { numberIn } from "./cells/numbers.ts";
import { openSource } from "./formats/containers.ts";
import { type Cell, faultAt, type Grid, shown, textOf } from "./formats/grid.ts";
import type { Source } from "./formats/source.ts";

const CURRENCY = /^(?:[A-Z]{3}|R?\$|[€£¥])\s*|\s*(?:[A-Z]{3}|[$€£¥])$/g;
const AMOUNT =
  /amount|cash|flow|^payments?$|benefit|value|face|notional|betrag|montant|valor|liabilit|quantity|lots|contracts/i;

/** Large amounts are written in groups, so 1,000 and 1.000 are settled by the rest of the column. */
function amountsIn(grid: Grid, rows: readonly number[], column: number): number[] {
  const cells = rows.map((row) => grid.rows[row]![column]);
  const texts = cells.map((cell) =>
    typeof cell === "string"
      ? cell
          .trim()
          .replace(/^\((.*)\)$/, "-$1")
          .replace(/^([-−]?)(.*)$/s, (_, sign, rest) => (sign && "-") + rest.replace(CURRENCY, ""))
          .replace(/[\s'’]/g, "")
      : "",
  );
  const shows = (mark: string, other: string) =>
    texts.some((text) =>
      new RegExp(`[${mark}](\\d{1,2}|\\d{4,})$|(^-?0|\\d{4})[${mark}]|[${other}]\\d{3}[.,]`).test(text),
    );
  const decimal = shows(".", ",") ? "." : shows(",", ".") ? "," : undefined;
  return cells.map((cell, i) => {
    const text = texts[i]!;
    if (!decimal && /\.\d{3}$/.test(text)) {
      throw faultAt(
        grid,
        rows[i]!,
        column,
        `${shown(cell)} could have a decimal point or a thousands mark. Write it without one, or with two decimals.`,
      );
    }
    const mark = decimal === "," ? "." : ",";
    const isGrouped = new RegExp(`^[-+]?\\d{1,3}([${mark}]\\d{2,3})*[${mark}]\\d{3}([^\\d${mark}]\\d*)?$`).test(text);
    const amount =
      typeof cell === "number" ? cell : isGrouped || !text.includes(mark) ? numberIn(text.replaceAll(mark, "")) : null;
    if (amount === null || !(Math.abs(amount) <= 1e15)) {
      throw faultAt(grid, rows[i]!, column, `${shown(cell)} is not an amount. Write it like 250000.`);
    }
    return amount;
  });
}

/** The rows below the heading, without blank lines, comments and totals. */
async function smallTable(source: Source, isHeading: (row: readonly string[]) => boolean) {
  const grids = (await openSource(source))[0]!;
  const headingIn = ({ rows }: Grid) =>
    rows.slice(0, 30).findIndex((row) => row.filter(textOf).length > 1 && isHeading(row.map(textOf)));
  const grid = grids.find((candidate) => headingIn(candidate) >= 0) ?? grids[0]!;
  const at = headingIn(grid);
  const isData = (row: readonly Cell[]) =>
    row.some(textOf) && !/^(#|total|sum\b|summe|source|note)/i.test(textOf(row.find(textOf)));
  const rows = [...grid.rows.keys()].filter((row) => row > at && isData(grid.rows[row]!));
  const heading = (grid.rows[at] ?? []).map(textOf);
  const long = rows.find((row) => at >= 0 && grid.rows[row]!.slice(heading.length).some(textOf));
  if (long !== undefined) {
    throw faultAt(
      grid,
      long,
      heading.length,
      "the row has more cells than the heading. Write amounts without thousands marks, or quote them.",
    );
  }
  const column = (words: RegExp, ...taken: number[]) =>
    heading.findIndex((text, i) => words.test(text) && !taken.includes(i));
  const dates = (index: number, format?: string) =>
    readDates(grid, index, { stated: format === undefined ? undefined : orderIn(format) }).dates;
  return { grid, rows, heading, column, dates };
}

const WHEN = /date|tenor|matur|year|month|term|time|when|due|datum|jahr|prazo|^t$/i;

/** A date, a calendar year or a tenor, an amount, and optionally `from`: the day on which the flow joins the book. */
export async function readCashFlows(source: Source, dateFormat?: string): Promise<CashFlow[]> {
  const table = await smallTable(
    source,
    (row) =>
      row.some((text) => AMOUNT.test(text) || WHEN.test(text)) && !row.some((text) => Number.isFinite(numberIn(text))),
  );
  const { grid, rows, heading, column } = table;
  if (rows.length === 0) {
    throw new InputError(`${grid.name}: there is no cash flow. Give a column of dates or tenors, and one of amounts.`);
  }
  const first = grid.rows[rows[0]!]!;
  const from = column(/^(from|start|since|joins|issued?)\b/i);
  const when = [column(WHEN, from), first.findIndex(textOf)].find((index) => index >= 0)!;
  const others = [...first.keys()].filter(
    (index) => index !== when && index !== from && /\d/.test(textOf(first[index])),
  );
  const amount = [column(AMOUNT, when, from), others.length === 1 ? others[0]! : -1].find((index) => index >= 0);
  if (amount === undefined) {
    throw new InputError(
      `${grid.name}: the amounts cannot be told. Head one column "date" or "tenor", and one "amount".`,
    );
  }

  const amounts = amountsIn(grid, rows, amount);
  const dates = table.dates(when, dateFormat);
  const joins = from < 0 ? [] : table.dates(from, dateFormat);
  const flows = rows.map((row, i): CashFlow => {
    const cell = grid.rows[row]![when];
    const label = labelIn(grid.rows[row]![when]);
    if (from >= 0 && textOf(grid.rows[row]![from]) && !joins[row]) {
      throw faultAt(grid, row, from, `${shown(grid.rows[row]![from])} is not a date.`);
    }
    const flow = { amount: amounts[i]!, ...(joins[row] && { from: joins[row] }) };
    if (writtenDate(cell)) return { ...flow, date: dates[row] };
    // A calendar year's payments are taken to fall in its middle.
    if (/^(19|20|21)\d\d$/.test(textOf(cell)) && !/days/i.test(heading[when] ?? "")) {
      return { ...flow, date: `${textOf(cell)}-07-01` };
    }
    const tenor =
      label &&
      ("tenor" in label
        ? label.tenor
        : "bare" in label
          ? label.bare * YEARS_IN[unitNamedIn((heading[when] ?? "").replace(/^month$/i, "months")) ?? "years"]
          : undefined);
    if (tenor === undefined || tenor > 200 || /^-/.test(textOf(cell))) {
      throw faultAt(grid, row, when, `${shown(cell)} is neither a date nor a tenor. Write it like 2040-06-30 or 15Y.`);
    }
    return { ...flow, tenor };
  });
  if (flows.every((flow) => flow.amount === 0)) throw new InputError(`${grid.name}: every amount is zero.`);
  return flows;
}

/** `10y` and `swap:120M` are `10Y` and `swap:10Y`. A contract's name stays as it is. */
export function canonicalInstrument(text: string): string {
  const [, type = "zero", tenor] = /^(?:(zero|bond|swap):)?([\d.]+ ?[dwmy]?)$/i.exec(text.trim()) ?? [];
  if (!tenor) return text.trim();
  return (type.toLowerCase() === "zero" ? "" : `${type.toLowerCase()}:`) + tenorLabel(parseTenor(tenor));
}

/** Columns `instrument` and `face`, and for fills optionally `date`. */
export async function readHoldings(
  source: Source,
  dateFormat?: string,
): Promise<(Holding & { readonly date?: IsoDate | undefined })[]> {
  const table = await smallTable(source, (row) => row.some((text) => /instrument|contract$/i.test(text)));
  const { grid, rows, column } = table;
  const instrument = column(/instrument|contract$/i);
  const face = column(/face|notional|amount/i);
  const date = column(/date/i);
  if (instrument < 0 || face < 0) {
    throw new InputError(
      `${grid.name}: head one column "instrument" and one "face", with the face value held or traded.`,
    );
  }
  const faces = amountsIn(grid, rows, face);
  const dates = date < 0 ? [] : table.dates(date, dateFormat);
  return rows.map((row, i) => {
    if (date >= 0 && !dates[row]) throw faultAt(grid, row, date, `${shown(grid.rows[row]![date])} is not a date.`);
    return { instrument: canonicalInstrument(textOf(grid.rows[row]![instrument])), face: faces[i]!, date: dates[row] };
  });
}

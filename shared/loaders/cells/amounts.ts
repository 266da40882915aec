// Amounts of money. They are written in groups, so 1,000 and 1.000 are settled by the rest of their column.

import { zip } from "../../util/collections.ts";
import { type Cell, cellError, excerptOf, type Grid, type GridRow, isFilled } from "../formats/grid.ts";
import { isNumber, parseNumber } from "./numbers.ts";

type Mark = "." | ",";

/** MIO and its like are units, and no currencies. */
const CURRENCY = /^(?:[A-Z]{0,2}\$|[A-Z]{3}|[€£¥])\s*|\s*(?:(?!MIO|MLN|MIL|MRD|BLN|TSD)[A-Z]{3}|[$€£¥])$/g;
const GROUPED_AMOUNT = /^[-+]?\d{1,3}([.,]\d{2,3})*[.,]\d{3}([.,]\d*)?$/;
const LARGEST_AMOUNT = 1e15;

const otherMark = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** Without currency, spaces and apostrophes, and with a plain minus for a negative amount. */
function bareAmount(text: string): string {
  const signed = text
    .trim()
    .replace(/^([$€£¥]?)\s*\((.*)\)$/, "-$1$2")
    .replace(/^([^-−]*\d)\s?-$/, "-$1");
  const isNegative = /^[-−]/.test(signed);
  const unsigned = isNegative ? signed.slice(1) : signed;
  const digits = unsigned.replace(CURRENCY, "").replace(/[\s'’]/g, "");
  return isNegative ? `-${digits}` : digits;
}

const bareText = (cell: Cell) => (typeof cell === "string" ? bareAmount(cell) : "");

/** Whether some amount has `mark` where it cannot separate thousands. */
function showsDecimalMark(texts: readonly string[], mark: Mark): boolean {
  const notBeforeThreeDigits = String.raw`[${mark}](\d{1,2}|\d{4,})$`;
  const afterZeroOrFourDigits = String.raw`(^-?0|\d{4})[${mark}]`;
  const afterThousands = String.raw`[${otherMark(mark)}]\d{3}[.,]`;
  const beforeExponent = String.raw`[${mark}]\d+[eE][-+]?\d`;
  const pattern = new RegExp(`${notBeforeThreeDigits}|${afterZeroOrFourDigits}|${afterThousands}|${beforeExponent}`);
  return texts.some((text) => pattern.test(text));
}

/** Whether it is a number, perhaps with a currency or with thousands marks. */
export function isWrittenAmount(cell: Cell): boolean {
  if (typeof cell !== "string") return isNumber(cell);
  const text = bareAmount(cell);
  return isNumber(text) || GROUPED_AMOUNT.test(text);
}

/** Whether the numbers of these rows, such as prices and coupons, have a decimal comma and never a point. */
function haveDecimalComma(rows: readonly GridRow[]): boolean {
  const texts = rows.flatMap(({ cells }) => cells.filter(isWrittenAmount).map(bareText));
  return showsDecimalMark(texts, ",") && !showsDecimalMark(texts, ".");
}

/** Null if a thousands mark is out of place. Groups of two digits are allowed, as in India. */
function parseAmount(text: string, thousands: Mark): number | null {
  const grouped = new RegExp(
    String.raw`^[-+]?\d{1,3}([${thousands}]\d{2,3})*[${thousands}]\d{3}([^\d${thousands}]\d*)?$`,
  );
  if (text.includes(thousands) && !grouped.test(text)) return null;
  return parseNumber(text.replaceAll(thousands, ""));
}

/** One amount for each of `rows`. Throws at a cell that is ambiguous or not an amount. */
export function readAmounts(grid: Grid, rows: readonly GridRow[], column: number): number[] {
  const texts = rows.map(({ cells }) => bareText(cells[column]));
  const decimalMark = ([".", ","] as const).find((mark) => showsDecimalMark(texts, mark));
  // Where the column leaves it open, the decimal commas of other columns settle 1.000, and put 1,000 in doubt.
  const isOpen = !decimalMark && texts.some((text) => /[.,]/.test(text));
  const isAmongCommas = isOpen && haveDecimalComma(rows);
  const thousandsMark = isAmongCommas ? "." : otherMark(decimalMark ?? ".");
  const doubtful = isAmongCommas ? /,\d{3}$/ : /\.\d{3}$/;

  return zip(rows, texts).map(([{ cells, index }, text]) => {
    const cell = cells[column];
    if (isOpen && doubtful.test(text)) {
      const fault = `${excerptOf(cell)} could have a decimal ${isAmongCommas ? "comma" : "point"} or a thousands mark.`;
      throw cellError(grid, index, column, `${fault} Write it without one, or with two decimals.`);
    }
    if (!isFilled(cell)) throw cellError(grid, index, column, "the amount is missing. Write it like 250000, or 0.");
    const amount = typeof cell === "number" ? cell : parseAmount(text, thousandsMark);
    if (amount === null || Number.isNaN(amount) || text.endsWith("%") || Math.abs(amount) > LARGEST_AMOUNT) {
      throw cellError(grid, index, column, `${excerptOf(cell)} is not an amount. Write it like 250000.`);
    }
    return amount;
  });
}

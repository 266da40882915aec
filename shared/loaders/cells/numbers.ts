// Numbers as people and spreadsheets write them.
import type { Cell } from "../formats/grid.ts";

/** The many ways to write that there is no value. */
const MISSING =
  /^(?:[.\-–—−_?:*x…/]*|n\.?\/?[adc]\.?|#?n\/a(?: n\/a| .*)?|#(?:na|nv|n\/d|value!|ref!|div\/0!|num!|null!)|nan|null|none|nil|nat|<na>|\\n|missing|n\/e|s\/d|k\.?a\.?|(?:bank )?holiday|closed|not available|no data)$/i;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** Marks of provisional or revised figures, and units. */
const TRAILER = /\s?(?:%|bps?|\*{1,3}|[([][a-z][)\]]|[epr])$/i;
const LONGEST_NUMBER = 64;

/** Groups of thousands before a decimal mark, as in 1,234.5 or 1.234,5. */
const GROUPED = /^[-+]?\d{1,3}([,.' ]\d{3})+[.,]\d*$/;

/** Spreadsheets keep a number as text by writing '1.5 or ="1.5". */
const withoutTextMarks = (text: string) => text.replace(/^'|^="|"$/g, "");

/** A negative number may have any dash, a Japanese triangle, brackets, or its minus at the end. */
function withPlainMinus(text: string): string {
  return text
    .replace(/^[−–▲△-]\s?/, "-")
    .replace(/^\((.*?)%?\)$/, "-$1")
    .replace(/^([\d.,]+)-$/, "-$1");
}

function withoutThousandsMarks(text: string): string {
  if (!GROUPED.test(text)) return text;
  const hasDecimalPoint = text.lastIndexOf(".") > text.lastIndexOf(",");
  return text.replace(hasDecimalPoint ? /[,' ]/g : /[.' ]/g, "");
}

const DIGIT_0 = 0x30;
const POINT = 0x2e;
/** So many digits make a whole number that a float holds exactly, and the one division then rounds correctly. */
const MOST_EXACT_DIGITS = 15;

/** Digits with at most one point, as nearly every rate is written, without the cost of a pattern. Otherwise NaN. */
function shortDecimal(text: string): number {
  if (text.length > MOST_EXACT_DIGITS || text === ".") return Number.NaN;
  let whole = 0;
  // 0 before the point.
  let divisor = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= DIGIT_0 && code <= DIGIT_0 + 9) {
      whole = 10 * whole + (code - DIGIT_0);
      divisor *= 10;
    } else if (code === POINT && divisor === 0) {
      divisor = 1;
    } else {
      return Number.NaN;
    }
  }
  return whole / (divisor || 1);
}

/** Null for a missing value, and NaN for text that is not a number. A lone comma is the decimal mark. */
export function parseNumber(cell: Cell): number | null {
  if (typeof cell !== "string") return cell ?? null;
  if (cell === "") return null;
  const short = shortDecimal(cell);
  if (!Number.isNaN(short)) return short;
  if (cell.length <= LONGEST_NUMBER && PLAIN.test(cell)) return Number(cell);

  const text = withoutTextMarks(cell.trim().normalize("NFKC"));
  if (text.length > LONGEST_NUMBER) return Number.NaN;
  if (MISSING.test(text)) return null;

  const signed = withPlainMinus(text.replace(TRAILER, ""));
  const plain = withoutThousandsMarks(signed).replace(",", ".");
  return PLAIN.test(plain) ? Number(plain) : Number.NaN;
}

export const isNumber = (cell: Cell): boolean => Number.isFinite(parseNumber(cell));

/** Statistical packages write numbers such as −99.99 or 9999 for a missing value. */
export const isMissingValueCode = (value: number): boolean =>
  (value <= -99 || value >= 9999) && /^-?9{2,}(\.9*)?$/.test(String(value));

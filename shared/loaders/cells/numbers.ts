import type { Cell } from "../formats/grid.ts";

const MISSING =
  /^(?:[.\-–—−_?:*x…/]*|n\.?\/?[adc]\.?|#?n\/a(?: n\/a| .*)?|#(?:na|nv|n\/d|value!|ref!|div\/0!|num!|null!)|nan|null|none|nil|nat|<na>|\\n|missing|n\/e|s\/d|k\.?a\.?|(?:bank )?holiday|closed|not available|no data)$/i;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** Marks of provisional or revised figures, and units. */
const TRAILER = /\s?(?:%|bps?|\*{1,3}|[([][a-z][)\]]|[epr])$/i;
const LONGEST_NUMBER = 64;

/** Null for a missing value, and NaN for what is no number. A lone comma is the decimal mark. */
export function numberIn(cell: Cell): number | null {
  if (typeof cell !== "string") return cell ?? null;
  if (cell === "") return null;
  if (cell.length <= LONGEST_NUMBER && PLAIN.test(cell)) return Number(cell);
  const text = cell
    .trim()
    .normalize("NFKC")
    .replace(/^'|^="|"$/g, "");
  if (text.length > LONGEST_NUMBER) return Number.NaN;
  if (MISSING.test(text)) return null;
  const signed = text
    .replace(TRAILER, "")
    .replace(/^[−–▲△-]\s?/, "-")
    .replace(/^\((.*?)%?\)$/, "-$1")
    .replace(/^([\d.,]+)-$/, "-$1");
  const point = signed.includes(".") && signed.lastIndexOf(".") > signed.lastIndexOf(",");
  const isGrouped = /^[-+]?\d{1,3}([,.' ]\d{3})+[.,]\d*$/.test(signed);
  const digits = isGrouped ? signed.replace(point ? /[,' ]/g : /[.' ]/g, "") : signed;
  const plain = digits.replace(",", ".");
  return PLAIN.test(plain) ? Number(plain) : Number.NaN;
}

export const isNumber = (cell: Cell): boolean => Number.isFinite(numberIn(cell));

/** What statistical packages write for a missing value. */
export const isStandIn = (value: number): boolean =>
  (value <= -99 || value >= 9999) && /^-?9{2,}(\.9*)?$/.test(String(value));

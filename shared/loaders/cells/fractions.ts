// Coupons and prices as bond markets write them: 4 1/8, 4⅛, 99-16+.
import { type Cell, textOf } from "../formats/grid.ts";
import { parseNumber } from "./numbers.ts";

const WITH_FRACTION = /^(?:(\d+)[ -]+)?(\d{1,3})\/(\d{1,3}) ?%?$/;
/** The points, the 32nds, and then a plus for half a 32nd, a digit for eighths of one, or a fraction of one. */
const THIRTY_SECONDS = /^(\d{1,3})[-:'’](\d\d)(?:(\+)|([0-7])| (\d)\/(\d))?$/;

/** 4⅛ becomes 4 1/8. */
export const withPlainFractions = (text: string): string =>
  text.replace(/ ?[¼-¾⅐-⅞]/g, (fraction) => ` ${fraction.trim().normalize("NFKC").replace("⁄", "/")}`).trim();

/** As `parseNumber`, with vulgar fractions too. */
export function parseFraction(cell: Cell): number | null {
  if (typeof cell !== "string") return parseNumber(cell);
  const [, whole = 0, numerator, denominator] = WITH_FRACTION.exec(withPlainFractions(cell)) ?? [];
  if (numerator === undefined) return parseNumber(cell);
  return Number(numerator) < Number(denominator) ? Number(whole) + Number(numerator) / Number(denominator) : Number.NaN;
}

/** As `parseFraction`, with 32nds too. */
export function parsePrice(written: Cell): number | null {
  const cell = typeof written === "string" ? written.replace(/^[$£€¥]\s*(?=\d)/, "") : written;
  const match = typeof cell === "string" && THIRTY_SECONDS.exec(withPlainFractions(cell));
  if (!match) return parseFraction(cell);
  const [, points, whole, plus, eighths = 0, numerator = 0, denominator = 1] = match;
  const part = plus ? 0.5 : Number(eighths) / 8 + Number(numerator) / Number(denominator);
  return Number(whole) < 32 ? Number(points) + (Number(whole) + part) / 32 : Number.NaN;
}

/** Under a heading that says 32nds, 99.16 is 99-16. A spreadsheet drops the last zero of 99.10. */
export function parseDecimalThirtySeconds(cell: Cell): number | null {
  const [, points, part = "", plus] = /^(\d+)\.(\d+)(\+?)$/.exec(textOf(cell)) ?? [];
  return parsePrice(points ? `${points}-${part.padEnd(2, "0")}${plus}` : cell);
}

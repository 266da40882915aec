// The names that brokers and custodians give to what a book calls swap:30Y or ZNH25.
import { canonicalInstrument } from "./instrument-names.ts";

/** Bloomberg's roots of CME's Treasury futures. */
const CME_ROOTS: Readonly<Record<string, string>> = { TU: "ZT", FV: "ZF", TY: "ZN", UXY: "TN", US: "ZB", WN: "UB" };

const CONTRACT = /^([A-Z]{2,3}) ?([FGHJKMNQUVXZ])(\d{1,2})(?: COMDTY)?$/;
const SWAP_WORDS = /\b(SWAP|IRS|OIS|SOFR|SONIA|ESTR|TONAR?|CORRA)\b/;

/** Whether a file's text means this id or entry of a book. */
export function meansInstrument(written: string, name: string | undefined): boolean {
  if (name === undefined) return false;
  const text = canonicalInstrument(written).toUpperCase();
  const known = name.toUpperCase();
  if (text === known || `FUTURE:${CME_ROOTS[text] ?? text}` === known) return true;

  const [, root, month, year = ""] = CONTRACT.exec(text) ?? [];
  const [, knownRoot, knownMonth, knownYear] = CONTRACT.exec(known) ?? [];
  if (root && knownRoot && knownYear) {
    const isSameRoot = (CME_ROOTS[root] ?? root) === (CME_ROOTS[knownRoot] ?? knownRoot);
    return isSameRoot && month === knownMonth && (knownYear.endsWith(year) || year.endsWith(knownYear));
  }

  // Two tenors would be a swap that starts later, and a date would be one that has aged.
  const [tenor, ...others] = text.match(/\b\d+ ?(Y|YR|YEARS?)\b|\d{4}/g) ?? [];
  const isNewSwap = SWAP_WORDS.test(text) && tenor !== undefined && others.length === 0;
  return isNewSwap && `SWAP:${Number.parseInt(tenor, 10)}Y` === known;
}

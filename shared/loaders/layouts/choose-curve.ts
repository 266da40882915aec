// Of a file's series, those of one curve.

import { groupBy } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Series } from "./series.ts";

const NO_RATE =
  /forward|\bfwd\b|\bIF\b|SVEN1?F|spread|break.?even|premium|volume|\bvol\b|\bchange\b|\bchg\b|price|\bflags?\b|\bdv01\b|duration|open interest/i;
/** Series that differ in one of these words belong to different curves, even at different tenors. */
const MARKETS =
  /\b(USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|CNY|BRL|MXN|US|UK|DE|FR|IT|JP|REAL|INDEXED|TIPS\w*|DFII|OIS|SWAP|DSWP)\b/gi;
const MOST_LISTED = 12;

/** The names without the words that all of them share. */
function shortNames(names: readonly string[]): string[] {
  const words = names.map((name) => name.split(" "));
  return words.map(
    (own) =>
      own.filter((word) => !words.every((other) => other.includes(word))).join(" ") || own.join(" ") || "unnamed",
  );
}

export function chooseCurve(
  name: string,
  all: readonly Series[],
  select: string | undefined,
): { series: Series[]; leftOut: string[] } {
  const isRate = ({ curve }: Series) => !NO_RATE.test(curve.replace(/changing composition/i, ""));
  const rates = all.filter(isRate);
  if (rates.length === 0) {
    throw new InputError(
      `${name}: "${all[0]!.title}" and its like are no zero, par or swap rates. Give a file of spot rates or yields.`,
    );
  }
  const tenors = rates.filter(({ label }) => !("parameter" in label));
  const usable = tenors.length > 0 ? tenors : rates;
  const leftOut = [...new Set(all.filter((series) => !usable.includes(series)).map(({ title }) => title))];

  const byPlace = groupBy(usable, ({ label, contract }) => JSON.stringify([{ ...label, rest: "" }, contract?.name]));
  const overlaps = [...byPlace.values()].some((twins) => twins.some(({ curve }) => curve !== twins[0]!.curve));
  const curves = [...groupBy(usable, ({ curve }) => (overlaps ? curve : [...new Set(curve.match(MARKETS))].join(" ")))];
  if (curves.length === 1) return { series: usable, leftOut };

  const names = curves.length > 200 ? curves.map(([key]) => key) : shortNames(curves.map(([key]) => key));
  const wanted = select?.toLowerCase().replace(/[_.]/g, " ").trim();
  const tests = [
    (known: string) => known === wanted,
    (known: string) => known.includes(wanted!),
    (_: string, i: number) => String(i + 1) === wanted,
  ];
  const matches = wanted
    ? tests
        .map((test) => curves.filter((_, i) => test(names[i]!.toLowerCase().replace(/[_.]/g, " "), i)))
        .find((found) => found.length === 1)
    : undefined;
  if (matches) return { series: matches[0]![1], leftOut };
  const listed = names.slice(0, MOST_LISTED).map((known, i) => `\n  ${i + 1}. ${known.slice(0, 100)}`);
  const fault = select ? `--select "${select}" does not name exactly one of its` : "it holds";
  throw new InputError(
    `${name}: ${fault} ${curves.length} curves. Choose one with --select, by name or number:${listed.join("")}`,
  );
}

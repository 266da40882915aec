// Picks the series of one curve from all those in a table.

import { firstOf, groupBy } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Series } from "./series.ts";

/** Names of series that are not zero, par or swap rates. */
const NOT_A_RATE =
  /forward|\bfwd\b|\bIF\b|SVEN1?F|spread|break.?even|premium|volume|\bvol\b|\bchange\b|\bchg\b|price|\bflags?\b|\bdv01\b|duration|open interest/i;
/** Series that differ in one of these words belong to different curves, even at different tenors. */
const MARKET_WORDS =
  /\b(USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|CNY|BRL|MXN|US|UK|DE|FR|IT|JP|REAL|INDEXED|TIPS\w*|DFII|OIS|SWAP|DSWP)\b/gi;
const MOST_LISTED = 12;
/** Shortening compares every name with every other, which is too slow for more. */
const MOST_SHORTENED = 200;

/** The ECB calls its area "changing composition", which says nothing of the series. */
const isRate = ({ curve }: Series) => !NOT_A_RATE.test(curve.replace(/changing composition/i, ""));

/** Whether two differently named series give the same tenor, parameter or contract. */
function haveOverlap(series: readonly Series[]): boolean {
  const byPoint = groupBy(series, ({ label, contract }) => JSON.stringify([{ ...label, rest: "" }, contract?.name]));
  return [...byPoint.values()].some((group) => group.some(({ curve }) => curve !== firstOf(group).curve));
}

/** Without an overlap, names such as "bill" and "bond" are parts of one curve, and only markets tell curves apart. */
function groupIntoCurves(series: readonly Series[]): Map<string, Series[]> {
  if (haveOverlap(series)) return groupBy(series, ({ curve }) => curve);
  return groupBy(series, ({ curve }) => [...new Set(curve.match(MARKET_WORDS))].join(" "));
}

/** The names without the words that all of them share. */
function shortNames(names: readonly string[]): readonly string[] {
  if (names.length > MOST_SHORTENED) return names;
  const wordLists = names.map((name) => name.split(" "));
  const isShared = (word: string) => wordLists.every((words) => words.includes(word));
  return wordLists.map((words) => {
    const distinctive = words.filter((word) => !isShared(word));
    return distinctive.join(" ") || words.join(" ") || "unnamed";
  });
}

/** The index of the one curve that `--select` names: in full, in part, or by its number in the list. */
function selectedIndex(names: readonly string[], select: string): number | undefined {
  const simplified = (name: string) => name.toLowerCase().replace(/[_.]/g, " ");
  const wanted = simplified(select).trim();
  if (wanted === "") return undefined;

  const criteria: ((name: string, index: number) => boolean)[] = [
    (name) => simplified(name) === wanted,
    (name) => simplified(name).includes(wanted),
    (_, index) => String(index + 1) === wanted,
  ];
  const decisive = criteria.find((matches) => names.filter(matches).length === 1);
  return decisive && names.findIndex(decisive);
}

function selectCurve(fileName: string, curves: ReadonlyMap<string, Series[]>, select: string | undefined): Series[] {
  const names = shortNames([...curves.keys()]);
  const index = select ? selectedIndex(names, select) : undefined;
  if (index !== undefined) return [...curves.values()][index]!;

  const list = names.slice(0, MOST_LISTED).map((name, i) => `\n  ${i + 1}. ${name.slice(0, 100)}`);
  const fault = select ? `--select "${select}" does not name exactly one of its` : "it holds";
  throw new InputError(
    `${fileName}: ${fault} ${curves.size} curves. Choose one with --select, by name or number:${list.join("")}`,
  );
}

/** One curve's series, and the titles of those that are not rates. Throws if it takes a `select` to choose. */
export function chooseCurve(
  fileName: string,
  all: readonly Series[],
  select: string | undefined,
): { series: Series[]; leftOut: string[] } {
  const rates = all.filter(isRate);
  if (rates.length === 0) {
    throw new InputError(
      `${fileName}: "${firstOf(all).title}" and its like are no zero, par or swap rates. Give a file of spot rates or yields.`,
    );
  }

  // Svensson parameters are used only where there are no rates at tenors.
  const atTenors = rates.filter(({ label }) => label.kind !== "parameter");
  const usable = atTenors.length > 0 ? atTenors : rates;
  const unusable = all.filter((series) => !usable.includes(series));
  const leftOut = [...new Set(unusable.map(({ title }) => title))];

  const curves = groupIntoCurves(usable);
  const series = curves.size === 1 ? usable : selectCurve(fileName, curves, select);
  return { series, leftOut };
}

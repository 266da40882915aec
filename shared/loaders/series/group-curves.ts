// Sorts a grid's series into the curves that they could make.

import { median } from "../../math/statistics.ts";
import { logTenor } from "../../rates/curves/tenor.ts";
import { firstOf, groupBy, zip } from "../../util/collections.ts";
import { pointOf } from "../cells/labels.ts";
import { parseNumber } from "../cells/numbers.ts";
import { type Series, sampledValues, wordsOf } from "../layouts/series.ts";
import { hasOverThreeDecimals } from "../meaning/evidence.ts";
import { describeKind, kindOf, zeroOrPar } from "../meaning/kinds.ts";

export interface Curve {
  /** Without the words that all the grid's curves share. */
  readonly name: string;
  /** What a list of the curves calls it, where the short name would say too little. */
  readonly fullName?: string;
  readonly series: readonly Series[];
}

/** With more names than this, each series has its own, and they show no families. */
const MOST_FAMILIES = 60;
const SAMPLED_ROWS = 200;
/** Shortening compares every name with every other, which is too slow for more. */
const MOST_SHORTENED = 200;

const familyOf = ({ curve }: Series) => curve.toUpperCase();

/** Whether two differently named series give the same tenor, parameter or contract. */
export function haveOverlap(series: readonly Series[]): boolean {
  const byPoint = groupBy(series, ({ label, contract }) => `${pointOf(label)} ${contract?.name}`);
  return [...byPoint.values()].some((group) => group.some((one) => familyOf(one) !== familyOf(firstOf(group))));
}

/** The series by their kind. Zero rates and par yields are two kinds only where both are named. */
export function groupByKind(series: readonly Series[]): Map<string, Series[]> {
  const words = new Map(series.map((one) => [one, wordsOf(one)]));
  const named = new Set([...words.values()].map(zeroOrPar));
  const hasBoth = named.has("zero") && named.has("par");
  const kindIn = (text = "") => `${describeKind(kindOf(text))} ${hasBoth ? zeroOrPar(text) : ""}`.trim();
  return groupBy(series, (one) => kindIn(words.get(one)));
}

/** The two series' values on some of the days that they share. */
function pairedValues(shorter: Series, longer: Series): [number, number][] {
  const rowOn = new Map(shorter.rows.map((row) => [shorter.table.dateOf(row), row]));
  return [...sampledValues(longer, SAMPLED_ROWS)].flatMap(([row, value]): [number, number][] => {
    const otherRow = rowOn.get(longer.table.dateOf(row));
    const other = otherRow === undefined ? null : parseNumber(shorter.table.grid.cell(otherRow, shorter.column));
    return other === null || Number.isNaN(other) ? [] : [[other, value]];
  });
}

const tenorOf = ({ label }: Series) => (label.kind === "tenor" ? label.tenor : Number.NaN);

/**
 * Whether rates at neighbouring tenors lie further apart than a curve's do: by a point, and by another for each unit of
 * log tenor between them. Above 10% the room grows with the rates.
 */
function isStep(shorter: Series, longer: Series): boolean {
  const pairs = pairedValues(shorter, longer);
  if (pairs.length === 0) return false;
  const values = pairs.flat();
  const areDecimals = values.every((value) => Math.abs(value) < 0.3) && values.some(hasOverThreeDecimals);
  const scale = areDecimals ? 100 : 1;
  const level = scale * median(values.map(Math.abs));
  const gap = scale * Math.abs(median(pairs.map(([from, to]) => to - from)));
  return gap > (1 + logTenor(tenorOf(longer)) - logTenor(tenorOf(shorter))) * Math.max(1, level / 10);
}

/** Whether the rates jump where the series' names change, as they do from nominal bonds to indexed ones. */
export function haveStepBetweenNames(series: readonly Series[]): boolean {
  const families = new Set(series.map(familyOf));
  if (families.size < 2 || families.size > MOST_FAMILIES) return false;
  const byTenor = series.filter((one) => one.label.kind === "tenor").sort((a, b) => tenorOf(a) - tenorOf(b));
  const neighbours = zip(byTenor.slice(0, -1), byTenor.slice(1));
  return neighbours.some(([shorter, longer]) => familyOf(shorter) !== familyOf(longer) && isStep(shorter, longer));
}

/** The names without the words that all of them share. */
export function shortNames(names: readonly string[]): readonly string[] {
  if (names.length > MOST_SHORTENED || names.length < 2) return names;
  const wordLists = names.map((name) => name.split(" "));
  const upperCase = names.map((name) => new Set(name.toUpperCase().split(" ")));
  const isShared = (word: string) => upperCase.every((words) => words.has(word.toUpperCase()));
  return wordLists.map((words) => {
    const distinctive = words.filter((word) => !isShared(word));
    return distinctive.join(" ") || words.join(" ") || "unnamed";
  });
}

const byName = (series: readonly Series[]): Curve[] =>
  Array.from(groupBy(series, familyOf).values(), (group) => ({ name: firstOf(group).curve, series: group }));

/** A kind's name is that of its series, where they have few, and else the words that make it a kind. */
function nameOfKind(kind: string, series: readonly Series[]): string {
  const names = byName(series)
    .map(({ name }) => name)
    .filter(Boolean);
  const listed = names.length <= 3 ? names.join(" and ") : "";
  const saysKind = listed !== "" && describeKind(kindOf(listed)) === kind;
  return saysKind ? listed : `${listed} ${kind}`.trim();
}

function splitByKind({ name, series }: Curve): Curve[] {
  const kinds = groupByKind(series);
  if (kinds.size === 1) return [{ name, series }];
  return Array.from(kinds, ([kind, group]) => ({ name: nameOfKind(kind, group), series: group }));
}

/**
 * Series of one name make a curve. Where no two names share a tenor, names such as "bill" and "bond" are parts of one
 * curve, unless their kinds differ or their rates do not meet.
 */
export function groupIntoCurves(series: readonly Series[]): Curve[] {
  const named = haveOverlap(series) ? byName(series) : [{ name: "", series }];
  const curves = named
    .flatMap(splitByKind)
    .flatMap((curve) => (haveStepBetweenNames(curve.series) ? byName(curve.series) : [curve]));
  const names = shortNames(curves.map(({ name }) => name));
  // "bonds" beside "indexed bonds" has no word of its own, and "indexed" alone would then puzzle.
  const lacksOwnWords =
    names.some((name, i) => name.split(" ").length > 2 && name === curves[i]?.name) &&
    names.some((name, i) => name !== curves[i]?.name);
  return zip(curves, names).map(([curve, name]) => ({
    ...curve,
    name,
    ...(lacksOwnWords && { fullName: curve.name }),
  }));
}

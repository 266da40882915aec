// What `--select` names among a grid's curves.

import { firstOf } from "../../util/collections.ts";
import { titlesOf } from "../layouts/descriptions.ts";
import { type Series, wordsOf } from "../layouts/series.ts";
import { fileStemOf } from "../tables/title-date.ts";
import { type Curve, groupByKind, haveOverlap, haveStepBetweenNames } from "./group-curves.ts";

/** The series that it names; or that it names the whole grid, nothing, or series that make several curves. */
export type Selected = readonly Series[] | "everything" | "nothing" | "several";

const simplified = (text: string) =>
  text
    .toLowerCase()
    .replace(/[\s_.,:()/^-]+/g, " ")
    .trim();
const hasWords = (text: string, wanted: string) => ` ${simplified(text)} `.includes(` ${wanted} `);
const hasPart = (text: string, wanted: string) => simplified(text).includes(wanted);
const isPosition = (wanted: string) => /^\d{1,3}$/.test(wanted);

/** The one curve that the text names: in full, in part, or by its number in the list. */
function curveNamed(curves: readonly Curve[], wanted: string): Curve | undefined {
  const criteria: ((curve: Curve, index: number) => boolean)[] = [
    ({ name, fullName = name }) => simplified(name) === wanted || simplified(fullName) === wanted,
    ({ name }) => curves.length > 1 && !name.includes(" and ") && hasPart(name, wanted),
    (_, index) => String(index + 1) === wanted,
  ];
  const decisive = criteria.find((matches) => curves.filter(matches).length === 1);
  return decisive && curves.find(decisive);
}

/** A match in the series' names counts before one in their descriptions, and whole words before parts of words. */
export function seriesNamed(series: readonly Series[], select: string): Series[] {
  const wanted = simplified(select);
  if (wanted === "" || isPosition(wanted)) return [];
  const tests = [
    (one: Series) => hasWords(one.curve, wanted),
    (one: Series) => hasWords(wordsOf(one), wanted),
    (one: Series) => hasPart(wordsOf(one), wanted),
  ];
  const test = tests.find((matches) => series.some(matches));
  return test ? series.filter(test) : [];
}

/** What speaks of all the series alike: titles, the names of the sheet and the file, and the contracts' names. */
function namesEverything(series: readonly Series[], wanted: string): boolean {
  const { table } = firstOf(series);
  const contracts = series.flatMap(({ contract }) => contract?.name ?? []);
  const texts = [...titlesOf(table), table.grid.sheet ?? "", fileStemOf(table.grid), ...contracts];
  return !isPosition(wanted) && texts.some((text) => hasWords(text, wanted));
}

function selectOne(curves: readonly Curve[], select: string): Selected {
  const wanted = simplified(select);
  if (wanted === "") return "nothing";
  const curve = curveNamed(curves, wanted);
  if (curve) return curve.series;

  const all = curves.flatMap(({ series }) => series);
  const named = seriesNamed(all, select);
  if (named.length === all.length || (named.length === 0 && namesEverything(all, wanted))) return "everything";
  if (named.length === 0) {
    const kinds = curves.filter(({ name }) => hasWords(name, wanted));
    return kinds.length === 1 ? firstOf(kinds).series : "nothing";
  }
  const makeOneCurve = !haveOverlap(named) && groupByKind(named).size === 1 && !haveStepBetweenNames(named);
  return makeOneCurve ? named : "several";
}

/** Parts that are joined by + or a comma make one curve, whatever their kinds, since the user has said so. */
export function selectSeries(curves: readonly Curve[], select: string): Selected {
  const isWholeName = curves.some(({ name }) => hasPart(name, simplified(select)) && /[+,]/.test(name));
  const texts = select.split(/[+,]/).filter((text) => text.trim() !== "");
  if (isWholeName || texts.length < 2) return selectOne(curves, select);

  const parts = texts.map((text) => selectOne(curves, text));
  if (parts.some((part) => typeof part === "string")) return selectOne(curves, select);
  const joined = [...new Set(parts.flatMap((part) => (typeof part === "string" ? [] : part)))];
  return haveOverlap(joined) ? "several" : joined;
}

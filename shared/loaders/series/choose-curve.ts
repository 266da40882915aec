// Picks the series of one curve from all those in a grid, and says why each of the others is left out.

import { isAmong } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { abridged } from "../../util/text.ts";
import { excerptOf } from "../formats/grid.ts";
import { columnKey } from "../layouts/find-layout.ts";
import { LATER_VINTAGE, type Series, sampledValues } from "../layouts/series.ts";
import { notRatesIn } from "../meaning/kinds.ts";
import { NoTableError } from "../tables/table.ts";
import { type Curve, groupByKind, groupIntoCurves, haveOverlap } from "./group-curves.ts";
import { selectSeries, seriesNamed } from "./select.ts";

export interface Wish {
  readonly select: string | undefined;
  /** The user wants only these, so other tenors need not make sense. */
  readonly tenors: readonly Years[] | undefined;
}

export interface Choice {
  readonly chosen: readonly Series[];
  /** The name of each other series' curve, and the reason. */
  readonly others: ReadonlyMap<Series, { readonly name: string; readonly reason: string }>;
  /** False if `--select` was given and names nothing in this grid. */
  readonly isSelected: boolean;
}

/** `--select` names none of a grid's curves. Another sheet may have it. */
export class NotSelectedError extends NoTableError {}

const SAMPLED_ROWS = 50;
const LOWEST_PRICE = 20;
const MOST_LISTED = 40;
const MOST_TRIED_FOR_A_JOIN = 8;
const LONGEST_NAME = 140;
/** What a vendor gives beside a day's last value. */
const BESIDE_THE_CLOSE =
  /^(?:px )?(?:open|high|low|adj close|prev(?:ious)?(?: close)?|bid|ask|offer|apertura|abertura|m[aá]xim[oa]|m[ií]nim[oa]|er[oö]ffn\w*|hoch|tief|ouv|plus haut|plus bas)$/i;

export function isWanted({ label, contract }: Series, tenors: Wish["tenors"]): boolean {
  return !tenors || contract !== undefined || label.kind !== "tenor" || isAmong(tenors, label.tenor);
}

/** A column of a long table holds many series, which are listed as one. */
function nameOf({ table, rows, curve, title, label }: Series): string {
  if (rows.length < table.rows.length && curve !== "") return curve;
  return curve === label.rest || title.includes(curve) ? title : `${title} ${curve}`;
}

/** Statistical offices file yields under prices. */
function areYields(series: Series): boolean {
  const values = [...sampledValues(series, SAMPLED_ROWS).values()];
  return /yield/i.test(series.curve) && values.every((value) => Math.abs(value) < LOWEST_PRICE);
}

/** A name speaks for its series alone. A description may mention prices or changes in passing, as all of them then do. */
function reasonAgainst(series: Series, sharedWords: ReadonlySet<string>): string | undefined {
  const { table, curve, title, description } = series;
  if (table.roles.labels.size > 0 || table.roles.seriesLabels.size > 0) return undefined;
  const isStated = table.roles.rates.length > 0;
  const name = (isStated ? curve : `${curve} ${title}`).replaceAll("_", " ");
  const described = isStated ? undefined : notRatesIn(description.replaceAll("_", " "));
  const isWeak = described !== "forward rates" && described !== "spreads";
  const isDoubtful =
    isWeak && (/yield|\brates?\b/i.test(description.replace(title, "")) || sharedWords.has(described ?? ""));
  const what = notRatesIn(name) ?? (isDoubtful ? undefined : described);
  if (what && !(what === "prices" && areYields(series))) return `it holds ${what}`;
  return series.passedOver === LATER_VINTAGE ? series.passedOver : undefined;
}

function notRatesError(series: Series, reason: string): NoTableError {
  const { table, title, column } = series;
  const role = series.rows.length < table.rows.length || table.dateColumn === undefined ? "rate" : "10Y";
  return new NoTableError(
    `${table.grid.name}: ${excerptOf(title)} and its like are no zero, par or swap rates: the file says that ${reason}. Give a file of spot rates or yields, or else name the columns, as in --columns "${columnKey(table, column)}=${role}".`,
  );
}

function listOf(curves: readonly Curve[]): string {
  const lines = curves
    .slice(0, MOST_LISTED)
    .map(({ name, fullName = name }, i) => `\n  ${i + 1}. ${abridged(fullName, LONGEST_NAME) || "unnamed"}`);
  const more = curves.length > MOST_LISTED ? `\n  and ${curves.length - MOST_LISTED} more` : "";
  return lines.join("") + more;
}

const couldBeOneCurve = (series: readonly Series[]) =>
  !firstOf(series).contract && !haveOverlap(series) && groupByKind(series).size === 1;

/** The numbers of two curves that could be joined, as in "1+3". */
function exampleOfJoin(curves: readonly Curve[]): string | undefined {
  const listed = curves.slice(0, MOST_TRIED_FOR_A_JOIN);
  for (const [i, first] of listed.entries()) {
    const second = listed.findIndex((other, j) => j > i && couldBeOneCurve([...first.series, ...other.series]));
    if (second >= 0) return `${i + 1}+${second + 1}`;
  }
  return undefined;
}

function question(fileName: string, fault: string, curves: readonly Curve[]): string {
  const example = exampleOfJoin(curves);
  const join = example ? `, or join some that have no tenor in common, as in --select ${example}` : "";
  return `${fileName}: ${fault} ${curves.length} curves. Choose one with --select, by name or number${join}:${listOf(curves)}`;
}

const hasNumbers = (series: Series) => sampledValues(series, series.rows.length).size > 0;

/** The curve that needs no question: the only one, or the only one beside opening, highest and lowest values. */
function evidentCurve(fileName: string, curves: readonly Curve[], { tenors }: Wish): readonly Series[] {
  if (curves.length === 1) return firstOf(curves).series;
  const isMain = ({ name, series }: Curve) =>
    !BESIDE_THE_CLOSE.test(name.replaceAll("_", " ")) && series.some((one) => !one.passedOver && hasNumbers(one));
  const main = curves.filter(isMain).flatMap(({ series }) => series);
  const wanted = main.filter((series) => isWanted(series, tenors));
  if (wanted.length > 0 && groupIntoCurves(wanted).length === 1) return wanted;
  throw new InputError(question(fileName, "it holds", curves));
}

function reasonNotChosen(series: Series, { name }: Curve, { select, tenors }: Wish): string {
  if (!isWanted(series, tenors)) return "--tenors does not name it";
  if (series.passedOver) return series.passedOver;
  if (BESIDE_THE_CLOSE.test(name.replaceAll("_", " "))) return "the closing or the middle rate is read";
  return select ? "--select names another curve" : "it has no rates";
}

/** Throws if no series holds rates, or if it takes a `select` to choose. */
export function chooseCurve(fileName: string, all: readonly Series[], wish: Wish): Choice {
  const others = new Map<Series, { name: string; reason: string }>();
  const described = new Set(all.map(({ description }) => notRatesIn(description.replaceAll("_", " ")) ?? ""));
  const sharedWords = described.size === 1 ? described : new Set<string>();
  for (const series of all) {
    const reason = reasonAgainst(series, sharedWords);
    if (reason) others.set(series, { name: nameOf(series), reason });
  }
  const rates = all.filter((series) => !others.has(series));
  if (rates.length === 0) throw notRatesError(firstOf(all), others.get(firstOf(all))?.reason ?? "");

  // Svensson parameters are used only where there are no rates at tenors.
  const atTenors = rates.filter(({ label }) => label.kind !== "parameter");
  const curves = groupIntoCurves(atTenors.length > 0 ? atTenors : rates);
  const { select } = wish;
  const selected = select ? selectSeries(curves, select) : "everything";
  if (selected === "several")
    throw new InputError(question(fileName, `--select "${select}" does not name exactly one of its`, curves));
  if (selected === "nothing") {
    const [notRate] = seriesNamed([...others.keys()], select ?? "");
    if (notRate) throw notRatesError(notRate, others.get(notRate)?.reason ?? "");
    if (curves.length > 1)
      throw new NotSelectedError(question(fileName, `--select "${select}" does not name exactly one of its`, curves));
  }
  const chosen = typeof selected === "string" ? evidentCurve(fileName, curves, wish) : selected;

  const isChosen = new Set(chosen);
  for (const curve of curves) {
    const isWhollyLeftOut = !curve.series.some((series) => isChosen.has(series));
    for (const series of curve.series.filter((one) => !isChosen.has(one))) {
      others.set(series, {
        name: isWhollyLeftOut ? curve.name : nameOf(series),
        reason: reasonNotChosen(series, curve, wish),
      });
    }
  }
  for (const series of rates.filter((one) => !isChosen.has(one) && !others.has(one))) {
    others.set(series, { name: series.title, reason: "the file has rates as well as parameters" });
  }
  return { chosen, others, isSelected: selected !== "nothing" };
}

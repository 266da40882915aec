// Finds the heading row that gives a wide table's columns their tenors.

import { leastBy } from "../../math/statistics.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { isYAndCount, type Label, parseLabel, parseLabels, pointOf } from "../cells/labels.ts";
import { type Cells, cellError, excerptOf, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import { describingRows, HEADER_DEPTH, isIndexColumn, isNumericColumn, type Table } from "../tables/table.ts";
import { legendOf } from "./legend.ts";

export interface LabelledColumn {
  readonly column: number;
  readonly label: Label;
  readonly title: string;
}

/** One heading row, read as the labels of its columns. */
export interface LabelRow {
  /** The rows that the labels were read from: one, or two where counts and units stand apart. */
  readonly sources: readonly GridRow[];
  readonly labelled: readonly LabelledColumn[];
  /** The row with the highest score is taken. 0 means that it labels nothing. */
  readonly score: number;
}

const FLAG_HEADING = /flag|status|note|comment/i;
/** Names under which 1, 2, 3 … count years. Under other names they only number the columns. */
const YEAR_NAMES = /^(|x|y|t|z|zc|ytm|tenor|term|mat|maturity)$/i;

const countDistinct = (labelled: readonly LabelledColumn[]) =>
  new Set(labelled.map(({ label }) => pointOf(label))).size;

/** A merged cell has its text in its first column, so an empty cell takes the nearest text to its left. */
export function mergedTextAt({ columns, dateColumn }: Table, cells: Cells, column: number): string {
  const start = dateColumn !== undefined && dateColumn < column ? dateColumn + 1 : (columns[0] ?? 0);
  for (let left = column; left >= start; left--) {
    if (isFilled(cells[left])) return textOf(cells[left]);
  }
  return "";
}

/** y0, y1, y2 … and rate1, rate2, rate3 … are indices. */
function areIndices(name: string, group: readonly LabelledColumn[]): boolean {
  const counts = group.map(({ label }) => (label.kind === "bare" ? label.count : Number.NaN));
  const [start] = counts;
  const areConsecutive = counts.every((count, i) => count - i === start);
  return areConsecutive && (start === 0 || (start === 1 && !YEAR_NAMES.test(name)));
}

/** Bare numbers count if several share a name, as Y1 and Y2 do. One without a name counts in the last heading row. */
function credibleBareNumbers(
  bare: readonly LabelledColumn[],
  isLastRow: boolean,
  areVouchedFor: boolean,
): LabelledColumn[] {
  const byName = groupBy(bare, ({ label }) => label.rest);
  return [...byName].flatMap(([name, group]) => {
    if (countDistinct(group) === 1) return isLastRow && name === "" ? group : [];
    return areVouchedFor || !areIndices(name, group) ? group : [];
  });
}

interface RowReading {
  readonly sources: readonly GridRow[];
  readonly texts: ReadonlyMap<number, string>;
  readonly isLastRow: boolean;
}

/** Tenors with units outrank parameters, and those outrank bare numbers. */
function readLabelRow({ sources, texts, isLastRow }: RowReading, knowsTenorUnit: boolean): LabelRow {
  const labels = parseLabels([...texts.values()]);
  const all = [...texts].flatMap(([column, title], i) => {
    const label = labels[i];
    return label ? [{ column, label, title }] : [];
  });
  const ofKind = (kind: Label["kind"]) => all.filter(({ label }) => label.kind === kind);
  const tenors = ofKind("tenor");
  const parameters = ofKind("parameter");
  const numbers = credibleBareNumbers(ofKind("bare"), isLastRow, knowsTenorUnit);

  if (tenors.length > 0 && countDistinct(tenors) >= countDistinct(numbers)) {
    // Plain numbers beside tenors are tenors too, as in 3M, 6M, 1Y, 2, 5.
    const isPlain = ({ label }: LabelledColumn) => label.rest === "";
    const plainNumbers = numbers.length > 1 ? numbers.filter(isPlain) : [];
    // So is a lone Y15, though it could not label a table by itself.
    const years = ofKind("bare").filter(({ label }) => isYAndCount(label));
    return {
      sources,
      labelled: [...tenors, ...plainNumbers, ...(areIndices("y", years) ? [] : years)],
      score: 3 * countDistinct(tenors),
    };
  }
  if (parameters.length > 0 && parameters.length >= numbers.length) {
    return { sources, labelled: parameters, score: 2 * countDistinct(parameters) };
  }
  return { sources, labelled: [...numbers, ...tenors], score: countDistinct(numbers) };
}

const isUnitWord = (text: string) =>
  /^\(?\p{L}+\)?$/u.test(text) && parseLabel(`1 ${text.replace(/[()]/g, "")}`)?.kind === "tenor";

/** Counts in one row and their units in the next, or the one before, as in "Months" above 1, 3 and 6. */
function withUnitsOf(
  table: Table,
  counts: GridRow,
  units: GridRow,
  columns: readonly number[],
): RowReading | undefined {
  const numbered = columns.filter((column) => /^[\d.,]+$/.test(textOf(counts.cells[column])));
  const unitAt = (column: number) => mergedTextAt(table, units.cells, column);
  if (numbered.length < 2 || !numbered.every((column) => isUnitWord(unitAt(column)))) return undefined;
  const texts = new Map(
    numbered.map((column) => [column, `${textOf(counts.cells[column])} ${unitAt(column).replace(/[()]/g, "")}`]),
  );
  return { sources: [counts, units], texts, isLastRow: false };
}

/** A row's own text, and that of its merged cells: a tenor above "Bid" and "Ask" is that of both. */
function ownReading(table: Table, row: GridRow, below: readonly GridRow[], columns: readonly number[]): RowReading {
  const hasSubheading = (column: number) => below.some(({ cells }) => /^\D+$/.test(textOf(cells[column])));
  const textAt = (column: number) =>
    hasSubheading(column) ? mergedTextAt(table, row.cells, column) : textOf(row.cells[column]);
  return {
    sources: [row],
    texts: new Map(columns.map((column) => [column, textAt(column)])),
    isLastRow: below.length === 0,
  };
}

/** A code that has a tenor keeps it. Any other is read from its entry in the legend. */
function legendReading(table: Table, row: GridRow, columns: readonly number[]): RowReading {
  const legend = legendOf(table);
  const isTenor = (text: string) => parseLabel(text)?.kind === "tenor";
  const textAt = (column: number) => {
    const code = textOf(row.cells[column]);
    return [code, ...legend(code)].find(isTenor) ?? code;
  };
  return { sources: [row], texts: new Map(columns.map((column) => [column, textAt(column)])), isLastRow: false };
}

function readingsOf(table: Table, columns: readonly number[]): RowReading[] {
  const rows = describingRows(table).slice(-HEADER_DEPTH);
  const nearestFirst = [...rows.keys()].reverse();
  const own = nearestFirst.map((i) => ownReading(table, rows[i]!, rows.slice(i + 1), columns));
  const joined = nearestFirst.flatMap((i) =>
    [rows[i - 1], rows[i + 1]].flatMap((units) => (units && withUnitsOf(table, rows[i]!, units, columns)) ?? []),
  );
  const coded = nearestFirst.slice(0, 3).map((i) => legendReading(table, rows[i]!, columns));
  return [...own.slice(0, 1), ...coded, ...own.slice(1), ...joined];
}

/** A column to which the two rows give different tenors. A row that repeats its tenors names something else. */
function disputedColumn(row: LabelRow, other: LabelRow): LabelledColumn | undefined {
  const tenors = other.labelled.filter(({ label }) => label.kind === "tenor");
  if (tenors.length < 2 || countDistinct(tenors) < tenors.length) return undefined;
  const points = new Map(tenors.map(({ column, label }) => [column, pointOf(label)]));
  return row.labelled.find(
    ({ column, label }) => label.kind === "tenor" && points.has(column) && points.get(column) !== pointOf(label),
  );
}

const areCodes = ({ labelled }: LabelRow) => labelled.every(({ title }) => /^\p{L}{2,}\S*\d\S*$/u.test(title));

/** Words count before codes. Throws if two rows of words, or of codes, disagree. */
function settleDisagreement(table: Table, best: LabelRow, all: readonly LabelRow[]): LabelRow {
  const rival = all.find((other) => disputedColumn(best, other));
  const disputed = rival && disputedColumn(best, rival);
  if (!rival || !disputed) return best;
  if (areCodes(best) !== areCodes(rival)) return areCodes(best) ? rival : best;

  const other = rival.labelled.find(({ column }) => column === disputed.column);
  const fault = `the headings ${excerptOf(disputed.title)} and ${excerptOf(other?.title)} give one column two tenors.`;
  const cure = `Give each column its own, as in --columns "#${disputed.column + 1}=10Y".`;
  throw cellError(table.grid, firstOf(best.sources).index, disputed.column, `${fault} ${cure}`);
}

/** The heading row that best labels the columns. Of equally good ones, the nearest to the data. */
export function findLabelRow(table: Table, knowsTenorUnit: boolean): LabelRow | undefined {
  const { headings } = table;
  if (headings.length === 0) return undefined;

  const numeric = new Set(table.columns.filter((column) => isNumericColumn(table, column)));
  // Text under a short heading is kept, so that text under a tenor is reported and not silently left out.
  const isFlag = (column: number) => headings.some(({ cells }) => FLAG_HEADING.test(textOf(cells[column])));
  const hasShortHeading = (column: number) => /^.{1,9}$/.test(textOf(lastOf(headings).cells[column]));
  const columns = table.columns
    .filter((column) => numeric.has(column) || (!isFlag(column) && hasShortHeading(column)))
    .filter((column) => !isIndexColumn(table, column));

  const candidates = readingsOf(table, columns).map((reading) => readLabelRow(reading, knowsTenorUnit));
  const labelsNumbers = ({ labelled, score }: LabelRow) =>
    score > 0 && labelled.some(({ column }) => numeric.has(column));
  const usable = candidates.filter(labelsNumbers);
  if (usable.length === 0) return undefined;
  return settleDisagreement(
    table,
    leastBy(usable, ({ score }) => -score),
    usable,
  );
}

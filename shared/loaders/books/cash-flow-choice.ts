// Which of a file's sheets, tables and rows are the cash flows.
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { type Grid, type GridRow, textOf } from "../formats/grid.ts";
import { NOT_AMOUNTS } from "./cash-flow-columns.ts";
import { AMOUNT_WORDS, type CashFlowTable, DUE_WORDS, findCashFlowTables, isDue } from "./cash-flow-table.ts";
import { layoutError, wordsOf } from "./headed-table.ts";
import { checkNoneBroken, noTableError, type Sheets } from "./sheets.ts";
import { findColumn, type StatedColumn } from "./stated-columns.ts";
import { unitOf } from "./titles.ts";

export interface CashFlowChoice {
  readonly stated: readonly StatedColumn[];
  /** As `Actives+Deferreds`. */
  readonly column: string | undefined;
  /** As `5-40,45-80`. */
  readonly rows: string | undefined;
}

export interface ChosenTable {
  readonly table: CashFlowTable;
  readonly sheet: Grid;
  /** The other sheets that have cash flows. */
  readonly alike: readonly Grid[];
  /** Why the sheet's other rows are not read, by their index. */
  readonly reasons: ReadonlyMap<number, string>;
}

export function chooseCashFlows(sheets: Sheets, choice: CashFlowChoice): ChosenTable {
  const isChosen = rowTest(choice.rows);
  const hints = { stated: choice.stated, isChosen, namesAmounts: choice.column !== undefined };
  const bySheet = sheets.searched.map((sheet) => ({ sheet, tables: findCashFlowTables(sheet, hints) }));
  const everyTable = bySheet.flatMap(({ tables }) => tables);
  const best = bestTables(everyTable, choice);
  if (best.length === 0 || !firstOf(best).hasFlows) checkNoneBroken(sheets);

  const [found, ...others] = bySheet.filter(({ tables }) => tables.some((table) => best.includes(table)));
  if (!found) {
    const fault = "there is no cash flow. Give a column of dates or tenors, and one of amounts.";
    throw noTableError(sheets, fault, "--liability-sheet");
  }
  const { sheet, tables } = found;
  const parts = choice.rows ? withChosenRows(tables, isChosen) : tables.filter((table) => best.includes(table));
  if (parts.length === 0) {
    const fault = `the rows ${choice.rows} have no cash flow. Give --liability-rows ${rangeOf(firstOf(best))}.`;
    throw layoutError(sheet, `${sheet.name}: ${fault}`);
  }

  const table = joined(parts, choice);
  // A footnote that gives the unit may stand under a table of assumptions.
  const footnotes = tables.flatMap(({ hasFlows, remarks = [] }) => (hasFlows ? [] : remarks));
  const reason = choice.rows ? "not chosen" : "another table";
  return {
    table: { ...table, remarks: [...(table.remarks ?? []), ...footnotes] },
    sheet,
    alike: table.hasFlows && table.heading.length > 0 ? others.map((other) => other.sheet) : [],
    reasons: new Map(tables.flatMap((some) => linesOf(some).map(({ index }) => [index, reason]))),
  };
}

function rowTest(text: string | undefined): (row: GridRow) => boolean {
  if (text === undefined) return () => true;
  const ranges = text.split(",").map((range) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range.replaceAll(" ", "")) ?? [];
    if (Number(first) <= Number(last)) return { first: Number(first), last: Number(last) };
    throw new InputError(`--liability-rows: "${range}" is no range of rows. Write it like 5-40, or 5-40,45-80.`);
  });
  return ({ index }) => ranges.some(({ first, last }) => first <= index + 1 && index + 1 <= last);
}

/** Such as a table of discount factors or of inflation by year. */
function holdsAssumptions({ heading }: CashFlowTable): boolean {
  const isTime = (text: string) => DUE_WORDS.test(text) && !AMOUNT_WORDS.test(text) && !/yearly|monthly/.test(text);
  const others = heading.map(wordsOf).filter((text) => text !== "" && !isTime(text));
  return others.length > 0 && others.every((text) => NOT_AMOUNTS.test(text));
}

/** Each test narrows the choice, unless no table would be left. */
function bestTables(tables: readonly CashFlowTable[], { stated, column }: CashFlowChoice): readonly CashFlowTable[] {
  const names = [...stated.map(({ name }) => name), ...(column?.split("+") ?? [])];
  const headedGrids = new Set(tables.filter((t) => t.hasFlows && t.heading.length > 0).map(({ grid }) => grid));
  const tests = [
    (table: CashFlowTable) => table.hasFlows,
    (table: CashFlowTable) => names.every((name) => findColumn(table, name) !== undefined),
    (table: CashFlowTable) => !holdsAssumptions(table),
    (table: CashFlowTable) => headedGrids.has(table.grid),
  ];
  let best = tables.filter(({ rows }) => rows.length > 0);
  for (const test of tests) if (best.some(test)) best = best.filter(test);
  return best;
}

/** The rows of the file that its cash flows are in. */
const linesOf = (table: CashFlowTable) => table.across?.lines ?? table.rows;

function rangeOf(table: CashFlowTable): string {
  const lines = linesOf(table);
  return `${firstOf(lines).index + 1}-${lastOf(lines).index + 1}`;
}

/** A table that runs across the page has been cut to them already. */
function withChosenRows(tables: readonly CashFlowTable[], isChosen: (row: GridRow) => boolean): CashFlowTable[] {
  const cut = tables.map((table) => (table.across ? table : { ...table, rows: table.rows.filter(isChosen) }));
  return cut.filter(({ rows }) => rows.length > 0);
}

/** A heading may be repeated on each page. Where the dates begin again, the tables may be parts or alternatives. */
function joined(tables: readonly CashFlowTable[], { rows: chosenRows }: CashFlowChoice): CashFlowTable {
  const first = firstOf(tables);
  if (tables.length === 1) return first;

  const layoutOf = (table: CashFlowTable) =>
    table.heading.flatMap((text, column) => (text ? [column, wordsOf(text), unitOf(table, column)] : [])).join();
  const areAlike = new Set(tables.map(layoutOf)).size === 1;
  const dues = tables.flatMap(({ rows }) => [...new Set(rows.map(({ cells }) => textOf(cells.find(isDue))))]);
  const hasOwnTitles = tables.some(({ titles }) => titles.length > first.titles.length);
  const continues = new Set(dues).size === dues.length && !hasOwnTitles;
  if (areAlike && (continues || chosenRows)) {
    const rows = tables.flatMap((table) => table.rows);
    const totals = tables.flatMap((table) => table.totals);
    return { ...first, rows, totals, remarks: tables.flatMap(({ remarks = [] }) => remarks) };
  }

  const ranges = tables.map(rangeOf);
  const all = areAlike ? `, or add them up with ${ranges.join(",")}` : "";
  const fault = `it has ${tables.length} tables of cash flows, in the rows ${ranges.join(" and ")}.`;
  const cure = `Choose one with --liability-rows ${firstOf(ranges)}${all}. In a configuration the key is \`rows\`.`;
  throw layoutError(first.grid, `${first.grid.name}: ${fault} ${cure}`);
}

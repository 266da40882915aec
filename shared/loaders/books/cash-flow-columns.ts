// Which column of a table of cash flows says when, and which says how much.
import { InputError } from "../../util/errors.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { type Cell, cellError, excerptOf, isFilled, textOf } from "../formats/grid.ts";
import { AMOUNT_WORDS, CALENDAR_YEAR, DUE_WORDS, isAmount, isFlow, isWords } from "./cash-flow-table.ts";
import { columnsIn, type HeadedTable, isFigure, layoutError, wordsOf } from "./headed-table.ts";
import { columnNamed, findColumn, optionNameOf, type StatedColumn, statedColumns } from "./stated-columns.ts";
import { AS_OF_WORDS } from "./titles.ts";

/** Each says when a flow is due. The last four give the unit of a bare number. */
const DUE_ROLES = ["date", "tenor", "years", "quarters", "months", "days"] as const;
export const CASH_FLOW_ROLES = [...DUE_ROLES, "amount", "from"] as const;
export type CashFlowRole = (typeof CASH_FLOW_ROLES)[number];

const FROM_WORDS = /^(from|start|since|joins|issued?)\b/;
/** Dates on which nothing is paid. */
const OTHER_DATES = /\b(trade|deal|booking|entry|run|birth|created|updated?)\b/;
/** Numbers beside the amounts that are no payments. */
export const NOT_AMOUNTS =
  /present|\bn?pv\b|\bdiscount|factor|\brate\b|yield|^inflation$|cumul|running|so far|to date|number|members$|\blives\b|\b(index|no|count|headcount|age|id)\b|%|^#$|^unnamed/;
/** From the surest heading of the amounts to the least sure. */
const AMOUNT_HEADINGS = [
  /^(amount|cash ?flow)s?$/,
  /^(grand )?total( ?[(£$€].*)?$/,
  /\btotal\b|\bnet\b|^sum\b|summe|gesamt/,
  /amount|cash|flow|payments?\b|benefit|betrag|montant|liabilit/,
  AMOUNT_WORDS,
];
/** Rows that differ in such a column cannot be added up. */
const ONE_FOR_ALL = /^(currency|ccy|scenario|(valuation|as of|as at) date)$/;

export interface CashFlowColumns {
  readonly due: number;
  /** What the user says that it counts. */
  readonly dueUnit: string | undefined;
  readonly from: number | undefined;
  /** They are added up. */
  readonly amounts: readonly number[];
  /** Other columns of numbers that could be payments. */
  readonly unused: readonly number[];
  /** Those that the user names, or has passed over. */
  readonly stated: readonly number[];
}

export function statedCashFlowColumns(text: string | undefined): StatedColumn<CashFlowRole>[] {
  const stated = statedColumns(text, { flag: "--liability-columns", roles: CASH_FLOW_ROLES, example: "Paid=date" });
  if (stated.filter(({ role }) => isDueRole(role)).length > 1) {
    throw new InputError(`--liability-columns: "${text}" names several columns of dates or tenors. Name one.`);
  }
  return stated;
}

const isDueRole = (role: string) => DUE_ROLES.some((some) => some === role);

/** `chosen` names the amounts, as "Total" or "Actives+Deferreds". */
export function findCashFlowColumns(
  table: HeadedTable,
  statedRoles: readonly StatedColumn<CashFlowRole>[],
  chosen: string | undefined,
): CashFlowColumns {
  const amountRoles = chosenNames(table, chosen).map((name) => ({ name, role: "amount" }));
  const given = [...statedRoles, ...amountRoles].map(({ name, role }) => ({ column: columnNamed(table, name), role }));
  const stated = given.map(({ column }) => column);
  if (new Set(stated).size < stated.length) {
    const names = [...statedRoles.map(({ name }) => name), chosen ?? []].flat().join(",");
    throw new InputError(`${table.grid.name}: "${names}" counts a column twice. Name each column once.`);
  }

  const columns = columnsIn(table).filter((column) => !stated.includes(column));
  const words = (column: number) => wordsOf(table.heading[column] ?? "");
  for (const column of columns) if (ONE_FOR_ALL.test(words(column))) checkSame(table, column);

  const statedFrom = given.find(({ role }) => role === "from");
  const from = statedFrom?.column ?? columns.find((column) => FROM_WORDS.test(words(column)));
  const isValuationDate = (column: number) => AS_OF_WORDS.test(words(column)) && isConstantDate(table, column);
  const others = columns.filter((column) => column !== from && !isValuationDate(column));
  const statedDue = given.find(({ role }) => isDueRole(role));
  const due = statedDue?.column ?? dueColumn(table, others);
  if (due === undefined) throw unknownColumns(table, "no column has dates or tenors.");
  const dueUnit = statedDue?.role.endsWith("s") ? statedDue.role : undefined;

  const amounts = given.filter(({ role }) => role === "amount").map(({ column }) => column);
  const found = amounts.length > 0 ? { amounts, unused: [] } : amountColumns(table, others, due);
  return { due, dueUnit, from, stated, ...found };
}

function amountColumns(table: HeadedTable, others: readonly number[], due: number) {
  const { rows } = table;
  const words = (column: number) => wordsOf(table.heading[column] ?? "");
  const hasDates = (column: number) => rows.some(({ cells }) => isTextDate(cells[column]));
  const rest = others.filter((column) => column !== due && !hasDates(column));
  const isTime = (column: number) =>
    DUE_WORDS.test(words(column).replace(/yearly|monthly/, "")) && !AMOUNT_WORDS.test(words(column));
  const numeric = rest.filter(
    (column) => !NOT_AMOUNTS.test(words(column)) && rows.some(({ cells }) => isAmount(cells[column])),
  );
  const candidates = numeric.filter((column) => !isTime(column));
  const choices = [
    ...AMOUNT_HEADINGS.map((pattern) => candidates.filter((column) => pattern.test(words(column)))),
    candidates,
    rest.filter((column) => AMOUNT_WORDS.test(words(column))),
    // A table of two columns leaves no choice, unless the second has rates.
    rest.length === 1 ? rest.filter((column) => !/factor|\brate\b|yield|%|^inflation$/.test(words(column))) : [],
  ];
  const amounts = choices.find((found) => found.length > 0) ?? [];
  if (amounts.length !== 1) throw unknownAmounts(table, amounts);
  return { amounts, unused: candidates.filter((column) => !amounts.includes(column)) };
}

/** Words that are not known may give the unit of the tenors or of the amounts, so they are not passed over. */
export function checkHeaded(table: HeadedTable): void {
  const { rows } = table;
  const at = table.heading.length > 0 ? -1 : rows.findIndex(isWords);
  const body = rows.slice(at + 1);
  if (at < 0 || !body.some(isFlow)) return;
  const heading = rows[at]?.cells.map(textOf) ?? [];
  throw unknownColumns({ ...table, heading, rows: body }, "no heading is known as dates or amounts.");
}

function isConstantDate({ rows }: HeadedTable, column: number): boolean {
  const first = rows[0]?.cells[column];
  return isDate(first) && rows.every(({ cells }) => cells[column] === first || !isFilled(cells[column]));
}

function checkSame({ grid, heading, rows }: HeadedTable, column: number): void {
  const [first, ...rest] = rows.filter(({ cells }) => isFilled(cells[column]));
  const other = rest.find(({ cells }) => wordsOf(textOf(cells[column])) !== wordsOf(textOf(first?.cells[column])));
  if (!other) return;
  const fault = `"${heading[column]}" is ${excerptOf(other.cells[column])} here, and ${excerptOf(first?.cells[column])} above.`;
  throw cellError(
    grid,
    other.index,
    column,
    `${fault} Such rows cannot be added up. Keep those of one, or choose them with --liability-rows.`,
  );
}

const isYearOrTenor = (cell: Cell) => CALENDAR_YEAR.test(textOf(cell)) || parseLabel(cell)?.kind === "tenor";

/** Dates are surer than calendar years and tenors, and those than a count, which may only number the rows. */
function dueColumn(table: HeadedTable, columns: readonly number[]): number | undefined {
  const { heading, rows } = table;
  const words = (column: number) => wordsOf(heading[column] ?? "");
  const mostly = (column: number, test: (cell: Cell) => boolean) =>
    rows.filter(({ cells }) => test(cells[column])).length > rows.length / 2;

  const own = columns.filter((column) => !OTHER_DATES.test(words(column)));
  const named = own.filter((column) => DUE_WORDS.test(words(column)));
  const dates = own.filter((column) => mostly(column, /date|datum/.test(words(column)) ? isDate : isTextDate));
  const isCalendarYear = (column: number) =>
    /year|jahr/.test(words(column)) &&
    !AMOUNT_WORDS.test(words(column)) &&
    mostly(column, (cell) => CALENDAR_YEAR.test(textOf(cell)));
  const filled = columns.filter((column) => mostly(column, isFilled));
  const unknown = filled.filter(
    (column) => ![NOT_AMOUNTS, ...AMOUNT_HEADINGS].some((known) => known.test(words(column))),
  );
  const counts = unknown.filter((column) => mostly(column, isFigure));
  const choices = [
    dates.filter((column) => /pay|due|\bend\b/.test(words(column))),
    // One date on every row, beside another column of times, is the day on which the list was made.
    dates.filter((column) => named.includes(column) && (rows.length === 1 || !isConstantDate(table, column))),
    named.filter(isCalendarYear),
    named.filter((column) => mostly(column, (cell) => parseLabel(cell)?.kind === "tenor")),
    named.filter((column) => dates.includes(column)),
    named.filter((column) => !/period/.test(words(column))),
    dates,
    named,
    columns.filter((column) => mostly(column, isTextDate)),
    unknown.filter((column) => mostly(column, isYearOrTenor)),
    // Without a heading, or of two columns, the first says when.
    heading.length === 0 || filled.length <= 2 ? [...unknown, ...filled] : [],
    counts.length === 1 ? counts : [],
  ];
  return choices.flat()[0];
}

/** A heading may itself have a plus in it. */
function chosenNames(table: HeadedTable, chosen: string | undefined): string[] {
  if (chosen === undefined) return [];
  return findColumn(table, chosen) === undefined ? chosen.split("+") : [chosen];
}

/** An option for the likeliest columns, by their cells alone. */
export function columnsCure(table: HeadedTable): string {
  const columns = columnsIn(table);
  const having = (test: (cell: Cell) => boolean) =>
    columns.filter((column) => table.rows.filter(({ cells }) => test(cells[column])).length > table.rows.length / 2);
  const [dated] = [...having(isTextDate), ...having(isYearOrTenor)];
  const figures = having(isFigure).filter((column) => !NOT_AMOUNTS.test(wordsOf(table.heading[column] ?? "")));
  const due = dated ?? figures[0];
  const amount = figures.findLast((column) => column !== due);
  if (due === undefined || amount === undefined) {
    return 'Head one column "date" or "tenor", and one "amount", or name them with --liability-columns.';
  }
  const option = `${optionNameOf(table, due)}=${dated === undefined ? "years" : "date"},${optionNameOf(table, amount)}=amount`;
  const units = dated === undefined ? " The tenors may also be quarters, months or days." : "";
  return `Name the columns, as with --liability-columns "${option}".${units} In a configuration the key is \`columns\`.`;
}

const unknownColumns = (table: HeadedTable, fault: string) =>
  layoutError(table.grid, `${table.grid.name}: ${fault} ${columnsCure(table)}`);

function unknownAmounts(table: HeadedTable, candidates: readonly number[]): InputError {
  if (candidates.length === 0) return unknownColumns(table, "no column has amounts.");
  const names = candidates.map((column) => optionNameOf(table, column));
  return layoutError(
    table.grid,
    `${table.grid.name}: several columns could be the amounts. Choose one with --liability-column "${names[0]}", or add them up with "${names.join("+")}". In a configuration the key is \`column\`.`,
  );
}

// The sheets of a book's file. Only one is read, since another may repeat it in other terms.
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { openSource } from "../formats/containers.ts";
import { type Cell, type Grid, gridOfRows, isFilled } from "../formats/grid.ts";
import type { LeftOut } from "../formats/left-out.ts";
import type { Source } from "../formats/source.ts";
import { type HeadedTable, isFigure, layoutError } from "./headed-table.ts";
import { checkStatedColumns, findColumn, type StatedColumn } from "./stated-columns.ts";

export interface Sheets {
  readonly source: Source;
  readonly all: readonly Grid[];
  /** Those to look for the table in: the one that is named, or else all. */
  readonly searched: readonly Grid[];
}

const NOT_ASCII = /[^ -~]/;
const FULL_WIDTH = /[！-～]/g;
const INVISIBLE = /[\u00ad\u200b\ufeff]/g;

/** Text that looks the same is the same, so that a name matches wherever it was typed. NFKC would turn 4⅛ into 41⁄8. */
function plainCell(cell: Cell): Cell {
  if (typeof cell !== "string" || !NOT_ASCII.test(cell)) return cell;
  const spaced = cell.replace(INVISIBLE, "").replace(/\p{Zs}/gu, " ");
  return spaced.replace(FULL_WIDTH, (letter) => letter.normalize("NFKC")).normalize("NFC");
}

function withPlainCells(grid: Grid): Grid {
  const rows = grid.rows.map((cells) => cells.map(plainCell));
  return gridOfRows(rows, grid);
}

/** A file in an archive goes by its path there. */
const nameOf = (source: Source, grid: Grid) => grid.sheet ?? grid.name.replace(`${source.name}: `, "");

/** None for a file that is no workbook. */
export function sheetNamesOf({ source, all }: Pick<Sheets, "source" | "all">): string[] {
  const hasSheets = all.length > 1 || firstOf(all).sheet !== undefined;
  return hasSheets ? all.map((grid) => nameOf(source, grid)) : [];
}

/** `sheet` is a name, or a number from 1. */
export async function openSheets(source: Source, sheet: string | undefined): Promise<Sheets> {
  const all = (await openSource(source)).flat();
  if (all.length === 0) throw new InputError(`${source.name}: the workbook has no sheet. Save it again, or as CSV.`);
  if (sheet === undefined) {
    const searched = all.map(withPlainCells);
    return { source, all: searched, searched };
  }

  const names = sheetNamesOf({ source, all });
  if (names.length === 0) throw new InputError(`${source.name} has no sheet "${sheet}". It is no workbook.`);
  const isNamed = (name: string) => name.trim().toLowerCase() === sheet.trim().toLowerCase();
  const chosen = all[names.findIndex(isNamed)] ?? all[Number(sheet) - 1];
  if (!chosen) throw new InputError(`${source.name} has no sheet "${sheet}". Choose from ${names.join(", ")}.`);
  const plain = withPlainCells(chosen);
  return { source, all: all.with(all.indexOf(chosen), plain), searched: [plain] };
}

/** Call it where no sheet has the table, since a broken one may. */
export function checkNoneBroken({ searched }: Sheets): void {
  const fault = searched.find((grid) => grid.fault)?.fault;
  if (fault) throw new InputError(fault);
}

/** The tables of the first sheet that has some with rows, and the other sheets that do. Stated columns must be there. */
export function chooseTables<Table extends HeadedTable>(
  sheets: Sheets,
  find: (grid: Grid) => Table[],
  stated: readonly StatedColumn[],
): { sheet: Grid; tables: Table[]; alike: Grid[] } | undefined {
  const headed = sheets.searched
    .map((sheet) => ({ sheet, tables: find(sheet) }))
    .filter(({ tables }) => tables.length > 0);
  const filled = headed.filter(({ tables }) => tables.some(({ rows }) => rows.length > 0));
  if (filled.length === 0) checkNoneBroken(sheets);

  const hasStated = (tables: readonly Table[]) =>
    stated.every(({ name }) => tables.some((table) => findColumn(table, name) !== undefined));
  const chosen = filled.find(({ tables }) => hasStated(tables)) ?? filled[0] ?? headed[0];
  if (!chosen) return undefined;
  checkStatedColumns(chosen.tables, stated);
  return { ...chosen, alike: filled.filter((other) => other !== chosen).map(({ sheet }) => sheet) };
}

/** Row by row, since a sheet that was not chosen may be large. */
function hasFigures(grid: Grid): boolean {
  for (let row = 0; row < grid.rowCount; row++) if (grid.row(row).some(isFigure)) return true;
  return false;
}

const filledSheets = ({ searched }: Sheets) =>
  searched.filter(({ rows }) => rows.some((cells) => cells.some(isFilled)));

/** The first that has numbers, and not a cover. */
export function likeliestSheet(sheets: Sheets): Grid {
  const filled = filledSheets(sheets);
  return filled.find(hasFigures) ?? filled[0] ?? firstOf(sheets.searched);
}

export function noTableError(sheets: Sheets, fault: string, flag: string): InputError {
  const shown = likeliestSheet(sheets);
  const names = filledSheets(sheets).map((grid) => nameOf(sheets.source, grid));
  const choice = names.length > 1 ? ` ${flag} chooses from ${names.join(", ")}.` : "";
  return layoutError(shown, `${shown.name}: ${fault}${choice}`);
}

/** `alike` have such a table too. */
export function otherSheetsNote({ source }: Sheets, alike: readonly Grid[], flag: string): string[] {
  if (alike.length === 0) return [];
  const names = alike.map((grid) => `"${nameOf(source, grid)}"`).join(", ");
  return [`Only the first sheet with such a table is read, and not ${names}. ${flag} chooses another.`];
}

/** What the file holds beside the sheets that have such a table. */
export function unreadSheets({ source, all, searched }: Sheets, withTable: readonly Grid[]): LeftOut[] {
  const others = all.filter((grid) => !withTable.includes(grid) && (grid.fault || hasFigures(grid)));
  const sheets = others.map((grid): LeftOut => {
    const unused = searched.includes(grid) ? "no such table" : "not chosen";
    const reason = grid.fault ? "unreadable" : unused;
    return { kind: grid.sheet === undefined ? "file" : "sheet", name: nameOf(source, grid), reason };
  });
  return [...sheets, ...new Set(all.flatMap((grid) => grid.leftOut ?? []))];
}

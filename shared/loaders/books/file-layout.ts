// A book file's columns and the role that each was given. It is found even for a file that is refused, so that the
// user can correct a column.
import { InputError } from "../../util/errors.ts";
import { countFilled, type Grid, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { columnsIn, filledRows, type HeadedTable, numberedTable } from "./headed-table.ts";
import { likeliestSheet, openSheets, type Sheets, sheetNamesOf } from "./sheets.ts";
import {
  areAllNumbered,
  numberNameOf,
  optionNameOf,
  placedColumns,
  type StatedColumn,
  statedColumns,
} from "./stated-columns.ts";

export interface FileColumn {
  /** From 1. */
  readonly number: number;
  /** What the option `columns` calls it. */
  readonly key: string;
  readonly heading: string;
  readonly samples: readonly string[];
  readonly role: string | null;
}

export interface FileLayout {
  readonly sheets: readonly string[];
  readonly sheet: string | null;
  readonly columns: readonly FileColumn[];
  readonly roles: readonly string[];
}

export interface TableWithRoles {
  readonly table: HeadedTable;
  /** By the column's index. */
  readonly roles: ReadonlyMap<number, string>;
}

/** How one kind of file is laid out. */
export interface TableFinder<Role extends string> {
  readonly roles: readonly Role[];
  /** It may throw an InputError. */
  find(sheets: Sheets, stated: readonly StatedColumn<Role>[]): { sheet: Grid; tables: TableWithRoles[] } | undefined;
}

const SAMPLES = 4;
const LONGEST_SAMPLE = 60;
const MOST_COLUMNS = 200;

/** The reader has the same refusal, and it is reported from there. */
async function unlessRefused<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export async function fileLayoutOf<Role extends string>(
  source: Source,
  options: { readonly columns?: string | undefined; readonly sheet?: string | undefined },
  finder: TableFinder<Role>,
): Promise<FileLayout> {
  const roles = [...finder.roles, "ignore"];
  const open = (sheet: string | undefined) => unlessRefused(() => openSheets(source, sheet));
  const sheets = (await open(options.sheet)) ?? (options.sheet === undefined ? undefined : await open(undefined));
  if (!sheets) return { sheets: [], sheet: null, columns: [], roles };

  const wording = { flag: "columns", roles: finder.roles, example: "" };
  const stated = (await unlessRefused(() => statedColumns(options.columns, wording))) ?? [];
  const find = (among: Sheets, columns: typeof stated) => unlessRefused(() => finder.find(among, columns));
  const unaided = await find(sheets, []);
  const shown = unaided ?? guessedTable(likeliestSheet(sheets));
  // Numbers would fit any sheet, and are meant for the one that the user was shown.
  const meant = areAllNumbered(stated) ? { ...sheets, searched: [shown.sheet] } : sheets;
  const { sheet, tables } = (stated.length > 0 && (await find(meant, stated))) || shown;
  const names = sheetNamesOf(sheets);
  return {
    sheets: names,
    sheet: names[sheets.all.indexOf(sheet)] ?? null,
    columns: columnsOf(tables, stated).slice(0, MOST_COLUMNS),
    roles,
  };
}

function guessedTable(sheet: Grid): { sheet: Grid; tables: TableWithRoles[] } {
  const table = numberedTable(sheet, columnsIn({ heading: [], rows: filledRows(sheet) }));
  return { sheet, tables: [{ table, roles: new Map() }] };
}

/** A statement's later tables add the columns whose headings are new. A number would mean a column of each. */
function columnsOf(tables: readonly TableWithRoles[], stated: readonly StatedColumn[]): FileColumn[] {
  const byKey = new Map<string, FileColumn>();
  for (const { table, roles } of tables) {
    const heading = shownHeading(table);
    const given = placedColumns(table, stated);
    for (const column of columnsIn(table)) {
      const key = tables.length > 1 ? optionNameOf(table, column) : numberNameOf(table, column);
      const samples = samplesOf(table, column);
      const role = given.find((placed) => placed.column === column)?.role ?? roles.get(column) ?? null;
      const isBlank = samples.length === 0 && !heading[column] && role === null;
      if (isBlank || byKey.has(key)) continue;
      byKey.set(key, { number: column + 1, key, heading: heading[column] ?? "", samples, role });
    }
  }
  return [...byKey.values()];
}

/** Headings in words that are not known count as the last of the titles. */
function shownHeading({ heading, titles }: HeadedTable): readonly string[] {
  const above = titles.at(-1)?.cells ?? [];
  return heading.length === 0 && countFilled(above) > 1 ? above.map(textOf) : heading;
}

function samplesOf({ rows }: HeadedTable, column: number): string[] {
  const filled = rows.map(({ cells }) => cells[column]).filter(isFilled);
  return filled.slice(0, SAMPLES).map((cell) => textOf(cell).slice(0, LONGEST_SAMPLE));
}

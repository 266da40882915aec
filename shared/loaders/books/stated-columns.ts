// What the user says that a file's columns hold, as `Nominal=face,3=coupon`.
import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import { type GridRow, textOf } from "../formats/grid.ts";
import { columnsIn, type HeadedTable, layoutError, wordsOf } from "./headed-table.ts";

export interface StatedColumn<Role extends string = string> {
  /** A heading, or a number from 1. */
  readonly name: string;
  readonly role: Role | "ignore";
}

type Table = Pick<HeadedTable, "grid" | "heading" | "rows">;

/** As the first rows of a refusal number them, or without the mark. */
const COLUMN_NUMBER = /^#?([1-9]\d{0,3})$/;

const lettersOf = (text: string) => wordsOf(text.normalize("NFKC")).replaceAll(" ", "");

export function statedColumns<Role extends string>(
  text: string | undefined,
  { flag, roles, example }: { flag: string; roles: readonly Role[]; example: string },
): StatedColumn<Role>[] {
  const known = [...roles, "ignore" as const];
  // A heading may have a comma in it.
  const pairs = text?.split(/(?<==[^,]*),/) ?? [];
  return pairs.map((pair) => {
    const [, name = "", written = ""] = /^\s*(.*?)\s*=\s*([^=]*?)\s*$/s.exec(pair) ?? [];
    const role = known.find((some) => lettersOf(some) === lettersOf(written.replaceAll("-", "")));
    if (name !== "" && role) return { name, role };
    const advice = suggestion(written, roles) || ` That is one of ${known.join(", ")}.`;
    throw new InputError(`${flag}: "${pair}" is not a column and its role, like ${example}.${advice}`);
  });
}

const headingsIn = (stated: readonly StatedColumn[]) =>
  stated.filter(({ name }) => !COLUMN_NUMBER.test(name)).map(({ name }) => lettersOf(name));

export const areAllNumbered = (stated: readonly StatedColumn[]): boolean =>
  stated.length > 0 && headingsIn(stated).length === 0;

/** Whether a row has every heading that the user names. */
export function hasStatedHeadings({ cells }: GridRow, stated: readonly StatedColumn[]): boolean {
  const headings = headingsIn(stated);
  return headings.length > 0 && headings.every((name) => cells.some((cell) => lettersOf(textOf(cell)) === name));
}

/** By its heading, or by its number from 1. */
export function findColumn(table: Pick<Table, "heading" | "rows">, name: string): number | undefined {
  const index = table.heading.findIndex((text) => text !== "" && lettersOf(text) === lettersOf(name));
  if (index >= 0) return index;
  const [, number] = COLUMN_NUMBER.exec(name.trim()) ?? [];
  return columnsIn(table)[Number(number) - 1];
}

export function columnNamed(table: Table, name: string): number {
  const column = findColumn(table, name);
  if (column !== undefined) return column;
  const headings = table.heading.filter(Boolean).join(", ");
  const byNumber = `a number from 1 to ${columnsIn(table).length}`;
  const cure = headings ? `Choose from ${headings}, or give ${byNumber}.` : `Give ${byNumber}.`;
  throw layoutError(table.grid, `${table.grid.name} has no column "${name.trim()}". ${cure}`);
}

/** What to call a column in an option: its heading, unless that is missing, is not its alone, or would not be parsed. */
export function optionNameOf(table: Pick<Table, "heading" | "rows">, column: number): string {
  const text = table.heading[column] ?? "";
  const isUsable = text !== "" && !/["=+$`\\!\n]/.test(text) && findColumn(table, text) === column;
  return isUsable ? text : numberNameOf(table, column);
}

/** Its number, with a mark if another column has that for its heading. */
export function numberNameOf(table: Pick<Table, "heading" | "rows">, column: number): string {
  return findColumn(table, String(column + 1)) === column ? String(column + 1) : `#${column + 1}`;
}

/** Of a sheet's several tables, one is enough to have a stated column. */
export function checkStatedColumns(tables: readonly Table[], stated: readonly StatedColumn[]): void {
  const [first] = tables;
  const missing = stated.find(({ name }) => tables.every((table) => findColumn(table, name) === undefined));
  if (first && missing) columnNamed(first, missing.name);
}

/** The stated columns that this table has. */
export function placedColumns<Role extends string>(
  table: Pick<Table, "heading" | "rows">,
  stated: readonly StatedColumn<Role>[],
): { column: number; role: Role | "ignore" }[] {
  return stated.flatMap(({ name, role }) => {
    const column = findColumn(table, name);
    return column === undefined ? [] : { column, role };
  });
}

// For each kind of book file, the tables that its reader would take, and the roles that it would give their columns.
import { InputError } from "../../util/errors.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { isFilled, textOf } from "../formats/grid.ts";
import { chooseCashFlows } from "./cash-flow-choice.ts";
import { CASH_FLOW_ROLES, type CashFlowRole, findCashFlowColumns } from "./cash-flow-columns.ts";
import { CALENDAR_YEAR } from "./cash-flow-table.ts";
import type { CashFlowOptions } from "./cash-flows.ts";
import type { TableFinder } from "./file-layout.ts";
import { FILL_ROLES, type FillRole, type FillTable, findFills } from "./fill-columns.ts";
import type { HeadedTable } from "./headed-table.ts";
import { HOLDING_ROLES, NAMING_ROLES, type Role } from "./holding-columns.ts";
import { findHoldingTables, type HoldingTable } from "./holding-tables.ts";
import { chooseTables } from "./sheets.ts";
import type { StatedColumn } from "./stated-columns.ts";

const USUAL_HOLDING_ROLES: readonly Role[] = ["id", "name", "type", "coupon", "maturity", "face", "price"];

/** Each row is read from the best of a role's columns that it fills, so a later one may have no part. */
function rolesOfHoldings({ columns, rows }: HoldingTable): Map<number, string> {
  const roles = new Map<number, string>();
  for (const [role, own] of columns) {
    const read = new Set(rows.map(({ cells }) => own.find((column) => isFilled(cells[column]))));
    const shown = own.filter((column, rank) => rank === 0 || read.has(column) || NAMING_ROLES.includes(role));
    for (const column of shown) roles.set(column, role);
  }
  return roles;
}

export const HOLDINGS_FINDER: TableFinder<Role> = {
  roles: [...new Set([...USUAL_HOLDING_ROLES, ...HOLDING_ROLES])],
  find(sheets, stated) {
    const chosen = chooseTables(sheets, (grid) => findHoldingTables(grid, stated), stated);
    return chosen && { ...chosen, tables: chosen.tables.map((table) => ({ table, roles: rolesOfHoldings(table) })) };
  },
};

/** A column that two roles have found shows the first. */
function rolesOfFills({ columns }: FillTable): Map<number, string> {
  const roles = new Map<number, string>();
  for (const [name, role] of Object.entries(FILL_ROLES)) {
    const column = columns[role];
    if (column !== undefined && !roles.has(column)) roles.set(column, name);
  }
  return roles;
}

export const FILLS_FINDER: TableFinder<FillRole> = {
  roles: Object.keys(FILL_ROLES) as FillRole[],
  find(sheets, stated) {
    const chosen = chooseTables(sheets, (grid) => findFills(grid, stated), stated);
    return chosen && { ...chosen, tables: chosen.tables.map((table) => ({ table, roles: rolesOfFills(table) })) };
  },
};

/** None where the reader cannot tell the dates or the amounts. The table is worth showing all the same. */
function rolesOfCashFlows(table: HeadedTable, stated: readonly StatedColumn<CashFlowRole>[], chosen?: string) {
  const roles = new Map<number, string>();
  try {
    const { due, from, amounts } = findCashFlowColumns(table, stated, chosen);
    const hasDates = table.rows.some(({ cells }) => isTextDate(cells[due]) || CALENDAR_YEAR.test(textOf(cells[due])));
    roles.set(due, hasDates ? "date" : "tenor");
    if (from !== undefined) roles.set(from, "from");
    for (const column of amounts) roles.set(column, "amount");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return roles;
}

export const cashFlowsFinder = ({ column, rows }: CashFlowOptions): TableFinder<CashFlowRole> => ({
  roles: CASH_FLOW_ROLES,
  find(sheets, stated) {
    const { sheet, table } = chooseCashFlows(sheets, { stated, column, rows });
    return { sheet, tables: [{ table, roles: rolesOfCashFlows(table, stated, column) }] };
  },
});

// Which sheets of a workbook hold the curve.

import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import type { Grid } from "../formats/grid.ts";
import type { ReadOptions } from "../options.ts";
import { type CurveTable, curveTablesOf, type Precedent } from "./curve-table.ts";
import { NoTableError } from "./dated-table.ts";

const sheetNameOf = (grid: Grid) => grid.sheet ?? "";

/** `wanted` is a sheet's name, in any case, or its number from 1. */
function findSheet(sheets: readonly Grid[], wanted: string): Grid {
  const simplified = (name: string) => name.trim().toLowerCase();
  const named = sheets.find((sheet) => simplified(sheetNameOf(sheet)) === simplified(wanted));
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;

  const names = sheets.map(sheetNameOf);
  throw new InputError(
    `There is no sheet "${wanted}".${suggestion(wanted, names)} Choose --sheet from: ${names.join("; ")}.`,
  );
}

/** Ever wider sets of sheets to try: spot curves, then all but short ends, then those too. Never forward curves. */
function sheetsByPreference(sheets: readonly Grid[]): Grid[][] {
  const notForward = sheets.filter((sheet) => !/fwd|forward/i.test(sheetNameOf(sheet)));
  const wholeCurves = notForward.filter((sheet) => !/short/i.test(sheetNameOf(sheet)));
  const spotCurves = wholeCurves.filter((sheet) => /spot|zero/i.test(sheetNameOf(sheet)));
  return [spotCurves, wholeCurves, notForward];
}

/** Several sheets make one curve only if no two of them quote the same tenor on the same day. */
function checkNoOverlap(tables: readonly CurveTable[]): void {
  if (tables.length < 2) return;
  const days = tables.flatMap((table) => table.days);
  const points = days.flatMap(({ date, tenors }) => tenors.map((tenor) => `${date} ${tenor}`));
  if (new Set(points).size < points.length) {
    const names = tables.map(({ name }) => name).join("; ");
    throw new InputError(`Several sheets hold curves: ${names}. Choose one with --sheet.`);
  }
}

function searchWorkbook(sheets: readonly Grid[], options: ReadOptions, precedent: Precedent): CurveTable[] {
  let lastFailure: NoTableError | undefined;
  const tablesIn = (sheet: Grid) => {
    try {
      return curveTablesOf(sheet, options, precedent);
    } catch (error) {
      if (!(error instanceof NoTableError)) throw error;
      lastFailure = error;
      return [];
    }
  };

  for (const candidates of sheetsByPreference(sheets)) {
    const tables = candidates.flatMap(tablesIn);
    checkNoOverlap(tables);
    if (tables.length > 0) return tables;
  }
  if (lastFailure) throw lastFailure;
  throw new InputError(
    `${firstOf(sheets).name}: the workbook holds forward rates only. Give one of spot rates or yields.`,
  );
}

/** The curve's tables in one file. `grids` is a text file's only grid, or a workbook's sheets. */
export function curveTablesInFile(grids: readonly Grid[], options: ReadOptions, precedent: Precedent): CurveTable[] {
  const first = firstOf(grids);
  const isWorkbook = first.sheet !== undefined;
  if (!isWorkbook) return curveTablesOf(first, options, precedent);
  if (options.sheet !== undefined) return curveTablesOf(findSheet(grids, options.sheet), options, precedent);
  return searchWorkbook(grids, options, precedent);
}

// Which sheets of a workbook hold the curve.

import { firstOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { suggestion } from "../util/suggest.ts";
import { curveOfGrid, type GridCurve, type Request } from "./curve-table.ts";
import type { Grid } from "./formats/grid.ts";
import type { LeftOut } from "./formats/left-out.ts";
import { notRatesIn } from "./meaning/kinds.ts";
import { NoColumnError } from "./tables/column-roles.ts";
import { NoTableError } from "./tables/table.ts";

type FileRequest = Omit<Request, "usesContext">;

const sheetNameOf = (grid: Grid) => grid.sheet ?? "";
const listOf = (sheets: readonly Grid[]) => sheets.map(sheetNameOf).join("; ");

/** `wanted` is a sheet's name, in any case, or its number from 1. */
function findSheet(sheets: readonly Grid[], wanted: string): Grid {
  const simplified = (name: string) => name.trim().toLowerCase();
  const named = sheets.find((sheet) => simplified(sheetNameOf(sheet)) === simplified(wanted));
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new InputError(
    `There is no sheet "${wanted}".${suggestion(wanted, sheets.map(sheetNameOf))} Choose --sheet from: ${listOf(sheets)}.`,
  );
}

const notRatesOn = (sheet: Grid) => {
  const what = notRatesIn(sheetNameOf(sheet).replaceAll("_", " "));
  // A sheet called "Prices" may well hold a vendor's yields.
  return what === "prices" || what === "amounts" ? undefined : what;
};

/** Ever wider sets of sheets to try: spot curves, then all but short ends, then those too. Never forward curves. */
function sheetsByPreference(sheets: readonly Grid[]): Grid[][] {
  const ofRates = sheets.filter((sheet) => !notRatesOn(sheet));
  const wholeCurves = ofRates.filter((sheet) => !/short/i.test(sheetNameOf(sheet)));
  const spotCurves = wholeCurves.filter((sheet) => /spot|zero/i.test(sheetNameOf(sheet)));
  return [spotCurves, wholeCurves, ofRates];
}

/** Whether two sheets quote the same tenor on the same day, so that they cannot make one curve. */
function haveOverlap(curves: readonly GridCurve[]): boolean {
  const quotedBy = new Map<string, { curve: GridCurve; tenors: readonly unknown[] }[]>();
  for (const curve of curves) {
    const days = curve.tables.flatMap(({ days, contracts, parameters }) => [
      ...days,
      ...Array.from(contracts.keys(), (date) => ({ date, tenors: ["contracts"] })),
      ...[...parameters].flatMap(([name, values]) => Array.from(values.keys(), (date) => ({ date, tenors: [name] }))),
    ]);
    for (const { date, tenors } of days) {
      const others = quotedBy.get(date) ?? [];
      if (others.some((other) => other.curve !== curve && tenors.some((tenor) => other.tenors.includes(tenor))))
        return true;
      quotedBy.set(date, [...others, { curve, tenors }]);
    }
  }
  return false;
}

/** The sheets' curves. A sheet that holds none, or cannot be read, adds its error to `failures`. */
function curvesOn(sheets: readonly Grid[], request: Request, failures: Map<Grid, InputError>): Map<Grid, GridCurve> {
  const curves = new Map<Grid, GridCurve>();
  for (const sheet of sheets) {
    try {
      if (sheet.fault) throw new NoTableError(sheet.fault);
      curves.set(sheet, curveOfGrid(sheet, request));
    } catch (error) {
      if (error instanceof NoTableError || error instanceof NoColumnError) failures.set(sheet, error);
      else if (error instanceof InputError && sheets.length > 1) throw withChoiceOfSheets(error, sheets);
      else throw error;
    }
  }
  const selected = [...curves].filter(([, curve]) => curve.isSelected);
  return selected.length > 0 ? new Map(selected) : curves;
}

function withChoiceOfSheets(error: InputError, sheets: readonly Grid[]): InputError {
  error.message += `\n--sheet reads just one of: ${listOf(sheets)}.`;
  return error;
}

/** Sheets with dates and tenors of their own come first. Only then may a title or a sheet's name give either. */
function searchWorkbook(
  sheets: readonly Grid[],
  request: FileRequest,
  failures: Map<Grid, InputError>,
): Map<Grid, GridCurve> {
  for (const usesContext of [false, true]) {
    for (const candidates of sheetsByPreference(sheets)) {
      const curves = curvesOn(candidates, { ...request, usesContext }, failures);
      if (curves.size > 1 && haveOverlap([...curves.values()])) {
        const names = [...curves.keys()].map(({ name }) => name).join("; ");
        throw new InputError(`Several sheets hold curves: ${names}. Choose one with --sheet.`);
      }
      if (curves.size > 0) return curves;
    }
  }
  const [likeliest] = [...failures].sort(([a], [b]) => sizeOf(b) - sizeOf(a));
  if (likeliest) throw sheets.length > 1 ? withChoiceOfSheets(likeliest[1], sheets) : likeliest[1];
  const { name } = firstOf(sheets);
  throw new InputError(
    `${name}: the workbook holds ${notRatesOn(firstOf(sheets))} only. Give one of spot rates or yields, or name a sheet with --sheet.`,
  );
}

/** The largest sheet is the likeliest to have the table, and a broken one may be any size. */
const sizeOf = ({ fault, rowCount, width }: Grid) => (fault ? Number.MAX_SAFE_INTEGER : rowCount * width);

function reasonNotRead(sheet: Grid, { options }: FileRequest, failures: ReadonlyMap<Grid, InputError>): string {
  if (options.sheet !== undefined) return "--sheet names another";
  if (sheet.fault) return "it cannot be read";
  const what = notRatesOn(sheet);
  if (what) return `it holds ${what}`;
  if (options.select) return "--select names another curve";
  return failures.has(sheet) ? "no table of rates was found on it" : "another sheet has the spot curve, or more of it";
}

/** The curve in one file. `grids` is a text file's only grid, or a workbook's sheets. */
export function curveOfFile(grids: readonly Grid[], request: FileRequest): GridCurve {
  const first = firstOf(grids);
  if (first.sheet === undefined) return curveOfGrid(first, { ...request, usesContext: true });

  const failures = new Map<Grid, InputError>();
  const named = request.options.sheet === undefined ? undefined : findSheet(grids, request.options.sheet);
  if (named?.fault) throw new InputError(named.fault);
  const read = named
    ? new Map([[named, curveOfGrid(named, { ...request, usesContext: true })]])
    : searchWorkbook(grids, request, failures);

  const curves = [...read.values()];
  const unread = grids.filter((sheet) => !read.has(sheet));
  const sheetsLeftOut = unread.map(
    (sheet): LeftOut => ({ kind: "sheet", name: sheetNameOf(sheet), reason: reasonNotRead(sheet, request, failures) }),
  );
  return {
    tables: curves.flatMap(({ tables }) => tables),
    leftOut: [...curves.flatMap(({ leftOut }) => leftOut), ...sheetsLeftOut],
    isSelected: curves.some(({ isSelected }) => isSelected),
  };
}

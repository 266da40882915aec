// Finds the curve in each file, and checks that the files belong together.

import type { Years } from "../rates/curves/units.ts";
import { firstOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { curveOfFile } from "./choose-sheets.ts";
import type { CurveTable, GridCurve } from "./curve-table.ts";
import { type Budget, fullBudget } from "./formats/budget.ts";
import { openSource } from "./formats/containers.ts";
import type { LeftOut } from "./formats/left-out.ts";
import type { Source } from "./formats/source.ts";
import { describeKind, type Kind } from "./meaning/kinds.ts";
import type { Reading, ReadOptions } from "./options.ts";
import { NoTableError } from "./tables/table.ts";

export interface FilesRead {
  readonly tables: readonly CurveTable[];
  readonly leftOut: readonly LeftOut[];
}

export interface Wishes {
  readonly options: ReadOptions;
  readonly pinned: Reading | undefined;
  readonly tenors: readonly Years[] | undefined;
}

const tablesOf = (curves: readonly GridCurve[]) => curves.flatMap(({ tables }) => tables);

/** A file of an archive that holds no table, or another curve than the selected one, is left out if others remain. */
async function readSource(
  source: Source,
  earlier: readonly GridCurve[],
  { options, pinned, tenors }: Wishes,
  budget: Budget,
): Promise<GridCurve> {
  const curves: GridCurve[] = [];
  const failures: { name: string; error: NoTableError }[] = [];
  for (const grids of await openSource(source, budget)) {
    // The first file that settles the order of day and month settles it for the files after it.
    const tables = tablesOf([...earlier, ...curves]);
    const dateOrder = tables.find((table) => table.dateOrder)?.dateOrder;
    const timezone = tables.find((table) => table.timezone)?.timezone;
    try {
      curves.push(curveOfFile(grids, { options, tenors, precedent: pinned ?? { dateOrder, timezone } }));
    } catch (error) {
      if (!(error instanceof NoTableError)) throw error;
      failures.push({ name: firstOf(grids).name, error });
    }
  }
  if (curves.length === 0) throw firstOf(failures).error;

  const isSelected = curves.some((curve) => curve.isSelected);
  const kept = curves.filter((curve) => curve.isSelected === isSelected);
  const fileLeftOut = (name: string, reason: string): LeftOut => ({ kind: "file", name, reason });
  const leftOut = [
    ...kept.flatMap((curve) => curve.leftOut),
    ...failures.map(({ name }) => fileLeftOut(name, "no table of rates was found in it")),
    ...curves
      .filter((curve) => !kept.includes(curve))
      .map(({ tables }) => fileLeftOut(firstOf(tables).name, "--select names another curve")),
  ];
  return { tables: tablesOf(kept), leftOut, isSelected };
}

/** A file that names no market may be of any. */
function areOfOneKind(first: Kind, second: Kind): boolean {
  const bothNameMarkets = first.markets.length > 0 && second.markets.length > 0;
  const shareMarket = first.markets.some((market) => second.markets.includes(market));
  return first.isReal === second.isReal && (!bothNameMarkets || shareMarket);
}

function checkOneKind(tables: readonly CurveTable[]): void {
  for (const [i, table] of tables.entries()) {
    const other = tables.slice(0, i).find(({ name, kind }) => name !== table.name && !areOfOneKind(kind, table.kind));
    if (!other) continue;
    const [first, second] = [other, table].map(({ name, kind }) => `${name} (${describeKind(kind) || "nominal"})`);
    throw new InputError(
      `${first} and ${second} seem to hold different curves. Read one at a time; a workbook takes --sheet. If they do make one curve, say what its numbers are with --quote.`,
    );
  }
}

/** Throws if `--select` names nothing in any file. */
export async function readFiles(sources: readonly Source[], wishes: Wishes): Promise<FilesRead> {
  const { select, quote } = wishes.options;
  const curves: GridCurve[] = [];
  const budget = fullBudget(sources);
  for (const source of sources) curves.push(await readSource(source, curves, wishes, budget));
  if (curves.length === 0) throw new InputError("There is no file to read.");

  const tables = tablesOf(curves);
  if (!curves.some(({ isSelected }) => isSelected)) {
    throw new InputError(
      `${firstOf(tables).name}: --select "${select}" names nothing in it. It holds one curve, which needs no --select.`,
    );
  }
  if (!quote) checkOneKind(tables);
  return { tables, leftOut: curves.flatMap(({ leftOut }) => leftOut) };
}

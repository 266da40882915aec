// Reads files, as publishers and people supply them, into one curve. The steps, and where each is done:
//
//   bytes → grids of cells               formats/
//   grid → dated rows under headings     tables/
//   rows → series, wide or long          layouts/
//   series → one curve's numbers         series/, curve-table.ts
//   numbers → quotes in percent          meaning/, interpret.ts
//
// cell-account.ts lists every number that these steps do not use.

import { mergeDays, type QuotedCurve, rateAt } from "../rates/curves/curve.ts";
import type { Years } from "../rates/curves/units.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { firstOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { CONTRACT_TENORS, curvesOfParameters, SVENSSON_TENORS } from "./derived-curves.ts";
import type { LeftOut } from "./formats/left-out.ts";
import { withFirstRows } from "./formats/preview.ts";
import type { Source } from "./formats/source.ts";
import { checkSameConvention, interpretAll, type Quotes } from "./interpret.ts";
import { notesOnLeftOut } from "./left-out-notes.ts";
import { doubtAboutDates, doubtAboutRates } from "./meaning/plausibility.ts";
import type { Reading, ReadOptions } from "./options.ts";
import { type FilesRead, readFiles, type Wishes } from "./read-files.ts";
import type { ParameterHistory } from "./series/collect.ts";

export interface CurvesRead extends Quotes {
  /** Whatever holds a number that is not among the quotes. The notes sum it up. */
  readonly leftOut: LeftOut[];
}

/** Replaces the tables of Svensson parameters, which may be spread over several files, by one table of zero rates. */
function withParametersEvaluated({ tables, leftOut }: FilesRead, tenors: readonly Years[]): FilesRead {
  const parameterTables = tables.filter(({ parameters }) => parameters.size > 0);
  const [first] = parameterTables;
  if (!first) return { tables, leftOut };

  const joined: ParameterHistory = new Map();
  for (const { parameters } of parameterTables) {
    for (const [name, values] of parameters) {
      const earlier = joined.get(name) ?? [];
      joined.set(name, new Map([...earlier, ...values]));
    }
  }
  const days = curvesOfParameters(first.name, joined, tenors);
  const notes = parameterTables.flatMap((table) => table.notes);
  notes.push("Zero rates are computed from Svensson parameters. --tenors chooses where.");

  const evaluated = new Set(days.map(({ date }) => date));
  const unused = [...joined.values()].flatMap((values) => [...values.keys()].filter((date) => !evaluated.has(date)));
  const reason = "a parameter is missing on that day, or a decay is not positive";
  const rateTables = tables.filter((table) => !parameterTables.includes(table));
  return {
    tables: [...rateTables, { ...first, days, notes }],
    leftOut: [...leftOut, ...leftOutOnDays(unused, reason)],
  };
}

/** One entry for numbers on these dates, of which each stands for one number. */
function leftOutOnDays(dates: readonly IsoDate[], reason: string): LeftOut[] {
  const days = [...new Set(dates)].sort();
  if (days.length === 0) return [];
  const name = days.length === 1 ? firstOf(days) : `${days.length} days from ${firstOf(days)}`;
  return [{ kind: "cells", name, reason, numbers: dates.length }];
}

/** The date of each quote that the merge replaced by another number. */
function datesOverridden(curves: readonly QuotedCurve[], merged: readonly QuotedCurve[]): IsoDate[] {
  const mergedByDate = new Map(merged.map((day) => [day.date, day]));
  return curves.flatMap(({ date, tenors, rates }) => {
    const mergedDay = mergedByDate.get(date)!;
    return tenors.filter((tenor, i) => rateAt(mergedDay, tenor) !== rates[i]).map(() => date);
  });
}

function mergeReads(reads: readonly Quotes[]): CurvesRead {
  const first = firstOf(reads);
  const notes = [...new Set(reads.flatMap((read) => read.notes))];
  if (reads.length === 1) return { ...first, notes, leftOut: [] };

  const unmerged = reads.flatMap((read) => read.curves);
  const curves = mergeDays(unmerged);
  const overridden = datesOverridden(unmerged, curves);
  const reason = `the files disagree on ${overridden.length} quotes, and the later file counts`;
  return { curves, reading: first.reading, notes, leftOut: leftOutOnDays(overridden, reason) };
}

/** A stated or pinned unit vouches for the rates' size, and the guards see to a later file that is far off. */
function checkPlausible(name: string, { curves, reading }: Quotes, { options, pinned, tenors }: Wishes): void {
  if (curves.length === 0) throw new InputError(`${name}: the table holds no rate.`);
  const isVouchedFor = reading.convention.quote !== "discount" && (options.unit ?? pinned) !== undefined;
  const doubt = doubtAboutDates(curves) ?? (isVouchedFor ? undefined : doubtAboutRates(curves, tenors));
  if (doubt) throw new InputError(`${name}: ${doubt}`);
}

function quotesIn(files: FilesRead, wishes: Wishes): CurvesRead {
  const { options, pinned, tenors } = wishes;
  const { tables, leftOut: notRead } = withParametersEvaluated(files, tenors ?? SVENSSON_TENORS);
  const fixedTenors = pinned?.fixedTenors ?? tenors ?? CONTRACT_TENORS;
  const reads = interpretAll(tables, options, pinned, fixedTenors);
  checkSameConvention(tables, reads);

  const merged = mergeReads(reads);
  checkPlausible(firstOf(tables).name, merged, wishes);
  const leftOut = [...notRead, ...merged.leftOut];
  return { ...merged, notes: [...merged.notes, ...notesOnLeftOut(leftOut)], leftOut };
}

/** A program in plain JavaScript may pass any text. Only what would otherwise be misread is refused. */
async function checkOptions({ date, timezone, columns }: ReadOptions): Promise<void> {
  // Loading the schemas takes longer than reading most files.
  if (date === undefined && timezone === undefined && columns === undefined) return;
  const { readOptionsSchema } = await import("./options.ts");
  const [issue] = readOptionsSchema.safeParse({ date, timezone, columns }).error?.issues ?? [];
  if (issue) throw new InputError(`--${String(issue.path[0])}: ${issue.message}.`);
}

async function readOrRefuse(sources: readonly Source[], wishes: Wishes): Promise<CurvesRead> {
  const files = await readFiles(sources, wishes);
  try {
    return quotesIn(files, wishes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const about = files.tables.find(({ name }) => error.message.startsWith(name)) ?? firstOf(files.tables);
    throw withFirstRows(about.firstRows, error);
  }
}

/**
 * Reads one or more files as one curve. `pinned` is how the curve's first file was read, and `tenors` says which are
 * wanted, and where to evaluate contracts or parameters. Throws an `InputError` that names the place and the cure.
 */
export async function readCurves(
  sources: readonly Source[],
  options: ReadOptions = {},
  pinned?: Reading,
  tenors?: readonly Years[],
): Promise<CurvesRead> {
  try {
    await checkOptions(options);
    return await readOrRefuse(sources, { options, pinned, tenors });
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    // Reading depends on the bytes alone, so another try would fail alike.
    const names = sources.map(({ name }) => name).join(", ");
    const cure = "Save the table as plain CSV, with a heading for each column, and please report the file.";
    throw new InputError(`${names}: it could not be read, through a fault in Tenorline. ${cure}`, { cause });
  }
}

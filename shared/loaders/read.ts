// Reads files, as publishers and people supply them, into one curve. The steps, and where each is done:
//
//   bytes → grids of cells               formats/containers.ts
//   grid → dated rows under headings     layouts/dated-table.ts
//   rows → series, wide or long          layouts/wide.ts, layouts/long.ts
//   series → one curve's numbers         layouts/curve-table.ts
//   numbers → quotes in percent          layouts/infer-convention.ts, layouts/infer-unit.ts

import { MOST_TENORS } from "../rates/curves/check.ts";
import { type Convention, describeConvention } from "../rates/curves/convention.ts";
import { type Contract, type DatedRates, mergeDays, type QuotedCurve, rateAt } from "../rates/curves/curve.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { byDate, firstOf, zip } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import type { Unit } from "./choices.ts";
import { openSource } from "./formats/containers.ts";
import type { Source } from "./formats/source.ts";
import { curveTablesInFile } from "./layouts/choose-sheets.ts";
import type { ParameterHistory } from "./layouts/collect.ts";
import type { CurveTable } from "./layouts/curve-table.ts";
import { CONTRACT_TENORS, curveOfContracts, curvesOfParameters, SVENSSON_TENORS } from "./layouts/derived-curves.ts";
import type { Evidence } from "./layouts/evidence.ts";
import { inferConvention } from "./layouts/infer-convention.ts";
import { inferUnit, inPercent } from "./layouts/infer-unit.ts";
import type { Reading, ReadOptions } from "./options.ts";

export interface CurvesRead {
  /** Dates ascend; days without a rate are left out. */
  readonly curves: QuotedCurve[];
  readonly reading: Reading;
  /** Every assumption that was made. */
  readonly notes: string[];
}

async function readTables(
  sources: readonly Source[],
  options: ReadOptions,
  pinned: Reading | undefined,
): Promise<CurveTable[]> {
  const tables: CurveTable[] = [];
  for (const source of sources) {
    for (const grids of await openSource(source)) {
      // The first file that settles the order of day and month settles it for the files after it.
      const dateOrder = tables.find((table) => table.dateOrder)?.dateOrder;
      tables.push(...curveTablesInFile(grids, options, pinned ?? { dateOrder }));
    }
  }
  if (tables.length === 0) throw new InputError("There is no file to read.");
  return tables;
}

/** Replaces the tables of Svensson parameters, which may be spread over several files, by one table of zero rates. */
function withParametersEvaluated(tables: readonly CurveTable[], tenors: readonly Years[]): readonly CurveTable[] {
  const parameterTables = tables.filter(({ parameters }) => parameters.size > 0);
  const [first] = parameterTables;
  if (!first) return tables;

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

  const rateTables = tables.filter((table) => !parameterTables.includes(table));
  return [...rateTables, { ...first, days, notes }];
}

type ContractDay = readonly [IsoDate, readonly Contract[]];

/** Throws if the table has no rates, or too many on a day. */
function evidenceOf(table: CurveTable, contractDays: readonly ContractDay[]): Evidence {
  const { name, profile, text } = table;
  const contractRates = contractDays.map(([date, contracts]) => ({
    date,
    tenors: contracts.map(({ tenor }) => tenor),
    rates: contracts.map(({ rate }) => rate),
  }));
  const days = [...table.days, ...contractRates];
  if (days.length === 0) throw new InputError(`${name}: the table holds no rate.`);
  if (days.some(({ tenors }) => tenors.length > MOST_TENORS)) {
    throw new InputError(`${name}: a day has over ${MOST_TENORS} tenors. Keep fewer.`);
  }
  return { name, profile, text, days };
}

function quotesOf(day: DatedRates, convention: Convention, unit: Unit): QuotedCurve {
  const rates = unit === "percent" ? day.rates : day.rates.map((rate) => inPercent(rate, unit));
  return { ...day, convention, rates };
}

/** Decides what one table's numbers mean, and turns them into quotes. */
function interpret(
  table: CurveTable,
  options: ReadOptions,
  pinned: Reading | undefined,
  fixedTenors: readonly Years[],
): CurvesRead {
  const contractDays = byDate([...table.contracts], ([date]) => date);
  const hasContracts = contractDays.length > 0;
  const evidence = evidenceOf(table, contractDays);
  const { convention, note } = inferConvention(evidence, options, pinned);
  // Discount factors have no unit. Calling them percent leaves them as they are.
  const inferred = convention.quote === "discount" ? undefined : inferUnit(evidence, options, pinned);
  const unit = inferred?.unit ?? "percent";

  const quoted = table.days.map((day) => quotesOf(day, convention, unit));
  const interpolated = contractDays.map(([date, written]) => {
    const contracts = written.map((contract) => ({ ...contract, rate: inPercent(contract.rate, unit) }));
    return curveOfContracts(date, contracts, fixedTenors, convention);
  });
  const curves = [...quoted, ...interpolated].filter(({ tenors }) => tenors.length > 0);

  const reading = {
    convention,
    unit: pinned?.unit ?? unit,
    dateOrder: pinned?.dateOrder ?? table.dateOrder,
    tenorUnit: pinned?.tenorUnit ?? table.tenorUnit,
    fixedTenors: hasContracts ? [...fixedTenors] : pinned?.fixedTenors,
  };

  const notes = [note];
  if (inferred) notes.push(inferred.note);
  notes.push(...table.notes);
  if (hasContracts) notes.push("The contracts' maturities shorten daily, so they are interpolated to fixed tenors.");
  return { curves, reading, notes };
}

/** Where nothing is pinned, a table that says what it holds sets the reading of those beside it that do not. */
function interpretAll(
  tables: readonly CurveTable[],
  options: ReadOptions,
  pinned: Reading | undefined,
  fixedTenors: readonly Years[],
): CurvesRead[] {
  const recognised = tables.find(({ profile }) => profile);
  if (pinned || !recognised || tables.length === 1) {
    return tables.map((table) => interpret(table, options, pinned, fixedTenors));
  }
  const { reading } = interpret(recognised, options, undefined, fixedTenors);
  return tables.map((table) => interpret(table, options, table.profile ? undefined : reading, fixedTenors));
}

function checkSameConvention(tables: readonly CurveTable[], reads: readonly CurvesRead[]): void {
  const expected = describeConvention(firstOf(reads).reading.convention);
  for (const [table, { reading }] of zip(tables, reads)) {
    const found = describeConvention(reading.convention);
    if (found === expected) continue;
    throw new InputError(
      `${firstOf(tables).name} holds ${expected}, but ${table.name} holds ${found}. Read them as two curves, or give --quote.`,
    );
  }
}

/** The date and tenor of each quote that the merge replaced by another number. */
function overriddenQuotes(curves: readonly QuotedCurve[], merged: readonly QuotedCurve[]): string[] {
  const mergedByDate = new Map(merged.map((day) => [day.date, day]));
  return curves.flatMap(({ date, tenors, rates }) => {
    const mergedDay = mergedByDate.get(date)!;
    const overridden = tenors.filter((tenor, i) => rateAt(mergedDay, tenor) !== rates[i]);
    return overridden.map((tenor) => `${date} at ${tenorLabel(tenor)}`);
  });
}

function mergeReads(reads: readonly CurvesRead[]): CurvesRead {
  const first = firstOf(reads);
  const notes = [...new Set(reads.flatMap((read) => read.notes))];
  if (reads.length === 1) return { ...first, notes };

  const unmerged = reads.flatMap((read) => read.curves);
  const curves = mergeDays(unmerged);
  const overridden = overriddenQuotes(unmerged, curves);
  if (overridden.length > 0) {
    notes.push(`The files disagree on ${overridden.length} quotes, first on ${overridden[0]}. The later file counts.`);
  }
  return { curves, reading: first.reading, notes };
}

/**
 * Reads one or more files as one curve. `pinned` is how the curve's first file was read, and `tenors` says where to
 * evaluate contracts or parameters. Throws an `InputError` that names the place and the cure.
 */
export async function readCurves(
  sources: readonly Source[],
  options: ReadOptions = {},
  pinned?: Reading,
  tenors?: readonly Years[],
): Promise<CurvesRead> {
  const asWritten = await readTables(sources, options, pinned);
  const tables = withParametersEvaluated(asWritten, tenors ?? SVENSSON_TENORS);

  const fixedTenors = pinned?.fixedTenors ?? tenors ?? CONTRACT_TENORS;
  const reads = interpretAll(tables, options, pinned, fixedTenors);
  checkSameConvention(tables, reads);

  const merged = mergeReads(reads);
  if (merged.curves.length === 0) throw new InputError(`${firstOf(tables).name}: the table holds no rate.`);
  return merged;
}
